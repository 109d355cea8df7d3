package restore

import (
	"cmp"
	"image"
	"math"
	"slices"

	"sprestore/internal/raster"
	"sprestore/internal/tile"
)

const (
	// A fill of smoothArea samples shows as a smooth spot if the grain has a deviation of visibleGrain grey levels.
	smoothArea, visibleGrain = 12, 2
	// Grain is a sample's distance from the mean of those within grainReach.
	grainReach = 3
	// It is alike all round a speck, within this ratio of variances. Edges and texture are not.
	evenGrain = 2.5
)

// regrain lends each filled speck the grain of a clean place beside it, as a retoucher's healing brush does.
func (j *job) regrain(original *raster.Image) {
	for _, c := range slices.Concat(j.groups...) {
		i := slices.Index(j.out.Planes, c.out)
		specks, set := c.noisy.Components(true), raster.Setter(c.out, j.out.Max)
		patches := make([][]float32, len(specks))
		tile.Each(len(specks), func(k int) {
			if specks[k].Area >= smoothArea {
				patches[k] = withGrain(&specks[k], original.Planes[i], c)
			}
		})
		for k, values := range patches {
			for p := range specks[k].Points {
				if len(values) > 0 {
					set(p.X, p.Y, values[0])
					values = values[1:]
				}
			}
		}
	}
}

// withGrain returns the new values of a speck's samples, or nil if it needs none.
func withGrain(speck *raster.Component, original raster.Plane, c channel) (values []float32) {
	type donor struct {
		grain    []float32
		variance float64
	}
	var donors []donor
	for _, step := range raster.Around {
		shift := image.Pt(step.X*(speck.Bounds.Dx()+2*grainReach), step.Y*(speck.Bounds.Dy()+2*grainReach))
		if !c.noisy.Any(speck.Bounds.Add(shift).Inset(-grainReach).Intersect(image.Rect(0, 0, c.noisy.Width, c.noisy.Height))) {
			if _, grain, variance := grainOf(speck, original, shift); variance >= 0 {
				donors = append(donors, donor{grain, variance})
			}
		}
	}
	slices.SortStableFunc(donors, func(a, b donor) int { return cmp.Compare(a.variance, b.variance) })
	if len(donors) == 0 || donors[len(donors)/2].variance > evenGrain*donors[0].variance {
		return nil
	}
	// The calmest is calm by chance, and the roughest may hold some of the scene.
	best := donors[len(donors)/3]
	values, _, own := grainOf(speck, c.out, image.Point{})
	if !(own < best.variance) || math.Sqrt(best.variance) < visibleGrain*float64(c.scale.Unit()) {
		return nil
	}
	share := float32(math.Sqrt(1 - own/best.variance))
	for i, g := range best.grain {
		values[i] += float32(share * g)
	}
	return values
}

// grainOf returns a shifted speck's samples, their grain and its variance, which is NaN if any of it cannot be read.
func grainOf(speck *raster.Component, p raster.Plane, shift image.Point) (samples, grain []float32, variance float64) {
	const side = 2*grainReach + 1
	if !speck.Bounds.Add(shift).Inset(-grainReach).In(image.Rectangle{Max: image.Pt(p.Size())}) {
		return nil, nil, math.NaN()
	}
	var window [side * side]float32
	for at := range speck.Points {
		var sum float32
		for y := range side {
			p.Floats(window[y*side:][:side], at.X+shift.X-grainReach, at.Y+shift.Y-grainReach+y)
		}
		for _, v := range window {
			sum += v
		}
		v := window[len(window)/2]
		g := v - sum/(side*side)
		samples, grain, variance = append(samples, v), append(grain, g), variance+float64(g*g)
	}
	return samples, grain, variance / float64(speck.Area)
}
