package tiff

import (
	"math"

	"sprestore/internal/raster"
)

type sampleFormat int

const (
	unsigned sampleFormat = 1 + iota
	signed
	floating
	untyped
)

type sampleType struct {
	format sampleFormat
	bits   int
}

func parseSampleType(d directory, channels int) (sampleType, error) {
	for _, e := range []entry{d.find(tagBits), d.find(tagSampleFormat)} {
		for i := range min(e.count(), channels) {
			if e.at(i) != e.at(0) {
				return sampleType{}, name.Unsupported("channels that differ in depth or type")
			}
		}
	}
	t := sampleType{sampleFormat(d.integer(tagSampleFormat, 1)), d.integer(tagBits, 1)}
	if t.format == untyped {
		t.format = unsigned
	}
	long := t.bits == 32 || t.bits == 64
	switch {
	case t.format == 5 || t.format == 6:
		return t, name.Unsupported("complex samples")
	case t.format < unsigned || t.format > floating:
		return t, name.Unsupported("sample format %d", t.format)
	case long, t.format == unsigned && t.bits >= 1 && t.bits <= 16, t.format == signed && (t.bits == 8 || t.bits == 16):
		return t, nil
	}
	return t, name.Unsupported("%d-bit %s samples", t.bits, [...]string{"unsigned", "signed", "floating-point"}[t.format-1])
}

// plane returns the kind and range of the planes that hold such samples.
func (t sampleType) plane() (kind raster.Kind, maxValue int) {
	switch {
	case t.format == unsigned && t.bits <= 16:
		return raster.Unsigned, 1<<t.bits - 1
	case t == sampleType{signed, 16}:
		return raster.Signed, math.MaxUint16
	}
	return raster.Float, 0
}

// foreign reports whether no plane has this type, so that the samples are worked on as float32.
func (t sampleType) foreign() bool {
	kind, _ := t.plane()
	return kind == raster.Float && t != sampleType{floating, 32}
}

// toFloat returns the float32 nearest to a foreign sample. A finite one stays finite.
func (t sampleType) toFloat(bits uint64) float32 {
	switch t.format {
	case unsigned:
		return float32(bits)
	case signed:
		return float32(int64(bits<<(64-t.bits)) >> (64 - t.bits))
	}
	v := math.Float64frombits(bits)
	if math.Abs(v) > math.MaxFloat32 && !math.IsInf(v, 0) {
		v = math.Copysign(math.MaxFloat32, v)
	}
	return float32(v)
}

// fromFloat returns the bits of the sample nearest to v.
func (t sampleType) fromFloat(v float64) uint64 {
	all := uint64(math.MaxUint64) >> (64 - t.bits)
	switch {
	case t == sampleType{floating, 32}:
		return uint64(math.Float32bits(float32(v)))
	case t.format == floating:
		return math.Float64bits(v)
	case math.IsNaN(v):
		return 0
	case t.format == unsigned:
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
