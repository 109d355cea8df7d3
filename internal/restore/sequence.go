package restore

import (
	"cmp"
	"slices"
	"sync"

	"sprestore/internal/frames"
	"sprestore/internal/functional"
	"sprestore/internal/raster"
)

// draft is a page restored quickly. Motion is found between drafts.
type draft struct {
	*detection
	restored *raster.Image
	scale    functional.Scale
	frame    func() *frames.Frame
}

func newDraft(d *detection, guides []guide, opt Options) *draft {
	quick := Defaults()
	quick.NoData, quick.Solver.Tol = opt.NoData, DraftTol
	job := newJob(d, guides, quick)
	job.solve()
	scale, far := functional.SceneScale(d.input.Image, d.Masks)
	restored := job.out
	return &draft{d, restored, scale, sync.OnceValue(func() *frames.Frame {
		unknown := slices.Clone(d.Masks)
		for i := range unknown {
			if v := findVoid(d, i, cmp.Or(opt.NoData, far)); v != nil {
				unknown[i] = v.mask.Clone()
				unknown[i].Add(d.Masks[i])
			}
		}
		return frames.New(restored, unknown, scale)
	})}
}

// DraftTol stops a draft early, since it is only a guide.
var DraftTol = 1e-3

// sequence is a page among its neighbours, for as long as it is being restored.
type sequence struct {
	opt Options
	own *draft
	// others are nearest first, and lags says how much later each is.
	others []*draft
	lags   []int
	// alignment is that of own, if it has been needed. Unless whole is set, it is exact only near what was flagged.
	alignment *frames.Alignment
	whole     bool
}

// newSequence returns nil if the neighbours have nothing to give. Labels cannot be blended, so nearest takes nothing.
func newSequence(p *Page, before, after []*Page) *sequence {
	if len(before)+len(after) == 0 || p.opt.Model == Nearest {
		return nil
	}
	s := &sequence{opt: p.opt, own: p.draft()}
	for i := range max(len(before), len(after)) {
		for side, pages := range [2][]*Page{before, after} {
			if i >= len(pages) {
				continue
			}
			// A neighbour that fails says so in its own turn.
			if d, err := pages[i].detection(); err == nil && alike(d.input.Image, s.own.input.Image) {
				s.others, s.lags = append(s.others, pages[i].draft()), append(s.lags, (2*side-1)*(i+1))
			}
		}
	}
	if s.others == nil {
		return nil
	}
	return s
}

func alike(a, b *raster.Image) bool {
	return a.Width == b.Width && a.Height == b.Height && a.Kind == b.Kind && a.Max == b.Max && len(a.Planes) == len(b.Planes)
}

// align finds the motion near the wanted samples, or everywhere for nil, and keeps it.
func (s *sequence) align(wanted *raster.Mask) {
	neighbours := make([]frames.Neighbour, len(s.others))
	for i, other := range s.others {
		neighbours[i] = frames.Neighbour{Frame: other.frame(), Lag: s.lags[i]}
	}
	s.alignment, s.whole = frames.Align(s.own.frame(), neighbours, wanted), wanted == nil
}

// rimReach is how far around a noisy sample the motion matters: past the patches that lie mostly in a hole.
const rimReach = 8

// surroundings flags what lies near a flagged sample of any plane.
func surroundings(masks ...[]*raster.Mask) *raster.Mask {
	all := masks[0][0].Clone()
	for _, m := range slices.Concat(masks...)[1:] {
		all.Add(m)
	}
	return all.Dilate(rimReach)
}

// guide adds what the neighbours predict to the guides for d, which revise returned.
func (s *sequence) guide(d *detection, guides []guide) {
	grainy := s.opt.Model == Detail && (s.opt.Sigma > 0 || s.opt.AutoSigma)
	if count(d.Masks) == 0 && !grainy {
		return
	}
	if d != s.own.detection {
		if s.own = newDraft(d, guides, s.opt); s.whole {
			s.alignment = s.alignment.From(s.own.frame())
		} else {
			s.alignment = nil
		}
	}
	if s.alignment == nil && s.opt.Model == Detail {
		s.align(nil)
	} else if s.alignment == nil {
		s.align(surroundings(d.Masks))
	}
	for i, mask := range d.Masks {
		if mask.Count() > 0 {
			guides[i].anchor = new(s.alignment.Anchor(i, mask))
		}
	}
}
