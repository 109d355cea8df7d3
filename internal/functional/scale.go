package functional

import (
	"math"
	"slices"

	"sprestore/internal/raster"
)

// Scale maps a plane's samples to the 0..255 scale, on which parameters mean the same for every file.
type Scale struct {
	// Low and High are the samples that become 0 and 255.
	Low, High float32
	// Max is the largest sample that an integer plane may hold.
	Max float32
}

func (s Scale) gain() float32 { return float32(255 / (float64(s.High) - float64(s.Low))) }

// Unit is the size of a step of the 0..255 scale in the samples' own units.
func (s Scale) Unit() float32 { return float32((float64(s.High) - float64(s.Low)) / 255) }

// scaleSamples is about how many samples of a plane SceneScale looks at.
const scaleSamples = 1 << 13

// SceneScale returns one scale for all of an image's planes. Up to 8 bits it spans the file's range.
// Deeper data seldom fills that, so there it spans the range that the clean samples use.
// far is a value that many of them share well outside that range, such as −9999, or nil.
func SceneScale(img *raster.Image, noisy []*raster.Mask) (s Scale, far *float64) {
	top := float32(img.Max)
	if img.Kind == raster.Unsigned && img.Max <= 255 {
		return Scale{0, top, top}, nil
	}
	var values []float32
	for i, p := range img.Planes {
		values = appendClean(values, p, noisy[i])
	}
	if len(values) == 0 {
		return Scale{0, 255, top}, nil
	}
	slices.Sort(values)
	// A no-data value or a clipped level can fill much of a frame and lie far from the scene.
	first := slices.IndexFunc(values, func(v float32) bool { return v > values[0] })
	last, _ := slices.BinarySearch(values, values[len(values)-1])
	if first > 0 && first < last && values[first] < values[last-1] {
		span := values[last-1] - values[first]
		if first > 1 && values[first]-values[0] > span {
			far = new(float64(values[0]))
		} else if last < len(values)-1 && values[last]-values[last-1] > span {
			far = new(float64(values[last]))
		}
		values = values[first:last]
	}
	outliers := len(values) / 1000
	s = Scale{values[outliers], values[len(values)-1-outliers], top}
	if !raster.Finite(s.gain()) {
		s.Low, s.High = 0, max(abs(s.Low), 1) // a flat scene: any scale that reaches it will do
	}
	return s, far
}

// appendClean adds finite, unflagged samples from all over the plane.
func appendClean(values []float32, p raster.Plane, noisy *raster.Mask) []float32 {
	width, height := p.Size()
	step := max(1, int(math.Sqrt(float64(width)*float64(height)/scaleSamples)))
	var v [1]float32
	for y := 0; y < height; y += step {
		// Each row starts further in, so that a regular pattern is not met always in one phase.
		for x := y / step % min(step, width); x < width; x += step {
			if p.Floats(v[:], x, y); !noisy.Has(x, y) && raster.Finite(v[0]) {
				values = append(values, v[0])
			}
		}
	}
	return values
}

func abs(v float32) float32 { return max(v, -v) }
