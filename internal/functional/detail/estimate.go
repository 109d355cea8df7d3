package detail

const (
	// maxLeverage bounds a correction that is exact only without the taper.
	maxLeverage = 0.73
	// priorSamples steadies the belief in a patch that has few clean samples.
	priorSamples = 4
)

// estimate adds the members from first on to the blend, each as its conditional mean. There are two ways to the same
// numbers: a system in the covariance of a patch's clean samples, or one in the precision of its unknown samples.
// The second needs the inverse of the covariance, but is far smaller where the noise is sparse.
func (g *group) estimate(first int, b *blend) {
	right := g.padded
	if g.canvas.grain > 0 {
		right = g.findResiduals(first)
	}
	if g.sparse {
		g.findPulls(first, right)
	}
	for last := len(g.members); last > first; last -= lanes {
		from := max(first, last-lanes)
		g.solveBatch(from, last, right)
		for i := from; i < last; i++ {
			if g.sparse {
				g.fromPrecision(i, i-from, g.row(right+i), b)
			} else {
				g.fromCovariance(i, i-from, b)
			}
		}
	}
}

// findResiduals is for grainy samples, which the estimate has moved away from. It tabulates them as fit
// does the estimate, and returns the first member's row.
func (g *group) findResiduals(first int) int {
	k, residuals := active(), g.padded+len(g.members)+1
	for i, m := range g.members[first:] {
		row, root := g.row(residuals+first+i), sqrt(m.weight)
		g.packRow(residuals+first+i, g.canvas.start[m.at:])
		k.mix(row, row, g.mean(), root, -root)
	}
	return residuals
}

// pulls is the row of the table with the first member's residual times the precision.
func (g *group) pulls() int { return g.padded + 2*len(g.members) + 1 }

// findPulls turns the covariance into the precision of the observed samples, and applies that to the residuals.
func (g *group) findPulls(first, residuals int) {
	k, precision, trace := active(), g.table[:g.size*g.padded], float32(0)
	for i := range g.size {
		precision[i*g.padded+i] += g.variance
		trace += precision[i*g.padded+i]
	}
	g.leastPrecision = 1 / trace
	k.invert(g.table, g.patch, g.size, g.padded, g.variance)
	k.mix(precision, precision, precision, -1, 0)
	n := roundUp(len(g.members)-first, productRows)
	k.product(g.table[(g.pulls()+first)*g.padded:], g.padded, g.table[(residuals+first)*g.padded:], g.padded, 1, precision, n, g.size, g.padded)
}

// solveBatch solves for members [first, last), one in each lane.
func (g *group) solveBatch(first, last, right int) {
	noise, floor, most := g.variance, g.variance, 1
	if g.sparse {
		right, noise, floor = g.pulls(), 0, g.leastPrecision
	}
	g.batch = batch{}
	for lane, m := range g.members[first:last] {
		g.batch.list[lane], g.batch.count[lane], g.batch.right[lane] = m.list, m.listed, int32((right+first+lane)*g.padded)
		most = max(most, int(m.listed))
	}
	n := roundUp(most, tileSide)
	g.work = sized(g.work, solveWork(n))
	active().solve(g.factors[:n*lanes], &g.energy, g.work, g.table, g.padded, g.picks, &g.batch, noise, floor)
}

// judge takes a member's weight times the squared Mahalanobis distance of its clean samples.
//
// A member is part of the covariance, which would draw it back to its last estimate. Sherman and Morrison's formula
// takes it out again, and own is its leverage. The better the Gaussian explains the clean samples, the more the belief in it.
func (g *group) judge(m *member, known int32, energy float32) (own, belief float32) {
	return min(energy*g.discount/(1-m.weight), maxLeverage), (float32(known) + priorSamples) / (energy/m.weight + priorSamples)
}

// begin sets the patch to the terms of member i's estimate that come from leaving it out.
// It returns what the finished patch must be divided by.
func (g *group) begin(i int, own float32) (scale float32) {
	scale = (1 - own) * sqrt(g.members[i].weight)
	active().mix(g.patch[:g.padded], g.mean(), g.row(g.padded+i), scale, -own)
	return scale
}

func (g *group) fromCovariance(i, lane int, b *blend) {
	k, m := active(), &g.members[i]
	own, belief := g.judge(m, m.listed, g.energy[lane])
	scale := g.begin(i, own)
	k.combine(g.patch[:g.padded], g.table, g.padded, g.listOf(m), g.factors[lane:], lanes)
	k.spread(b.total[m.at:], b.weight[m.at:], g.patch, g.gains, g.rows, g.width, belief/scale, belief)
}

// fromPrecision has in its lane how far the member's unknown samples are from their conditional mean.
func (g *group) fromPrecision(i, lane int, residual []float32, b *blend) {
	k, m, pull, excess := active(), &g.members[i], g.row(g.pulls()+i), g.factors[lane:]
	k.dot(&g.sums, residual, pull)
	own, belief := g.judge(m, int32(g.size)-m.listed, max(addLanes(&g.sums)-g.energy[lane], 0))
	if g.canvas.grain == 0 {
		// Only the unknown samples are needed, and the member's own deviation cancels from them.
		pix, total, weight, unit := g.canvas.pix[m.at:], b.total[m.at:], b.weight[m.at:], 1/float32((1-own)*sqrt(m.weight))
		for n, j := range g.listOf(m) {
			at, gain := g.samples[j], float32(belief*g.gains[g.gainOf[j]])
			total[at] += float32(gain * (pix[at] - float32(unit*excess[n*lanes])))
			weight[at] += gain
		}
		return
	}
	// A clean sample yields to its pull, once the unknown ones have stopped pulling.
	scale, patch := g.begin(i, own), g.patch[:g.padded]
	k.mix(patch, patch, residual, 1, 1)
	k.mix(patch, patch, pull, 1, -g.variance)
	for n, j := range g.listOf(m) {
		patch[j] -= excess[n*lanes]
		excess[n*lanes] *= g.variance
	}
	k.combine(patch, g.table, g.padded, g.listOf(m), excess, lanes)
	k.spread(b.total[m.at:], b.weight[m.at:], g.patch, g.gains, g.rows, g.width, belief/scale, belief)
}

func addLanes(v *[lanes]float32) float32 {
	four := func(i int) float32 { return (v[i] + v[i+1]) + (v[i+2] + v[i+3]) }
	return (four(0) + four(4)) + (four(8) + four(12))
}
