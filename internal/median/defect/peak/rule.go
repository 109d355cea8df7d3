package peak

import (
	"image"

	"sprestore/internal/raster"
)

// Tuned on neutron radiographs, a camera's JPEGs, an old print and simulated star fields.
const (
	// A spot's core is what lies above coreShare of its peak, and above coreSigmas.
	coreShare, coreSigmas = 0.3, 3
	// tipShare cuts off a pixel or two that stand on something larger.
	tipShare = 0.6
	// starDoubt of the noise is granted in a star's favour. Tuned on a deep field of galaxies.
	starDoubt = 0.5
)

// Rule says which peaks are spots.
type Rule struct {
	// Sign is 1 for bright spots and −1 for dark ones.
	Sign float32
	// Threshold is how many sigmas above its background a spot's peak lies.
	Threshold float32
	// Size is the widest spot.
	Size int
	// Length is the longest that a thin spot may be, if that is more than Size.
	Length int
	// StarsFrom is the PSFWidth from which a peak is a star, and stays. Zero spares none.
	StarsFrom float32
	// Starry says that the picture has stars, so that a doubtful peak is likely to be one.
	Starry bool
	// Primaries says that a peak of one primary colour is no star, however soft.
	Primaries bool
	// Least is the lowest that a spot can be, in the plane's own units.
	Least float32
}

// Spot is a peak that a Rule has examined.
type Spot struct {
	Background
	Shape
	// Top is the peak's height, and Cut the height of the shape's outline.
	Top, Cut float32
	PSFWidth float32
	radius   int
}

// Examine returns the spot whose peak is p, if it is one. It tries wider and wider rings for the background.
func (r Rule) Examine(w *Window, p image.Point) (Spot, bool) {
	if !w.isPeak(p) {
		return Spot{}, false
	}
	for radius := range r.radii {
		last := radius >= r.Size-1
		if s, ok := r.rise(w, p, radius); ok {
			s.Shape, ok = w.Shape(&s.Background, p, s.Cut, r.Size*max(r.Size, r.Length))
			tip := !ok || !r.fits(s.Shape)
			if tip {
				s.Cut = max(s.Cut, tipShare*s.Top)
				s.Shape, ok = w.Shape(&s.Background, p, s.Cut, min(2, r.Size))
			}
			// A spot that reaches into the ring has spoilt its own background.
			if ok && (last || s.Bounds.In(raster.Square(p, radius-1))) {
				s.PSFWidth = w.PSFWidth(&s.Background, s.Shape, s.Cut)
				if tip && s.PSFWidth >= Abrupt {
					break
				}
				return s, true
			}
		}
	}
	return Spot{}, false
}

// isStar reports whether a spot is as soft as light through a lens.
func (r Rule) isStar(windows []Window, s Spot) bool {
	if r.StarsFrom == 0 || r.Primaries && isPrimary(windows, s) {
		return false
	}
	// Noise can cut a faint star short, but hardly down to one sample.
	psfWidth := s.PSFWidth
	if r.Starry && len(s.Core) > 1 {
		psfWidth += starDoubt * s.Noise / s.Top
	}
	star := !(psfWidth < r.StarsFrom)
	// In colour, either measure is enough to spare a peak among stars, and elsewhere to take it.
	if len(windows) > 1 && star != r.Starry {
		w := brightness(windows, raster.Square(s.Core[0], 2*r.Size))
		if luma, ok := (Rule{Threshold: coreSigmas, Size: r.Size}).Examine(w, w.Climb(s.Core[0], 1)); ok {
			return !(luma.PSFWidth < r.StarsFrom)
		}
	}
	return star
}

// radii yields those of the rings that are tried, the last of which clears the widest spot.
func (r Rule) radii(yield func(int) bool) {
	for radius := 2; yield(radius) && radius < r.Size-1; {
		radius = min(2*radius, r.Size-1)
	}
}

func (r Rule) mayRise(w *Window, p image.Point) bool {
	for radius := range r.radii {
		if w.mayRise(p, radius, r.Threshold) {
			return true
		}
	}
	return false
}

// rise fits a background, and reports whether p lies far enough above it.
func (r Rule) rise(w *Window, p image.Point, radius int) (s Spot, ok bool) {
	if !w.mayRise(p, radius, r.Threshold) {
		return s, false
	}
	s.Background, s.radius = w.Background(p, radius), radius
	s.Top = w.Height(&s.Background, p)
	s.Cut = max(coreShare*s.Top, min(coreSigmas*s.Sigma, tipShare*s.Top))
	return s, s.Top > max(r.Threshold*s.Sigma, r.Least)
}

// fits reports whether a shape is no wider than Size, and not so long as to be a line of the scene.
func (r Rule) fits(s Shape) bool {
	thin := len(s.Core) <= 2*s.Length()
	return s.Length() <= r.Size || s.Length() <= r.Length && (thin || min(s.Bounds.Dx(), s.Bounds.Dy()) <= r.Size)
}
