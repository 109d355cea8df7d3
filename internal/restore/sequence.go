package restore

import (
	"image"
	"slices"
	"sync"

	"sprestore/internal/frames"
	"sprestore/internal/functional"
	"sprestore/internal/functional/detail"
	"sprestore/internal/raster"
	"sprestore/internal/stats"
	"sprestore/internal/tile"
)

// sequence is a frame among its neighbours, for as long as it is being restored.
type sequence struct {
	opt Options
	own *draft
	// others are nearest first, and lags says how much later each is.
	others []*draft
	lags   []int
	// alignment is that of own, once it has been needed. steadied is its Steadied, for the steps that revise the masks.
	alignment *frames.Alignment
	steadied  func() *frames.Alignment
}

// newSequence returns nil if the neighbours have nothing to give. Labels cannot be blended, so nearest takes nothing.
func newSequence(p *Frame, before, after []*Frame) *sequence {
	if len(before)+len(after) == 0 || p.opt.Model == Nearest {
		return nil
	}
	s := &sequence{opt: p.opt, own: p.draft()}
	for i := range max(len(before), len(after)) {
		for side, frames := range [2][]*Frame{before, after} {
			if i >= len(frames) {
				continue
			}
			// A neighbour that fails says so in its own turn.
			if d, err := frames[i].detection(); err == nil && alike(d.Image, s.own.Image) {
				s.others, s.lags = append(s.others, frames[i].draft()), append(s.lags, (2*side-1)*(i+1))
			}
		}
	}
	if s.others == nil {
		return nil
	}
	s.dropRepeats()
	return s
}

// dropRepeats leaves out the neighbours that are copies of the frame, as when 24 frames are shown as 30. They would
// confirm its dirt. A codec leaves a copy a little different, but far less so than the other neighbours are.
func (s *sequence) dropRepeats() {
	const probes, repeatShare = 2048, 0.15
	plane, distances := len(s.own.Masks)/2, make([]float64, len(s.others))
	for x, y := range stats.Points(s.own.Image.Width, s.own.Image.Height, probes) {
		for j, other := range s.others {
			if d := s.own.At(plane, image.Pt(x, y)) - other.At(plane, image.Pt(x, y)); raster.Finite(d) {
				distances[j] += float64(raster.Abs(d))
			}
		}
	}
	typical := slices.Sorted(slices.Values(distances))[len(distances)/2]
	for j := len(distances) - 1; j >= 0; j-- {
		if distances[j] < repeatShare*typical {
			s.others, s.lags = slices.Delete(s.others, j, j+1), slices.Delete(s.lags, j, j+1)
		}
	}
}

func alike(a, b *raster.Image) bool {
	return a.Width == b.Width && a.Height == b.Height && a.Kind == b.Kind && a.Max == b.Max && len(a.Planes) == len(b.Planes)
}

// align finds the motion near the samples that any of the masks flags, or everywhere if there is none or the model
// borrows patches. The first call decides, so it must name all that later steps could flag.
func (s *sequence) align(masks []*raster.Mask) {
	if s.alignment != nil {
		return
	}
	if s.opt.Model == Detail {
		masks = nil
	}
	neighbours := make([]frames.Neighbour, len(s.others))
	for i, other := range s.others {
		neighbours[i] = frames.Neighbour{Frame: other.frame(), Lag: s.lags[i]}
	}
	s.alignment = frames.Align(s.own.frame(), neighbours, masks)
	s.steadied = sync.OnceValue(s.alignment.Steadied)
}

// guide adds what the neighbours predict to the guides for d, which revise returned.
func (s *sequence) guide(d *detection, guides []guide) {
	grainy := s.opt.Model == Detail && (s.opt.Sigma > 0 || s.opt.AutoSigma)
	if raster.Count(d.Masks) == 0 && !grainy {
		return
	}
	if d != s.own.detection {
		s.own = newDraft(d, draftOptions(s.opt, Edge))
		if s.alignment != nil {
			s.alignment = s.alignment.From(s.own.frame())
		}
	}
	s.align(d.Masks)
	for i, mask := range d.Masks {
		if s.opt.Model == Detail {
			for _, j := range s.alignment.Related() {
				guides[i].others = append(guides[i].others, s.alignment.View(j, i, nil))
			}
		}
		if mask.Count() > 0 || guides[i].others != nil {
			target, weight := s.alignment.Predict(i, mask)
			guides[i].anchor = &functional.Anchor{Target: target, Weight: weight}
		}
	}
}

// detailGuides loads what the neighbours say about a block, in the memory of anchors. It returns nil if they say nothing.
func detailGuides(windows []*functional.Window, group []channel, b tile.Block, anchors []functional.Anchored, opt Options) (guides []detail.Guide) {
	for i, c := range group {
		if c.others == nil {
			return nil
		}
		if anchors[i].Load(windows[i], *c.anchor, c.scale); opt.Init == InitSmooth {
			anchors[i].Lean(opt.Alpha)
		}
		guides = append(guides, detail.Guide{Anchor: &anchors[i], Others: c.others, Origin: b.Window.Min, Scale: c.scale})
	}
	return guides
}
