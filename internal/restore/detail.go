package restore

import (
	"cmp"
	"slices"

	"sprestore/internal/cg"
	"sprestore/internal/functional"
	"sprestore/internal/functional/detail"
	"sprestore/internal/median"
	"sprestore/internal/tile"
)

const (
	// detailSide is large enough that the halos add only a quarter to the work.
	detailSide = 432
	// Below the density rare, most blocks of side rareSide are clean, and skipping them saves more than their halos cost.
	rare, rareSide = 5e-5, 64
)

// detailPlan shares the channels evenly among as few groups as the model can take.
func detailPlan(found median.Result, opt Options) plan {
	noisy := found.Masks
	groups := tile.Count(len(noisy), detail.MaxChannels)
	p := plan{
		side: detailSide, halo: detail.Halo,
		together: tile.Count(len(noisy), groups), everywhere: opt.Sigma > 0,
		revises: slices.Contains(found.Found, median.Random) && opt.Detect.Threshold == 0 && min(noisy[0].Width, noisy[0].Height) >= detail.LeastRevised,
	}
	if !p.everywhere && highestDensity(noisy) < rare {
		p.side = rareSide
	}
	p.newSolver = func() blockSolver {
		model := &detail.Solver{Alpha: opt.Alpha, Sigma: opt.Sigma}
		seen, anchors := make([]*functional.Window, p.together), make([]functional.Anchored, p.together)
		pin := func(windows []*functional.Window) {
			for _, w := range windows {
				if opt.Init == InitSmooth {
					w.Pin()
				}
			}
		}
		return func(windows []*functional.Window, group []channel, b tile.Block, solver cg.Options) (result cg.Result) {
			model.Guides = detailGuides(windows, group, b, anchors, opt)
			if pin(windows); !p.revises {
				return model.Solve(windows, solver)
			}
			for i, c := range group {
				seen[i] = cmp.Or(seen[i], new(functional.Window))
				c.suspects.seen.Load(seen[i], b.Window)
			}
			result = model.Revise(windows, seen[:len(group)], solver)
			for i, c := range group {
				c.suspects.record(windows[i], seen[i], b.Window, b.Core)
			}
			if pin(windows); p.everywhere || anyUnknown(windows) {
				result.Objective, result.GradientNorm = 0, 0 // the report has the last functional's
				result.Merge(model.Solve(windows, solver))
			}
			return result
		}
	}
	return p
}
