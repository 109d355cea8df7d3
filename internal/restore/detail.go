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
	if p.solver.Method == nil && p.solver.Search == nil {
		// On the quadratic rounds this is the linear conjugate gradient method.
		p.solver.Method, _ = cg.FindMethod("hs")
	}
	p.newSolver = func() blockSolver {
		refiner := &detail.Solver{Sigma: opt.Sigma}
		return func(windows []*functional.Window, b tile.Block, solver cg.Options) (result cg.Result) {
			for _, w := range windows {
				if opt.Init == InitSmooth {
					w.Pin()
				}
				result.Merge(cg.Minimize(w.Edge(opt.Alpha), solver))
			}
			refiner.Refine(windows, solver, &result)
			return result
		}
	}
	return p
}
