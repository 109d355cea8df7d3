package stats

import (
	"cmp"
	"math"
	"slices"

	"sprestore/internal/raster"
)

const (
	// wideLag is a distance over which a camera's grain is nearly independent.
	wideLag = 3
	// Grain is read in the calmest share of the blocks. It is everywhere, so only texture makes the next calmest far rougher.
	calmest, nextCalmest, evenGrain = 0.1, 0.35, 4
	// It is correlated if it is so many times stronger than white noise would explain, and faint beside the scene's variance.
	correlated, faintShare = 2, 0.1
	// Shot noise must explain this share of how the blocks' variances differ.
	shotShare = 0.2
)

// Grain describes the noise of a plane's clean samples, in the plane's units.
type Grain struct {
	// Deviation is at a middling brightness.
	Deviation float64
	// The variance at a brightness v is Gain·v + Offset, if Gain is not 0.
	Gain, Offset float64
	// Correlation is about that between neighbouring samples, from 0 to 1.
	Correlation float64
}

// EstimateGrain measures the samples that no mask flags. sensor, which has measured the same, says how their variance
// grows with brightness. It includes texture, so it is believed only as far as the plain blocks confirm it.
// In a blurred picture, only white grain can be told from the scene.
func EstimateGrain(p raster.Plane, sensor *Variance, blurred bool, most int, masks ...*raster.Mask) (g Grain) {
	blocks := measureBlocks(p, most, masks)
	if len(blocks) == 0 {
		return g
	}
	typical := 1.0
	if floor, ok := shotFloor(blocks, sensor); ok {
		typical = quantile(blocks, 0.5, func(b blockNoise) float64 { return b.mean }) - floor
		for i := range blocks {
			b := &blocks[i]
			scale := typical / (b.mean - floor)
			b.variance, b.roughness, b.near, b.wide = b.variance*scale, b.roughness*scale, b.near*scale, b.wide*scale
		}
		g.Gain, g.Offset = 1/typical, -floor/typical
	}
	g.Deviation = plainest(blocks).Deviation
	if variance, correlation := coarseGrain(blocks, g.Deviation); variance > 0 && !blurred {
		g.Deviation, g.Correlation = math.Sqrt(variance), correlation
	}
	g.Gain, g.Offset = g.Gain*g.Deviation*g.Deviation, g.Offset*g.Deviation*g.Deviation
	return g
}

func quantile(blocks []blockNoise, share float64, of func(blockNoise) float64) float64 {
	values := make([]float64, len(blocks))
	for i, b := range blocks {
		values[i] = of(b)
	}
	slices.Sort(values)
	return values[int(share*float64(len(values)))]
}

// shotFloor returns the brightness at which the variance would fall to 0, if it grows with brightness.
func shotFloor(blocks []blockNoise, sensor *Variance) (floor float64, ok bool) {
	darkest := quantile(blocks, 0, func(b blockNoise) float64 { return b.mean })
	// scatter is the mean distance of the blocks' variances from a model's, in octaves, once their medians agree.
	scatter := func(model func(level float64) float64) (sum float64) {
		ratio := func(b blockNoise) float64 { return max(b.variance, 0) / model(b.mean) }
		usual := quantile(blocks, 0.5, ratio)
		for _, b := range blocks {
			sum += float64(raster.Log2(float32(min(max(ratio(b)/usual, usual/ratio(b)), 16))))
		}
		return sum
	}
	// The sensor's curve, at the darkest block and the brightest, gives the first guess. Texture can bend it by a few octaves.
	brightest := slices.MaxFunc(blocks, func(a, b blockNoise) int { return cmp.Compare(a.mean, b.mean) }).mean
	dark, bright := float64(sensor.Deviation(float32(darkest))), float64(sensor.Deviation(float32(brightest)))
	if !(bright > dark && brightest > darkest) {
		return 0, false
	}
	guess := (brightest - darkest) / (float64(bright/dark*(bright/dark)) - 1)
	least := (1 - shotShare) * scatter(func(float64) float64 { return 1 })
	for depth := guess / 64; depth < 8*guess; depth *= math.Sqrt2 {
		if s := scatter(func(level float64) float64 { return level - darkest + depth }); s < least {
			least, floor, ok = s, darkest-depth, true
		}
	}
	return floor, ok
}

// coarseGrain returns the variance of grain that demosaicing or compression has spread over neighbours, or 0.
func coarseGrain(blocks []blockNoise, white float64) (variance, correlation float64) {
	var sum, squares float64
	for _, b := range blocks {
		sum, squares = sum+(b.mean-blocks[0].mean), squares+float64((b.mean-blocks[0].mean)*(b.mean-blocks[0].mean))
	}
	n := float64(len(blocks))
	scene := squares/n - float64(sum/n*(sum/n))
	blocks = slices.DeleteFunc(slices.Clone(blocks), func(b blockNoise) bool { return !raster.Finite(b.wide + b.near) })
	if len(blocks) < 1/calmest {
		return 0, 0
	}
	// Sorting by one measure and reading another keeps the calmest from being those that chance has lowered.
	slices.SortStableFunc(blocks, func(a, b blockNoise) int { return cmp.Compare(a.roughness, b.roughness) })
	wide, near := func(b blockNoise) float64 { return b.wide }, func(b blockNoise) float64 { return b.near }
	first, next := int(calmest*float64(len(blocks))), int(nextCalmest*float64(len(blocks)))
	typical := quantile(blocks[:next], 0.5, wide)
	variance = min(typical, evenGrain*quantile(blocks[:first], 0.5, wide))
	if variance < correlated*white*white || variance > faintShare*scene {
		return 0, 0
	}
	return variance, min(max(1-quantile(blocks[:next], 0.5, near)/typical, 0), 1)
}
