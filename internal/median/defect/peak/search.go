package peak

import (
	"image"
	"slices"

	"sprestore/internal/median/detector"
	"sprestore/internal/raster"
)

// Tuned on neutron radiographs and a camera's JPEGs.
const (
	// A rim lies further than rimSigmas from the background, and the next sample outwards is under rimFade of it.
	rimSigmas, rimFade = 2.5, 0.75
	// rimReach is how far a rim reaches. In colour it is one more, as JPEG and demosaicing blur the hue.
	rimReach = 2
)

// Find flags the spots of any of the channels, with their rims.
func (r Rule) Find(in detector.Input, channels []Channel) *raster.Mask {
	longest := max(r.Size, r.Length)
	margin := longest + rimReach + 1
	return Scan(in, channels, r.Sign, margin+longest+2, func(windows []Window, own image.Rectangle, flag func(image.Point)) {
		take := func(p image.Point) {
			flag(p)
			// A spot is taken out of the picture as it is found, so that it hides no other.
			for c := range windows {
				windows[c].pix[windows[c].index(p)] = absent
			}
		}
		for c := range windows {
			r.search(windows, &windows[c], own.Inset(-margin), take)
		}
	})
}

// search takes the spots whose peaks lie in a part of w, which is one of the windows.
func (r Rule) search(windows []Window, w *Window, part image.Rectangle, take func(image.Point)) {
	// A photograph has too many peaks to fit a background to each.
	// Its pinpoints are taken at once. In colour they wait, since another channel may show a halo.
	var pinpoints []image.Point
	queue := slices.DeleteFunc(w.Peaks(part, r.Size, r.Threshold), func(p image.Point) bool {
		if !w.Sensor.Busy {
			return false
		}
		if w.isPinpoint(p, r.Threshold) {
			pinpoints = append(pinpoints, p)
			return len(windows) == 1
		}
		if len(windows) == 1 && r.Size > 1 {
			pinpoints = append(pinpoints, w.besideEdge(p, r.Threshold)...)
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
			for _, out := range raster.Around {
				if q := p.Add(out); i < first && w.Height(&spot.Background, q) > coreSigmas*spot.Noise && w.Visit(q) {
					queue = append(queue, q)
				}
			}
		}
	}
	for _, p := range pinpoints {
		take(p)
	}
}

// withRim returns the core of a spot that w showed, and its rim in any of the windows. w has visited just those.
func withRim(windows []Window, w *Window, spot Spot) []image.Point {
	backgrounds := make([]Background, len(windows))
	for c := range windows {
		if backgrounds[c] = spot.Background; len(windows) > 1 {
			backgrounds[c] = windows[c].Background(spot.Core[0], max(spot.radius, rimReach+2)) // beyond the halo
		}
	}
	// A rim may go either way, since sharpening rings. It fades outwards, and an edge of the scene does not.
	inRim := func(q, out image.Point) bool {
		for c := range windows {
			g := &backgrounds[c]
			h := windows[c].Height(g, q)
			if raster.Abs(h) > rimSigmas*g.Sigma && (q.In(spot.Bounds) || !(windows[c].Height(g, q.Add(out))/h > rimFade)) {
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
			for _, out := range raster.Around {
				if q := p.Add(out); inRim(q, out) && w.Visit(q) {
					all = append(all, q)
				}
			}
		}
	}
	return all
}
