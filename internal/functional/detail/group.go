package detail

import "slices"

// group fits a Gaussian to similar patches, and estimates each of them as its conditional mean given the
// patch's own clean samples. It is one goroutine's scratch memory.
type group struct {
	*shape
	canvas *canvas
	search search
	// variance is that of a clean sample about its true value.
	variance float32
	// discount scales the leverage, whose formula takes the estimate to agree with the clean samples.
	discount float32

	// members is found, sorted.
	found, members []member
	flags          []uint64
	// table holds rows of padded floats: the covariance, each member's deviation times the root of its weight, and the mean.
	table []float32
	// gains weighs each sample of an estimate, as spread takes them.
	gains, patch, mass []float32

	// These interleave the lanes of a batch of members. Their first rows are for the terms that are not solved for.
	offsets, columns []int32
	factors, work    []float32
	energy           [lanes]float32
}

const (
	// extraTerms are the mean and the member's own deviation.
	extraTerms = 2
	// maxLeverage bounds a correction that is exact only without the taper.
	maxLeverage = 0.7
	// priorSamples steadies the belief in a patch that has few clean samples.
	priorSamples = 4
	// An estimate counts for less where the members vary, but variances below calm are all alike.
	calm = 8
	// grainAllowance overstates the grain a little, because the covariance has learnt some of it.
	grainAllowance = 1.1
)

func (g *group) reset(c *canvas, sh *shape) {
	g.canvas, g.shape, g.variance, g.discount = c, sh, sh.noise, 1
	if c.grain > 0 {
		g.variance = max(grainAllowance*float32(c.grain*c.grain), min(sh.noise, 1))
		g.discount = purity(c.grain) / 2
	}
	members := sh.members + c.others()*borrowed
	g.table = sized(g.table, (sh.padded+members+2)*sh.padded)
	g.gains, g.patch, g.mass = sized(g.gains, len(sh.rows)*lanes), sized(g.patch, sh.padded+lanes), sized(g.mass, sh.padded)
	clear(g.gains)
	terms := max(extraTerms+sh.size, members) * lanes
	g.offsets, g.columns, g.factors = resized(g.offsets, terms), resized(g.columns, terms), sized(g.factors, terms)
	g.members, g.flags = resized(g.members, members), resized(g.flags, members*sh.words)
}

func (g *group) row(i int) []float32 { return g.table[i*g.padded:][:g.padded] }
func (g *group) mean() []float32     { return g.row(g.padded + len(g.members)) }

// wanted reports whether a patch with this many clean samples has something to restore, and something to restore it from.
func (g *group) wanted(known int) bool {
	return known > 0 && (known < g.size || known == g.size && g.canvas.grain > 0)
}

// restore adds the estimates of the patch at the given place, and of those like it, to the blend.
func (g *group) restore(at int, b *blend) {
	if !g.wanted(g.flagKnown(g.flags[:g.words], at)) {
		return
	}
	g.found = g.search.nearest(g.found[:0], g.canvas, g.shape, at)
	g.found = g.search.borrow(g.found, g.canvas, g.shape, at)
	g.sortByKnown()
	g.weigh()
	g.fit()
	first := slices.IndexFunc(g.members, func(m member) bool { return g.wanted(m.known) })
	last := len(g.members)
	for !g.wanted(g.members[last-1].known) {
		last--
	}
	for ; last > first; last -= lanes {
		g.estimate(max(first, last-lanes), last, b)
	}
}

// fit fills the table and the gains.
func (g *group) fit() {
	k, n := active(), len(g.members)
	for i, m := range g.members {
		k.pack(g.table[(g.padded+i)*g.padded:], g.canvas.from(m.at), g.rows, g.side)
		clear(g.row(g.padded + i)[g.size:])
		g.offsets[i], g.factors[i] = int32((g.padded+i)*g.padded), m.weight
	}
	mean := g.mean()
	k.combine(mean, g.table, g.offsets[:n], g.factors, 1)
	if g.meanTrust > 0 {
		g.favourKnown(mean)
	}
	for i, m := range g.members {
		row, root := g.row(g.padded+i), sqrt(m.weight)
		k.mix(row, row, mean, root, -root)
	}
	height, deviations := roundUp(g.size, 8), g.table[g.padded*g.padded:]
	clear(g.table[:height*g.padded])
	k.product(g.table, g.padded, deviations, 1, g.padded, deviations, height, n, g.padded)
	k.times(g.table[:len(g.taper)], g.table, g.taper)
	for r := range g.rows {
		for x := range g.side {
			i := r*g.side + x
			g.gains[r*lanes+x] = g.window[i] / sqrt(g.table[i*g.padded+i]+calm)
		}
	}
}

// favourKnown counts clean samples again in the mean: the others are only estimates.
func (g *group) favourKnown(mean []float32) {
	clear(g.mass)
	for i, m := range g.members {
		row, weight := g.row(g.padded+i), float32(g.meanTrust*m.weight)
		for j := range g.known(&m) {
			mean[j] += float32(weight * row[j])
			g.mass[j] += weight
		}
	}
	for j, mass := range g.mass {
		mean[j] /= 1 + mass
	}
}

// estimate solves for members [first, last), one in each lane, and adds them to the blend.
func (g *group) estimate(first, last int, b *blend) {
	k, c, batch, mean := active(), g.canvas, g.members[first:last], g.mean()
	n := batch[len(batch)-1].known
	rows, columns, x := g.offsets[extraTerms*lanes:][:n*lanes], g.columns[:n*lanes], g.factors[extraTerms*lanes:][:n*lanes]
	for i := range n {
		*(*[lanes]int32)(rows[i*lanes:]), *(*[lanes]int32)(columns[i*lanes:]) = allAbsent, allAbsent
	}
	clear(x)
	samples, padded := g.samples, g.padded
	for lane := range batch {
		observed, at := c.start[batch[lane].at:], lane
		for j := range g.known(&batch[lane]) {
			rows[at], columns[at], x[at] = int32(j*padded), int32(j), observed[samples[j]]-mean[j]
			at += lanes
		}
	}
	g.work = sized(g.work, solveWork(n))
	k.solve(x, &g.energy, g.work, g.table, rows, columns, g.variance)
	for lane, m := range batch {
		// A member is part of the covariance, which would draw it back to its last estimate.
		// Sherman and Morrison's formula takes it out again, and own is its leverage.
		own := min(float32(g.energy[lane]*m.weight)*g.discount, maxLeverage)
		g.offsets[lane], g.factors[lane] = int32((g.padded+len(g.members))*g.padded), 1-own
		g.offsets[lanes+lane], g.factors[lanes+lane] = int32((g.padded+first+lane)*g.padded), -own/sqrt(m.weight)
		k.combine(g.patch[:g.padded], g.table, g.offsets[lane:(extraTerms+m.known)*lanes], g.factors[lane:], lanes)
		// The better the Gaussian explains the clean samples, the more its estimate counts.
		belief := (float32(m.known) + priorSamples) / (g.energy[lane] + priorSamples)
		k.spread(b.total[m.at:], b.weight[m.at:], g.patch, g.gains, g.rows, g.side, belief/(1-own), belief)
	}
}
