package detail

import (
	"image"
	"slices"

	"sprestore/internal/raster"
	"sprestore/internal/tile"
)

// tally sums up the predictions of one sample in a pass. Each weighs its place in the patch over its variance.
type tally struct{ places, weight, residual, square float32 }

// predictor predicts the samples of similar patches from one another. It is one goroutine's scratch memory.
type predictor struct {
	group
	*revision
	// These interleave the lanes of leaveOut.
	residuals, variances, own, scratch []float32
	distances                          []float32
	energies                           [lanes]float32
}

// predict fills the tallies from the patches on a grid that moves with each pass.
func (r *revision) predict(rec *recipe, done int) {
	// Opponent components have little in common but their similar patches.
	views := make([]canvas, r.joint)
	for i := range views {
		views[i] = *r.canvas
		views[i].channels, views[i].pix = r.channels/r.joint, r.pix[i*r.plane:]
	}
	sh, squares := newShape(rec, &views[0], done), r.squares()
	// A group reaches into the regions next to its own, so only those that are two apart run at once.
	for turn := range 4 {
		tile.Each(squares.Len(), func(i int) {
			square := squares.At(i).Core
			if square.Min.Div(regionSide).Mod(image.Rect(0, 0, 2, 2)) != image.Pt(turn%2, turn/2) {
				return
			}
			p, ok := r.predictors.Get().(*predictor)
			if !ok {
				p = &predictor{revision: r}
			}
			defer r.predictors.Put(p)
			p.reset(&views[0], sh)
			for at := range sh.corners(r.canvas, square, square.Min.X > 0, square.Min.Y > 0) {
				p.predictAround(views, at)
			}
		})
	}
}

// predictAround predicts the patch at the given place and those most like it, if it holds a suspect.
func (p *predictor) predictAround(views []canvas, at int) {
	g := &p.group
	if !slices.ContainsFunc(g.samples, func(offset int32) bool {
		v := &p.verdicts[at+int(offset)]
		return v.open && v.trust < leastClean
	}) {
		return
	}
	g.members = g.search.nearest(g.members[:0], &views[0], g.shape, at)
	p.nearestFirst()
	g.weigh()
	for i := range views {
		g.canvas = &views[i]
		g.fit()
		p.leaveOut(i * p.plane)
	}
}

// nearestFirst moves a member for each lane to the front: the patch itself, and those most like it.
func (p *predictor) nearestFirst() {
	members := p.group.members
	p.distances = p.distances[:0]
	for _, m := range members {
		p.distances = append(p.distances, m.distance)
	}
	farthest, front := raster.Nth(p.distances, lanes), 0
	for i, m := range members {
		members[i], members[front] = members[front], m
		front += raster.Bit(m.distance < farthest)
	}
}

// leaveOut adds the predictions for the nearest members to the tallies, in the channel that starts at the given place.
func (p *predictor) leaveOut(channel int) {
	g := &p.group
	n, mean := roundUp(g.size, leaveOutRows), g.mean()
	p.residuals, p.variances, p.own = sized(p.residuals, n*lanes), sized(p.variances, n*lanes), sized(p.own, n*lanes)
	p.scratch = sized(p.scratch, leaveOutWork(n))
	residuals, variances, own := p.residuals, p.variances, p.own
	for i := g.size * lanes; i < n*lanes; i++ {
		residuals[i], variances[i], own[i] = 0, 1, 0
	}
	var trusted [lanes]float32
	for lane, m := range g.members[:lanes] {
		// The member is taken out of the mean and the covariance, or it would predict itself.
		fromMean, fromCovariance := sqrt(m.weight)/(1-m.weight), 1/sqrt(1-m.weight)
		deviation, readings, verdicts, sum := g.row(g.padded+lane), p.readings[channel+m.at:], p.verdicts[m.at:], float32(0)
		for j, offset := range g.samples {
			i, seen := j*lanes+lane, readings[offset]
			residuals[i], variances[i], own[i] = seen.value-mean[j]+float32(fromMean*deviation[j]), seen.variance, fromCovariance*deviation[j]
			sum += verdicts[offset].trust
		}
		trusted[lane] = sum
	}
	active().leaveOut(residuals, variances, &p.energies, p.scratch, own, g.table, g.taper[:cap(g.taper)], g.padded)
	for lane, m := range g.members[:lanes] {
		readings, tallies := p.readings[channel+m.at:], p.tallies[channel+m.at:]
		energy, freedom := p.energies[lane], trusted[lane]+priorSamples
		for j, offset := range g.samples {
			residual, whole, t := residuals[j*lanes+lane], variances[j*lanes+lane], &tallies[offset]
			// The variance is scaled by how well the Gaussian explains the patch's other samples.
			square := float32(residual * residual)
			others := max(float32(energy*whole)-square, 0) + float32(priorSamples*whole)
			weight := float32(g.window[j] * freedom * whole / ((max(whole-readings[offset].variance, 0) + quiet) * others))
			t.places += g.window[j]
			t.weight += weight
			t.residual += float32(weight * residual)
			t.square += float32(weight * square)
		}
	}
}
