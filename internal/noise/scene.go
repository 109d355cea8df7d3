package noise

import (
	"slices"

	"sprestore/internal/raster"
)

// scene describes a plane's mid-tones: its finite samples at neither level.
type scene struct {
	span  float32 // their range without the outermost few; 0 if they are all alike or absent
	grain float32 // the median step from one to the next
	// coherent says that neighbours are more alike than strangers, as in a picture but not in
	// scattered dots.
	coherent bool
	tones    []float32 // a sample of them, in order
}

// measureScene looks at a sample of the values that are not in skip.
func measureScene[T raster.Sample](g *raster.Grid[T], skip [4]float32) scene {
	const wanted, reach = 192, 12
	midTone := func(v float32) bool {
		return bit(v != skip[0])&bit(v != skip[1])&bit(v != skip[2])&bit(v != skip[3])&bit(raster.Finite(v)) != 0
	}
	tones, steps := make([]float32, 0, wanted), make([]float32, 0, wanted)
	var near, apart float64
	for x, y := range points(g.Width, g.Height, 32*wanted) {
		at := y*g.Width + x
		v := float32(g.Pix[at])
		if !midTone(v) {
			continue
		}
		for _, next := range g.Pix[at+1 : min(at+1+reach, len(g.Pix))] {
			if u := float32(next); midTone(u) && len(tones) > 0 {
				steps = append(steps, abs(u-v))
				near, apart = near+float64(abs(u-v)), apart+float64(abs(tones[len(tones)-1]-v))
				break
			}
		}
		if tones = append(tones, v); len(tones) == wanted {
			break
		}
	}
	if len(steps) == 0 {
		return scene{}
	}
	slices.Sort(tones)
	slices.Sort(steps)
	trim := len(tones) / 96
	return scene{tones[len(tones)-1-trim] - tones[trim], steps[len(steps)/2], near < 0.75*apart, tones}
}

// values counts the different values in the sample.
func (s *scene) values() int { return len(slices.Compact(slices.Clone(s.tones))) }

// reaches reports whether the mid-tones run right up to a level, as they do where it clips them.
func (s *scene) reaches(level float32) bool {
	var n uint64
	for _, v := range s.tones {
		n += bit(abs(v-level) <= s.span/8)
	}
	return 64*n > uint64(len(s.tones))
}

// Span returns the range that a plane's samples really use, ignoring its lowest and highest value
// and a few outliers. It is 0 for a flat or two-valued plane.
func Span[T raster.Sample](g *raster.Grid[T]) float32 {
	low, high := Bounds(g)
	return measureScene(g, [4]float32{low, high, low, high}).span
}

// Grain returns a middling sample, and the size of the small steps between unequal neighbours, which
// impulses hardly change. Both are 0 for a plane without such steps.
func Grain[T raster.Sample](g *raster.Grid[T]) (centre, step float32) {
	var values, steps []float32
	for x, y := range points(g.Width, g.Height, 1024) {
		at := y*g.Width + x
		v := float32(g.Pix[at])
		if d := abs(v - float32(g.Pix[max(0, at-1)])); d > 0 && raster.Finite(d) {
			values, steps = append(values, v), append(steps, d)
		}
	}
	if len(steps) == 0 {
		return 0, 0
	}
	slices.Sort(values)
	slices.Sort(steps)
	return values[len(values)/2], steps[len(steps)/8]
}

// LeastStep returns the smallest difference that can pass for an impulse in img. It keeps label
// maps and photon counts, which use a few neighbouring values, from looking like noise.
func LeastStep(img *raster.Image) float32 {
	return min(float32(img.Max)/32, 8)
}

func abs(v float32) float32 { return max(v, -v) }
