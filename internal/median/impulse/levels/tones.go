package levels

import (
	"slices"

	"sprestore/internal/raster"
	"sprestore/internal/stats"
)

// These were tuned on photographs, star fields, palette images and photon counts.
const (
	// An impulse is higher than stepGrains times the grain, or stepShare of the span if that is less.
	stepGrains, stepShare = 16, 1.0 / 8
	// It is also higher than stepQuanta, and than leastStep, or leastStepShare of the largest value if that is less.
	stepQuanta, leastStep, leastStepShare = 4, 8, 1.0 / 32
	// The scene may have been clipped within marginGrains of a level.
	marginGrains = 3
	// In a picture, neighbours differ by less than coherence times what strangers do.
	coherence = 0.75
	// floatSteps divide the span of samples that have no steps of their own.
	floatSteps = 4096
)

// tones describes a plane's mid-tones: its finite samples at neither level.
type tones struct {
	Median float32
	// Span is their range without the outermost few. With no variety among them, it is the distance between the levels.
	Span float32
	// step is the least height of an impulse, and a mid-tone within margin of a level may have been clipped to it.
	step, margin float32
	// quantum is the least deviation that the samples can show.
	quantum float32
	// coherent says that neighbours are more alike than strangers, as in a picture but not in scattered dots.
	coherent bool
}

// measureTones looks at a sample of the plane. Values in skip are no mid-tones; it starts with the two levels.
func measureTones(img *raster.Image, p raster.Plane, outside *raster.Mask, skip ...float32) tones {
	const wanted, reach = 192, 12
	midTone := func(v float32) bool { return raster.Finite(v) && !slices.Contains(skip, v) }
	var (
		values, steps []float32
		near, apart   float64
		run           [reach]float32
	)
	for x, y := range stats.Points(img.Width, img.Height, 16*wanted) {
		if p.Floats(run[:1], x, y); !midTone(run[0]) || outside != nil && outside.Has(x, y) {
			continue
		}
		next := run[1:min(reach, img.Width-x)]
		p.Floats(next, x+1, y)
		if i := slices.IndexFunc(next, midTone); i >= 0 && len(values) > 0 && (outside == nil || !outside.Has(x+1+i, y)) {
			steps = append(steps, raster.Abs(next[i]-run[0]))
			near, apart = near+float64(steps[len(steps)-1]), apart+float64(raster.Abs(values[len(values)-1]-run[0]))
		}
		if values = append(values, run[0]); len(values) == wanted {
			break
		}
	}
	t, grain := tones{Median: skip[Salt]/2 + skip[Pepper]/2, coherent: near < coherence*apart}, float32(0)
	if len(steps) > 0 {
		slices.Sort(values)
		trim := len(values) / 96
		t.Median, t.Span, grain = values[len(values)/2], values[len(values)-1-trim]-values[trim], raster.Nth(steps, len(steps)/2)
	}
	if t.Span == 0 {
		t.Span = skip[Salt] - skip[Pepper]
	}
	if t.quantum = 0.5; img.Kind == raster.Float {
		t.quantum = t.Span / floatSteps
	}
	// A palette or a few photons make the usual step between neighbours a large one.
	if changes := slices.DeleteFunc(slices.Clone(steps), func(d float32) bool { return d == 0 }); 8*len(changes) > len(steps) {
		t.quantum = max(t.quantum, raster.Nth(changes, len(changes)/4)/2)
	}
	// Label maps and photon counts use a few neighbouring values, which are no impulses.
	least := max(min(leastStepShare*float32(img.Max), leastStep), stepQuanta*t.quantum)
	if img.Max == 1 {
		least = 0
	}
	t.step, t.margin = max(least, min(stepShare*t.Span, stepGrains*max(grain, 2*t.quantum))), min(marginGrains*grain, stepShare*t.Span)
	return t
}
