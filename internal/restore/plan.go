package restore

import (
	"image"
	"math"

	"sprestore/internal/cg"
	"sprestore/internal/functional"
	"sprestore/internal/median"
	"sprestore/internal/raster"
	"sprestore/internal/tile"
)

// plan is how a model solves an image, block by block.
type plan struct {
	// side is the blocks' side unless the user chose one, and halo how far a window reaches past its block.
	side, halo int
	// together is how many channels are solved as one problem.
	together int
	// everywhere is set if the model changes samples that are not noisy.
	everywhere bool
	// revises is set if it corrects the detectors' masks.
	revises bool
	// newSolver is called once for each goroutine, so what it returns may keep memory from block to block.
	newSolver func() blockSolver
}

// blockSolver minimises over the windows, one for each channel, in place. They hold start values,
// and are up to date whenever solver.Observe is called. The objective returned is for the block's core.
type blockSolver func(windows []*functional.Window, group []channel, b tile.Block, solver cg.Options) cg.Result

func planFor(found median.Result, opt Options) plan {
	noisy := found.Masks
	switch {
	case opt.PSF != nil:
		return deblurPlan(found, opt)
	case opt.Model == Tikhonov:
		return tikhonovPlan(noisy, opt)
	case opt.Model == Detail:
		return detailPlan(found, opt)
	}
	return edgePlan(noisy, opt)
}

// cachedSide is the side of a window whose five vectors fit a 1 MB cache with room to spare.
const cachedSide = 192

// sweepPlan is the part of a plan that edge and tikhonov share.
func sweepPlan(halo int) plan {
	return plan{side: max(cachedSide-2*halo, 6*halo), halo: halo, together: 1}
}

func edgePlan(noisy []*raster.Mask, opt Options) plan {
	p := sweepPlan(gapHalo(noisy))
	p.newSolver = func() blockSolver {
		anchored := new(functional.Anchored)
		return func(windows []*functional.Window, group []channel, b tile.Block, solver cg.Options) cg.Result {
			problem := edgeProblem(windows[0], group[0], anchored, opt)
			// One whole problem is the papers' experiment, in which the method must do all the work.
			if edge, ok := problem.(*functional.Edge); ok && opt.Init == InitSmooth && windows[0].Cut() {
				solver.Before = edge.Relax()
			}
			result := cg.Minimize(problem, solver)
			result.Objective -= problem.Overlap(b.Core)
			return result
		}
	}
	return p
}

// blockProblem is a problem over a window that reaches past its block.
type blockProblem interface {
	cg.Problem
	Overlap(core image.Rectangle) float64
}

// edgeProblem poses the edge model over w, in anchored's memory if the channel has an anchor.
func edgeProblem(w *functional.Window, c channel, anchored *functional.Anchored, opt Options) blockProblem {
	if c.anchor != nil {
		anchored.Load(w, *c.anchor, c.scale)
	}
	if opt.Init == InitSmooth {
		if c.startAtTarget {
			anchored.Lean(math.MaxFloat32) // under which nothing holds a sample back
		} else if c.anchor != nil {
			anchored.Lean(opt.Alpha)
		}
		w.Pin()
	}
	if c.anchor == nil {
		return w.Edge(opt.Alpha)
	}
	anchored.Pose(opt.Alpha)
	return anchored
}

// readingWeight is the weight from which tikhonov takes an anchor's target for a reading.
const readingWeight = 0.3

func tikhonovPlan(noisy []*raster.Mask, opt Options) plan {
	// A sample's pull fades by e over this distance.
	fade := math.Sqrt(2 * opt.Lambda / (1 - min(highestDensity(noisy), hopeless)))
	p := sweepPlan(gapHalo(noisy) + int(math.Ceil(6*fade)))
	p.everywhere = true
	p.newSolver = func() blockSolver {
		problem, anchored := new(functional.Tikhonov), new(functional.Anchored)
		return func(windows []*functional.Window, group []channel, b tile.Block, solver cg.Options) cg.Result {
			if c := group[0]; c.anchor != nil {
				anchored.Load(windows[0], *c.anchor, c.scale)
				anchored.Adopt(readingWeight)
			}
			problem.Reset(windows[0], opt.Lambda)
			result := cg.Minimize(problem, solver)
			result.Objective -= problem.Overlap(b.Core)
			return result
		}
	}
	return p
}

func highestDensity(masks []*raster.Mask) (highest float64) {
	for _, m := range masks {
		highest = max(highest, m.Density())
	}
	return highest
}

// gapHalo returns a halo that spans the gaps between clean samples, beyond which a cut is not felt.
func gapHalo(noisy []*raster.Mask) int {
	d := highestDensity(noisy)
	switch {
	case d > 0.93:
		return 24
	case d > 0.75 || hasHole(noisy):
		return 12
	case d > 0.55:
		return 6
	}
	return 4
}

// hasHole reports whether any mask has a full square in a grid of 8x8, which impulses alone hardly ever make.
func hasHole(masks []*raster.Mask) bool {
	const lowBits, highBits = 0x0101010101010101, 0x8080808080808080
	for _, m := range masks {
		for y := 0; y+8 <= m.Height; y += 8 {
			for i := range m.Stride {
				var clean uint64
				for dy := range 8 {
					clean |= ^m.Bits[(y+dy)*m.Stride+i]
				}
				if (clean-lowBits)&^clean&highBits != 0 { // a byte of it is zero
					return true
				}
			}
		}
	}
	return false
}
