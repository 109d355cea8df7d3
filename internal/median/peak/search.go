package peak

import (
	"image"
	"slices"

	"sprestore/internal/median/detector"
	"sprestore/internal/raster"
)

// Tuned on neutron radiographs, a camera's JPEGs, an old print and simulated star fields.
const (
	// A spot's core is what lies above coreShare of its peak, and above coreSpreads.
	coreShare, coreSpreads = 0.3, 3
	// tipShare cuts off a pixel or two that stand on something larger.
	tipShare = 0.6
	// A rim lies further than rimSpreads from the ground, and the next sample outwards is under rimFade of it.
	rimSpreads, rimFade = 2.5, 0.75
	// Alone is enough up to this width and this softness. Beyond them the demand grows in proportion.
	narrowSpot, crispSpot = 1.6, 0.08
	// starDoubt of the noise is granted in a star's favour. Tuned on a deep field of galaxies.
	starDoubt = 0.5
	// rimReach is how far a rim reaches. In colour it is one more, as JPEG and demosaicing blur the hue.
	rimReach = 2
)

// Rule says which peaks are spots.
type Rule struct {
	// Sign is 1 for bright spots and −1 for dark ones.
	Sign float32
	// Threshold is how many spreads above its ground a spot's peak lies.
	Threshold float32
	// Size is the widest spot.
	Size int
	// Length is the longest that a thin spot may be, if that is more than Size.
	Length int
	// StarsFrom is the Softness from which a peak is a star, and stays. Zero spares none.
	StarsFrom float32
	// Starry says that the picture has stars, so that a doubtful peak is likely to be one.
	Starry bool
	// Primaries says that a peak of one primary colour is no star, however soft.
	Primaries bool
	// Blur is how many pixels the picture's finest detail takes, if that is more than one.
	Blur float32
	// Alone, if it is not zero, is how many times higher a spot is than whatever else lies about it. Without
	// it, spots may crowd: each is taken out of the picture as it is found, so that it hides no other.
	Alone float32
	// Least is the lowest that a spot can be, in the plane's own units.
	Least float32
}

// Spot is a peak that a Rule has examined.
type Spot struct {
	Ground
	Shape
	// Top is the peak's height, and Cut the height of the shape's outline.
	Top, Cut float32
	Softness float32
	radius   int
	clutter  float32
}

// Find flags the spots of any of the channels, with their rims.
func (r Rule) Find(in detector.Input, channels []Channel) *raster.Mask {
	longest := max(r.Size, r.Length)
	margin := longest + rimReach + 1
	return Scan(in, channels, r.Sign, margin+longest+2, func(windows []Window, own image.Rectangle, flag func(image.Point)) {
		take := func(p image.Point) {
			if flag(p); r.Alone == 0 {
				for c := range windows {
					windows[c].pix[windows[c].index(p)] = absent
				}
			}
		}
		for c := range windows {
			r.search(windows, &windows[c], own.Inset(-margin), take)
		}
	})
}

// search takes the spots whose peaks lie in a part of w, which is one of the windows.
func (r Rule) search(windows []Window, w *Window, part image.Rectangle, take func(image.Point)) {
	// A photograph has too many peaks to fit a ground to each.
	// Its pinpoints are taken at once. In colour they wait, since another channel may show a halo.
	var pinpoints []image.Point
	queue := slices.DeleteFunc(w.Peaks(part, r.Size, r.Threshold), func(p image.Point) bool {
		if !w.Sensor.Busy {
			return false
		}
		if r.Alone == 0 && w.isPinpoint(p, r.Threshold) {
			pinpoints = append(pinpoints, p)
			return len(windows) == 1
		}
		return !r.mayRise(w, p)
	})
	if len(windows) == 1 {
		for _, p := range pinpoints {
			take(p)
		}
	}
	// The highest go first, so that they hide no fainter ones.
	slices.SortFunc(queue, func(p, q image.Point) int {
		i, j := w.index(p), w.index(q)
		if w.pix[i] == w.pix[j] {
			return i - j
		}
		return 2*raster.Bit(w.pix[i] < w.pix[j]) - 1
	})
	for i, first := 0, len(queue); i < len(queue); i++ {
		spot, ok := r.Examine(w, queue[i])
		if !ok || r.isStar(windows, spot) {
			continue
		}
		for _, p := range withRim(windows, w, spot) {
			take(p)
			// What lay beside a spot may be a peak now. Going on from that in turn would unravel the scene.
			for _, out := range Around {
				if q := p.Add(out); r.Alone == 0 && i < first && w.Height(&spot.Ground, q) > coreSpreads*spot.Noise && w.Visit(q) {
					queue = append(queue, q)
				}
			}
		}
	}
	for _, p := range pinpoints {
		take(p)
	}
}

