package frames

import (
	"image"

	"sprestore/internal/raster"
)

// Predict returns a functional.Anchor's targets and weights for the samples of a plane that wanted flags, or for all if it is nil.
// The weights follow how much better the neighbours predict the readings nearby than the frame does alone.
// Each reading is left out of the level of its own prediction.
func (a *Alignment) Predict(plane int, wanted *raster.Mask) (target, weight *raster.Grid[float32]) {
	own, k, blurs, beat := &a.own.planes[plane], active(), blursFor(a.own.unknown[plane].Density()), float32(chancePar)
	light := a.own.unknown[plane].Density() <= lightNoise
	if a.Related() != nil {
		beat = par
	}
	target, weight = a.blended(wanted, func(p *predictor, sums *blend, at int, corner image.Point) {
		p.load(own, corner)
		// Under light noise, two neighbours that match to within a few grey levels leave nothing for the others to add.
		for i, exact := 0, 0; i < len(a.links) && exact < 2; i++ {
			l := &a.links[i]
			m := l.moves[at]
			p.hear(l, plane, corner, m.vector, blurs)
			exact += raster.Bit(light && m.cost < leastCost)
			// Heavy noise makes a patch that stands still seem to tremble.
			if !light && m.still && m.vector != (vector{}) {
				p.hear(l, plane, corner, vector{}, blurs)
			}
		}
		k.count(&p.trial, &p.ballot, halfSupport)
		gain := p.advantage(blurs)
		sums.add(corner, &p.ballot.weight, &p.guess, &p.support, pullRate*max(gain-beat, 0), &p.spare)
	})
	a.fillHoles(plane, target, weight)
	return target, weight
}
