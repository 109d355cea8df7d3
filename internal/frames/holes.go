package frames

import (
	"math"
	"slices"

	"sprestore/internal/raster"
)

// holesIn returns the parts of a mask that are too wide for scattered noise of its density to make, or nil if there are none.
func holesIn(unknown *raster.Mask) *raster.Mask {
	radius, d := 2, unknown.Density()
	for radius < side/2 && math.Pow(d, float64((2*radius+1)*(2*radius+1))) > holeChance {
		radius++
	}
	if cores := unknown.Erode(radius); cores.Count() > 0 {
		return cores.Dilate(radius)
	}
	return nil
}

// fillHoles sets the anchor where a hole leaves no readings to judge the neighbours by. They are judged on its rim.
func (a *Alignment) fillHoles(plane int, target, weight *raster.Grid[float32]) {
	holes := holesIn(a.own.unknown[plane])
	if holes == nil {
		return
	}
	blind := make([]bool, a.grid.columns*a.grid.rows)
	for at := range blind {
		r := inside(holes, a.grid.cornerAt(at))
		blind[at] = float64(holes.CountIn(r)) > blindShare*float64(r.Dx()*r.Dy())
	}
	b := a.patched(func(_ *link, at int) bool { return blind[at] })
	values, supports := b.warp(slices.DeleteFunc(b.links, func(l link) bool { return !l.related }), plane, holes, true)
	for y := range holes.Height {
		for x := range holes.Columns(y) {
			if support := supports.Row(y)[x]; support > 0 {
				target.Row(y)[x], weight.Row(y)[x] = values.Row(y)[x], holePull*support*support
			}
		}
	}
}
