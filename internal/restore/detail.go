package restore

import (
	"sprestore/internal/cg"
	"sprestore/internal/functional"
	"sprestore/internal/functional/detail"
	"sprestore/internal/raster"
	"sprestore/internal/tile"
)

// detailSide is large enough that the halos add only a quarter to the work.
const detailSide = 432

func detailPlan(noisy []*raster.Mask, opt Options) plan {
	groups := tile.Count(len(noisy), detail.MaxChannels)
	p := plan{
		side: detailSide, halo: detail.Halo, whole: paperPixels,
		together: tile.Count(len(noisy), groups), everywhere: opt.Sigma > 0, solver: opt.Solver,
	}
	p.newSolver = func() blockSolver {
		model := &detail.Solver{Alpha: opt.Alpha, Sigma: opt.Sigma}
		return func(windows []*functional.Window, _ tile.Block, solver cg.Options) cg.Result {
			for _, w := range windows {
				if opt.Init == InitSmooth {
					w.Pin()
				}
			}
			return model.Solve(windows, solver)
		}
	}
	return p
}
