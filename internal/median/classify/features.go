package classify

import (
	"image"
	"math"

	"sprestore/internal/raster"
)

// Side is that of a tile.
const Side = 32

// Each sample of a tile has these features. All are 0 for one that is no evidence.
const (
	// present is 32, or 64 in the reduced picture.
	present = iota
	// tone is the sample's place between black and white.
	tone
	// residual is its distance from the median of its 3x3, and contrast that from the tile's.
	residual
	contrast
	// atLevel is 64 at salt and −64 at pepper.
	atLevel
	// colour is its distance from the same pixel in other planes.
	colour
	Channels
)

// Features is the network's input for a tile, row by row.
type Features [Side][Side][Channels]int8

// fraction is how many bits of an octave octaves gives.
const fraction = 8

// octaves is log2(1 + v) for v ≥ 0, straight between whole powers, in fixed point. It is the same on every processor.
func octaves(v float32) int32 {
	return int32(math.Float32bits(1+v)-math.Float32bits(1)) >> (23 - fraction)
}

// compress is about steps·asinh(v/knee)/ln 2, so that a sensor's thousands of deviations fit in a byte.
func compress(v int32, knee float32, steps int32) int8 {
	sign := v>>31 | 1
	return int8(sign * min((octaves(float32(float32(v*sign)*(1/(knee*subLevels))))*steps+1<<(fraction-1))>>fraction, math.MaxInt8))
}

// window is a tile with a rim of one sample.
type window[T any] [Side + 2][Side + 2]T

// load is mirrored at the picture's edges for one sample, and NaN beyond that.
func load(w *window[float32], read raster.Reader, size, corner image.Point) {
	left, right := max(corner.X-1, 0), min(corner.X+Side+1, size.X)
	for j := range w {
		row := w[j][:]
		if right-left < len(row) || corner.Y+j-1 > size.Y {
			for i := range row {
				row[i] = float32(math.NaN())
			}
		}
		if corner.Y+j-1 <= size.Y {
			read(row[left-corner.X+1:right-corner.X+1], left, raster.Mirror(corner.Y+j-1, size.Y))
			for _, x := range [...]int{corner.X - 1, min(corner.X+Side, size.X)} {
				row[x-corner.X+1] = row[raster.Mirror(x, size.X)-corner.X+1]
			}
		}
	}
}

// subLevels divide a grey level, in the whole numbers that features are worked out in.
const subLevels = 8

// fixed returns a difference of samples in subLevels, or 0 for NaN.
func fixed(difference, gain float32) int32 {
	const most = 1 << 28
	switch v := difference * gain; {
	case raster.Abs(v) < most:
		return int32(v)
	case v == v:
		return most * int32(2*raster.Bit(v > 0)-1)
	}
	return 0
}

// Features describes a tile.
func (v *View) Features(dst *Features, t Tile) {
	var own, next, previous window[float32]
	sc, size, planes := v.scales[t.Plane], v.scene.Bounds().Size(), len(v.scales)
	mark := int8(32)
	if t.Reduced {
		size, mark, planes, sc.levels = v.reduced.size, 64, 1, [2]float32{huge, huge}
		load(&own, v.reduced.read, size, t.Corner)
	} else if load(&own, v.scene.Reader(t.Plane), size, t.Corner); planes > 1 {
		load(&next, v.scene.Reader((t.Plane+1)%planes), size, t.Corner)
		load(&previous, v.scene.Reader((t.Plane+planes-1)%planes), size, t.Corner)
	}
	centre, gain, toneGain := middle(&own), subLevels/sc.unit, 192/sc.span
	var contrasts window[int32]
	for j := range own {
		for i, sample := range own[j] {
			contrasts[j][i] = fixed(sample-centre, gain)
		}
	}
	*dst = Features{}
	for y := range min(Side, size.Y-t.Corner.Y) {
		medians := mediansOfNine(contrasts[y:])
		for x := range min(Side, size.X-t.Corner.X) {
			sample, c, f := own[y+1][x+1], contrasts[y+1][x+1], &dst[y][x]
			if !raster.Finite(sample) {
				continue
			}
			f[present], f[tone] = mark, int8(min(max(fixed(sample-sc.black, toneGain)-96, -math.MaxInt8), math.MaxInt8))
			f[residual], f[contrast] = compress(c-medians[x], 4, 12), compress(c, 16, 12)
			f[atLevel] = int8(64 * (raster.Bit(sample == sc.levels[0]) - raster.Bit(sample == sc.levels[1])))
			if planes > 1 {
				f[colour] = compress(fixed(sample-next[y+1][x+1]+(sample-previous[y+1][x+1]), gain)/2, 16, 16)
			}
		}
	}
}

// middle returns the median of some of a window's samples.
func middle(w *window[float32]) float32 {
	some := make([]float32, 0, Side*Side/8)
	for j := 1; j <= Side; j += 3 {
		for i := 1; i <= Side; i += 3 {
			if raster.Finite(w[j][i]) {
				some = append(some, w[j][i])
			}
		}
	}
	if len(some) == 0 {
		return 0
	}
	return raster.Nth(some, len(some)/2)
}

// mediansOfNine takes three rows. Each column of three is sorted once, and serves three medians.
func mediansOfNine(rows [][Side + 2]int32) (medians [Side]int32) {
	middleOf := func(a, b, c int32) int32 { return max(min(a, b), min(max(a, b), c)) }
	var low, mid, high [Side + 2]int32
	for i := range low {
		a, b, c := rows[0][i], rows[1][i], rows[2][i]
		low[i], mid[i], high[i] = min(a, b, c), middleOf(a, b, c), max(a, b, c)
	}
	for i := range medians {
		medians[i] = middleOf(max(low[i], low[i+1], low[i+2]), middleOf(mid[i], mid[i+1], mid[i+2]), min(high[i], high[i+1], high[i+2]))
	}
	return medians
}
