package restore

import (
	"sprestore/internal/cg"
	"sprestore/internal/functional"
	"sprestore/internal/functional/detail"
	"sprestore/internal/median"
	"sprestore/internal/raster"
	"sprestore/internal/tile"
)

const (
	// detailSide is large enough that the halos add only a fifth to the work.
	detailSide = 512
	// Below the density rare, most blocks of side rareSide are clean, and skipping them saves more than their halos cost.
	rare, rareSide = 5e-5, 64
)

// togetherInDetail shares the channels evenly among as few groups as the model can take.
func togetherInDetail(channels int) int {
	return tile.Count(channels, tile.Count(channels, detail.MaxChannels))
}

func detailPlan(found median.Result, opt Options) plan {
	noisy := found.Masks
	p := plan{
		side: detailSide, halo: detail.Halo,
		together: togetherInDetail(len(noisy)), everywhere: opt.Sigma > 0,
		revises: revisable(found, opt),
	}
	if !p.everywhere && highestDensity(noisy) < rare {
		p.side = rareSide
	}
	p.newSolver = func() blockSolver {
		model := &detail.Solver{Alpha: opt.Alpha, Sigma: opt.Sigma}
		seen, anchors := make([]*functional.Window, p.together), make([]functional.Anchored, p.together)
		return func(windows []*functional.Window, group []channel, b tile.Block, solver cg.Options) cg.Result {
			model.Guides = detailGuides(windows, group, b, anchors, opt)
			for _, w := range windows {
				if opt.Init == InitSmooth {
					w.Pin()
				}
			}
			if p.revises {
				return revise(model, windows, seen, group, b, solver)
			}
			if group[0].variance != nil && model.Guides == nil {
				var variances []*raster.Grid[float32]
				for _, c := range group {
					variances = append(variances, c.variance)
				}
				return model.SolveUneven(windows, variances, b.Window.Min, solver)
			}
			// The neighbours' samples would be on another scale, and so would the iterates that a trace measures.
			if model.Guides == nil && !(opt.Trace && opt.Ref != nil) {
				for i, w := range windows {
					group[i].shot.stabilise(w)
					defer group[i].shot.invert(w)
				}
			}
			return model.Solve(windows, solver)
		}
	}
	return p
}
