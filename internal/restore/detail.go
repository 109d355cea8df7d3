package restore

import (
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
	}
	if !p.everywhere && highestDensity(noisy) < rare {
		p.side = rareSide
	}
	p.newSolver = func() blockSolver {
		model := &detail.Solver{Alpha: opt.Alpha, Sigma: opt.Sigma}
		return func(windows []*functional.Window, _ []channel, _ tile.Block, solver cg.Options) cg.Result {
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
