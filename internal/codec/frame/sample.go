package frame

import (
	"math"
	"strconv"
	"strings"

	"sprestore/internal/raster"
)

// SampleFormat is how a sample's bits are read. The values are TIFF's.
type SampleFormat int

const (
	Unsigned SampleFormat = 1 + iota
	Signed
	Floating
)

// SampleType is a sample as a file stores it.
type SampleType struct {
	Format SampleFormat
	Bits   int
}

// The types that need special care.
var (
	Int16   = SampleType{Signed, 16}
	Float32 = SampleType{Floating, 32}
	Float64 = SampleType{Floating, 64}
)

// Plane returns the kind and range of the planes that hold such samples.
func (t SampleType) Plane() (kind raster.Kind, maxValue int) {
	switch {
	case t.Format == Unsigned && t.Bits <= 16:
		return raster.Unsigned, 1<<t.Bits - 1
	case t == Int16:
		return raster.Signed, math.MaxUint16
	}
	return raster.Float, 0
}

// Foreign reports whether no plane has this type, so that the samples are worked on as float32.
func (t SampleType) Foreign() bool {
	kind, _ := t.Plane()
	return kind == raster.Float && t != Float32
}

// Value returns the number that a sample's bits stand for.
func (t SampleType) Value(bits uint64) float64 {
	switch {
	case t.Format == Unsigned:
		return float64(bits)
	case t.Format == Signed:
		return float64(t.extend(bits))
	case t.Bits == 32:
		return float64(math.Float32frombits(uint32(bits)))
	}
	return math.Float64frombits(bits)
}

func (t SampleType) extend(bits uint64) int64 { return int64(bits<<(64-t.Bits)) >> (64 - t.Bits) }

func (t SampleType) mask() uint64 { return math.MaxUint64 >> (64 - t.Bits) }

// Nearest returns the bits of the sample nearest to v.
func (t SampleType) Nearest(v float64) uint64 {
	all := t.mask()
	switch {
	case t == Float32:
		return uint64(math.Float32bits(narrow(v)))
	case t.Format == Floating:
		return math.Float64bits(v)
	case math.IsNaN(v):
		return 0
	case t.Format == Unsigned:
		if v = math.Round(max(v, 0)); v >= float64(all) {
			return all
		}
		return uint64(v)
	}
	if v = math.Round(max(v, -float64(all/2+1))); v >= float64(all/2) {
		return all / 2
	}
	return uint64(int64(v)) & all
}

// Parse returns the bits of a number in decimal, and false if no sample can have that value.
func (t SampleType) Parse(text string) (bits uint64, ok bool) {
	// float64 would round a 64-bit integer.
	if n, err := strconv.ParseInt(text, 10, t.Bits); err == nil && t.Format == Signed {
		return uint64(n) & t.mask(), true
	}
	if n, err := strconv.ParseUint(text, 10, t.Bits); err == nil && t.Format == Unsigned {
		return n, true
	}
	v, err := strconv.ParseFloat(text, 64)
	// The largest float64, rounded up in print as some GIS do, overflows.
	if err != nil && math.IsInf(v, 0) {
		v, err = math.Copysign(math.MaxFloat64, v), nil
	}
	bits = t.Nearest(v)
	return bits, err == nil && (t.Format == Floating || t.Value(bits) == v)
}

// Text is the inverse of Parse.
func (t SampleType) Text(bits uint64) string {
	switch t.Format {
	case Unsigned:
		return strconv.FormatUint(bits, 10)
	case Signed:
		return strconv.FormatInt(t.extend(bits), 10)
	}
	return strings.ToLower(strconv.FormatFloat(t.Value(bits), 'g', -1, 64)) // C spells it nan
}

// narrow returns the float32 nearest to v. A finite one stays finite.
func narrow(v float64) float32 {
	if math.Abs(v) > math.MaxFloat32 && !math.IsInf(v, 0) {
		v = math.Copysign(math.MaxFloat32, v)
	}
	return float32(v)
}
