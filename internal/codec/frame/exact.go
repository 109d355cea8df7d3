package frame

import (
	"math"

	"sprestore/internal/raster"
)

// Exact keeps samples as their file had them, beside the float32 planes that stand in for them.
// One whose float32 is unchanged is written back from here, and so loses no digits.
type Exact struct {
	Type SampleType
	// Scaling is nil if a sample stands for itself.
	Scaling *Scaling
	// NoData is the bits of the no-data value.
	NoData *uint64
	// Planes are the bits of each channel, in the order of Channels.
	Planes [][]uint64
}

// Scaling makes a stored number s stand for Zero + Scale*s.
type Scaling struct{ Scale, Zero float64 }

// Value returns the number that a sample stands for.
func (e *Exact) Value(bits uint64) float64 {
	v := e.Type.Value(bits)
	if e.Scaling != nil {
		return float64(v*e.Scaling.Scale) + e.Scaling.Zero
	}
	return v
}

// Float returns a sample as its plane holds it.
func (e *Exact) Float(bits uint64) float32 { return narrow(e.Value(bits)) }

// Merge returns the bits to write for a sample that was read as old and is now v. The no-data
// value comes back in all its digits, and no other integer is rounded onto it.
func (e *Exact) Merge(old uint64, v float32) uint64 {
	switch {
	case math.Float32bits(e.Float(old)) == math.Float32bits(v):
		return old
	case e.NoData != nil && (e.Float(*e.NoData) == v || v != v && e.Type.Format != Floating):
		return *e.NoData
	}
	stored := float64(v)
	if e.Scaling != nil {
		stored = (stored - e.Scaling.Zero) / e.Scaling.Scale
	}
	bits := e.Type.Nearest(stored)
	if e.NoData != nil && bits == *e.NoData && e.Type.Format != Floating {
		void := e.Type.Value(bits)
		step := math.Copysign(1, stored-void)
		if bits = e.Type.Nearest(void + step); bits == *e.NoData { // the end of the type's range
			bits = e.Type.Nearest(void - step)
		}
	}
	return bits
}

// Coarse reports whether float32 blurs a channel: its samples differ by little beside their size,
// or lie beyond float32's range.
func (e *Exact) Coarse() bool {
	const leastSteps = 1 << 10
	if e == nil || e.Type.Bits <= 16 && e.Scaling == nil {
		return false
	}
	for _, plane := range e.Planes {
		low, high, rounded, beyond, count := math.Inf(1), math.Inf(-1), false, 0, 0
		for _, bits := range plane {
			v := e.Value(bits)
			if v-v != 0 || e.NoData != nil && bits == *e.NoData {
				continue
			}
			if count++; math.Abs(v) > math.MaxFloat32 {
				beyond++
			}
			if v < low {
				low = v
			}
			if v > high {
				high = v
			}
			rounded = rounded || float64(narrow(v)) != v
		}
		step := max(max(-low, high)*0x1p-23, math.SmallestNonzeroFloat32)
		if rounded && high > low && (high-low < leastSteps*step || beyond > count/2) {
			return true
		}
	}
	return false
}

// Unscaled returns the samples of m, which e belongs to, as numbers that stand for themselves.
func (e *Exact) Unscaled(m *raster.Image) *Exact {
	if e == nil || e.Scaling == nil {
		return e
	}
	plain := &Exact{Type: Float64}
	if e.NoData != nil {
		plain.NoData = new(math.Float64bits(e.Value(*e.NoData)))
	}
	for c, plane := range Channels(m) {
		bits := raster.Alloc[uint64](len(e.Planes[c]))
		for i, v := range plane.(*raster.Grid[float32]).Pix {
			bits[i] = math.Float64bits(e.Value(e.Merge(e.Planes[c][i], v)))
		}
		plain.Planes = append(plain.Planes, bits)
	}
	return plain
}

// Stored returns the plainest type that holds f's samples as they are, and the bits of its no-data
// value in that type, or nil. If f has Exact samples, it returns them unscaled too.
func (f *Frame) Stored() (t SampleType, noData *uint64, exact *Exact) {
	bias := 0.0
	switch m := f.Image; {
	case f.Exact != nil:
		exact = f.Exact.Unscaled(m)
		return exact.Type, exact.NoData, exact
	case m.Kind == raster.Float:
		t = Float32
	case m.Kind == raster.Signed:
		t, bias = Int16, raster.SignedBias
	default:
		t = SampleType{Unsigned, (m.Depth() + 7) / 8 * 8}
	}
	if f.NoData != nil {
		noData = new(t.Nearest(*f.NoData - bias))
	}
	return t, noData, nil
}

// WithBits returns an 8-bit image that is 1 where f's samples, as whole numbers, have one of the bits.
func (f *Frame) WithBits(bits uint64) *raster.Image {
	m := f.Image
	out, row := raster.New(m.Width, m.Height, len(m.Planes), raster.Unsigned, 255), make([]float32, m.Width)
	for c, p := range m.Planes {
		for y := range m.Height {
			p.Floats(row, 0, y)
			for x, v := range row {
				var word uint64
				switch {
				case f.Exact != nil && f.Exact.Scaling == nil && f.Exact.Type.Format != Floating:
					word = f.Exact.Planes[c][y*m.Width+x]
				case m.Kind == raster.Signed:
					word = uint64(uint16(v) ^ raster.SignedBias)
				case raster.Abs(v) < 1<<62:
					word = uint64(int64(v))
				}
				out.Planes[c].(*raster.Grid[uint8]).Row(y)[x] = uint8(raster.Bit(word&bits != 0))
			}
		}
	}
	return out
}
