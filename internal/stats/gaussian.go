package stats

import (
	"cmp"
	"image"
	"math"
	"slices"

	"sprestore/internal/raster"
)

// These were not tuned. They were checked on Set12 and scikit-image's pictures with deviations from 0 to 30.
const (
	// gaussianSide is that of the blocks that are measured.
	gaussianSide = 16
	// A block is plain if its samples differ from their neighbours by less than this many times what the noise explains.
	plainRatio = 1.5
	// leastPlain is the share of the blocks that count even if none is plain.
	leastPlain = 0.1
	// A block with more than this share of its samples at an end of the range has been clipped.
	mostClipped = 0.05
)

// Gaussian is an estimate of the white noise in a plane.
type Gaussian struct {
	// Deviation is in the plane's units.
	Deviation float64
	// Plain is the share of the plane that holds little else. It is small if what was measured is texture.
	Plain float64
}

// blockNoise is what one block's variogram says.
type blockNoise struct {
	// variance is that of the response to Immerkær's filter, and roughness the variogram's mean.
	variance, roughness float64
	// near and wide are the variances that second differences show, over one sample and over wideLag.
	near, wide, mean float64
	low, high        float32
	atLow, atHigh    float64 // shares
}

// EstimateGaussian measures the white noise of the samples that no mask flags, in up to the given number of blocks.
// Masks may be nil. It takes the filter of Immerkær (Fast noise variance estimation, 1996) over weakly textured
// blocks, chosen as by Liu, Tanaka and Okutomi (Single-image noise level estimation for blind denoising, 2013).
// The filter's variance follows from the variogram, which needs only pairs of clean samples.
func EstimateGaussian(p raster.Plane, most int, masks ...*raster.Mask) Gaussian {
	return plainest(measureBlocks(p, most, masks))
}

func measureBlocks(p raster.Plane, most int, masks []*raster.Mask) []blockNoise {
	width, height := p.Size()
	size := image.Pt(min(width, gaussianSide*gaussianSide/min(height, gaussianSide)), min(height, gaussianSide*gaussianSide/min(width, gaussianSide)))
	across, samples := width/size.X, make([]float32, size.X*size.Y)
	var blocks []blockNoise
	low, high := float32(math.MaxFloat32), float32(-math.MaxFloat32)
	for i := range Scattered(across * (height / size.Y)) {
		if most--; most < 0 {
			break
		}
		left, top := i%across*size.X, i/across*size.Y
		for y := range size.Y {
			row := samples[y*size.X:][:size.X]
			p.Floats(row, left, top+y)
			for _, m := range masks {
				if m != nil {
					for x := range raster.Columns(m.Row(top+y), left, left+size.X) {
						row[x-left] = float32(math.NaN())
					}
				}
			}
		}
		if b, ok := measureBlock(samples, size); ok {
			blocks, low, high = append(blocks, b), min(low, b.low), max(high, b.high)
		}
	}
	unclipped := slices.DeleteFunc(slices.Clone(blocks), func(b blockNoise) bool {
		return b.low == low && b.atLow > mostClipped || b.high == high && b.atHigh > mostClipped
	})
	// What is left of a page without its paper is print, and no measure of the noise.
	if 4*len(unclipped) > len(blocks) {
		return unclipped
	}
	return blocks
}

// plainest drops the blocks that are rougher than the noise explains, which lowers the estimate, until none goes.
func plainest(blocks []blockNoise) Gaussian {
	if len(blocks) == 0 {
		return Gaussian{}
	}
	slices.SortStableFunc(blocks, func(a, b blockNoise) int { return cmp.Compare(a.roughness, b.roughness) })
	variances, least := make([]float64, len(blocks)), int(leastPlain*float64(len(blocks)))+1
	for n := len(blocks); ; {
		for i, b := range blocks[:n] {
			variances[i] = b.variance
		}
		slices.Sort(variances[:n])
		variance, plain := max(variances[(n-1)/2]+variances[n/2], 0)/2, 0
		for plain < n && blocks[plain].roughness <= plainRatio*variance {
			plain++
		}
		if max(plain, least) == n {
			return Gaussian{math.Sqrt(variance), float64(plain) / float64(len(blocks))}
		}
		// Halving at most, it cannot leap past the noise to a part that has none.
		n = max(plain, least, n/2)
	}
}

// measureBlock reports false if too few of the samples are finite.
func measureBlock(samples []float32, size image.Point) (b blockNoise, ok bool) {
	// This is the autocorrelation of the second difference, where there is room for one.
	weights := func(side int) []float64 {
		if side < 3 {
			return []float64{1}
		}
		return []float64{1, -4.0 / 6, 1.0 / 6}
	}
	across, lags := weights(size.X), 0.0
	for dy, down := range weights(size.Y) {
		for dx := 1 - len(across); dx < len(across); dx++ {
			if dy == 0 && dx <= 0 {
				continue
			}
			mean := meanSquaredDifference(samples, size, dx, dy)
			b.variance -= float64(down * across[max(dx, -dx)] * mean)
			b.roughness, lags = b.roughness+float64(mean/2), lags+1
		}
	}
	b.roughness /= lags
	b.low, b.high = math.MaxFloat32, -math.MaxFloat32
	var finite, atLow, atHigh int
	for _, v := range samples {
		if v == v {
			b.mean += float64(v)
		}
		if v < b.low {
			b.low, atLow = v, 0
		}
		if v > b.high {
			b.high, atHigh = v, 0
		}
		finite, atLow, atHigh = finite+raster.Bit(v == v), atLow+raster.Bit(v == b.low), atHigh+raster.Bit(v == b.high)
	}
	b.atLow, b.atHigh = float64(atLow)/float64(finite), float64(atHigh)/float64(finite)
	b.mean, b.wide = b.mean/float64(finite), math.NaN()
	if min(size.X, size.Y) > 2*wideLag {
		lag := func(n int) float64 {
			return meanSquaredDifference(samples, size, n, 0) + meanSquaredDifference(samples, size, 0, n)
		}
		b.wide = (float64(4*lag(wideLag)) - lag(2*wideLag)) / 12
		b.near = (float64(4*lag(1)) - lag(2)) / 12
	}
	return b, raster.Finite(b.roughness)
}

// meanSquaredDifference is over the finite pairs at one lag, and NaN if there are none.
func meanSquaredDifference(samples []float32, size image.Point, dx, dy int) float64 {
	var sum float64
	pairs := 0
	for y := range size.Y - dy {
		row := samples[y*size.X+max(-dx, 0):][:size.X-max(dx, -dx)]
		other := samples[(y+dy)*size.X+max(dx, 0):][:len(row)]
		for x, v := range row {
			// Masking the bits spares a branch that cannot be predicted.
			d := v - other[x]
			finite := raster.Bit(raster.Finite(d))
			wide := float64(math.Float32frombits(math.Float32bits(d) & uint32(-finite)))
			sum, pairs = sum+float64(wide*wide), pairs+finite
		}
	}
	return sum / float64(pairs)
}