// Examine returns the spot whose peak is p, if it is one. It tries wider and wider rings for the ground.
func (r Rule) Examine(w *Window, p image.Point) (Spot, bool) {
	if !w.isPeak(p) {
		return Spot{}, false
	}
	for radius := range r.radii {
		last := radius >= r.Size-1
		if s, ok := r.rise(w, p, radius); ok {
			s.Shape, ok = w.Shape(&s.Ground, p, s.Cut, r.Size*max(r.Size, r.Length))
			tip := !ok || !r.fits(s.Shape)
			if tip {
				s.Cut = max(s.Cut, tipShare*s.Top)
				s.Shape, ok = w.Shape(&s.Ground, p, s.Cut, min(2, r.Size))
			}
			// A spot that reaches into the ring has spoilt its own ground.
			if ok && (last || s.Bounds.In(Square(p, radius-1))) {
				s.Softness = w.Softness(&s.Ground, s.Shape, s.Cut)
				if tip && s.Softness >= Abrupt {
					break
				}
				return s, !r.mayBeDetail(s)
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
	softness := s.Softness
	if r.Starry && len(s.Core) > 1 {
		softness += starDoubt * s.Noise / s.Top
	}
	star := !(softness < r.StarsFrom)
	// In colour, either measure is enough to spare a peak among stars, and elsewhere to take it.
	if len(windows) > 1 && star != r.Starry {
		w := brightness(windows, Square(s.Core[0], 2*r.Size))
		if luma, ok := (Rule{Threshold: coreSpreads, Size: r.Size}).Examine(w, w.Climb(s.Core[0], 1)); ok {
			return !(luma.Softness < r.StarsFrom)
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
		if w.MayRise(p, radius, r.Threshold) {
			return true
		}
	}
	return false
}

// rise fits a ground, and reports whether p lies far enough above it.
func (r Rule) rise(w *Window, p image.Point, radius int) (s Spot, ok bool) {
	if !w.MayRise(p, radius, r.Threshold) {
		return s, false
	}
	s.Ground, s.radius = w.Ground(p, radius), radius
	s.Top = w.Height(&s.Ground, p)
	s.Cut = max(coreShare*s.Top, min(coreSpreads*s.Spread, tipShare*s.Top))
	if ok = s.Top > max(r.Threshold*s.Spread, r.Least); ok && r.Alone != 0 {
		s.clutter = max(w.clutter(&s.Ground), s.Spread)
		ok = s.Top > r.Alone*s.clutter
	}
	return s, ok
}

// mayBeDetail reports whether a spot that must stand alone is too low for its shape. The wider and softer
// a thing is, the likelier it is to be an eye or a glint.
func (r Rule) mayBeDetail(s Spot) bool {
	blur := max(r.Blur, 1)
	width := float32(len(s.Core)) / float32(s.Length()) / blur
	measured := min(max(s.Softness-1.6*s.Noise/s.Top, 0), 1) // less what grain can make of it
	softness := measured
	for range int(float32(blur*blur)+0.5) - 1 {
		softness *= measured // as it would be in a picture that was sharp
	}
	return s.Top < r.Alone*s.clutter*max(width/narrowSpot*max(softness/crispSpot, 1), 1)
}

// fits reports whether a shape is no wider than Size, and not so long as to be a line of the scene.
func (r Rule) fits(s Shape) bool {
	thin := len(s.Core) <= 2*s.Length()
	return s.Length() <= r.Size || s.Length() <= r.Length && (thin || min(s.Bounds.Dx(), s.Bounds.Dy()) <= r.Size)
}

// withRim returns the core of a spot that w showed, and its rim in any of the windows. w has visited just those.
func withRim(windows []Window, w *Window, spot Spot) []image.Point {
	grounds := make([]Ground, len(windows))
	for c := range windows {
		if grounds[c] = spot.Ground; len(windows) > 1 {
			grounds[c] = windows[c].Ground(spot.Core[0], max(spot.radius, rimReach+2)) // beyond the halo
		}
	}
	// A rim may go either way, since sharpening rings. It fades outwards, and an edge of the scene does not.
	inRim := func(q, out image.Point) bool {
		for c := range windows {
			g := &grounds[c]
			h := windows[c].Height(g, q)
			if raster.Abs(h) > rimSpreads*g.Spread && (q.In(spot.Bounds) || !(windows[c].Height(g, q.Add(out))/h > rimFade)) {
				return true
			}
		}
		return false
	}
	all := spot.Core
	w.Forget()
	for _, p := range all {
		w.Visit(p)
	}
	for from, reach := 0, rimReach+raster.Bit(len(windows) > 1); reach > 0; reach-- {
		inner := all[from:]
		from = len(all)
		for _, p := range inner {
			for _, out := range Around {
				if q := p.Add(out); inRim(q, out) && w.Visit(q) {
					all = append(all, q)
				}
			}
		}
	}
	return all
}
