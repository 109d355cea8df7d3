package detail

import (
	"cmp"
	"math/bits"
	"slices"
)

// group fits a Gaussian to similar patches, and estimates each of them as its conditional mean given the
// patch's own clean samples. It is one goroutine's scratch memory.
type group struct {
	*shape
	canvas *canvas
	search search

	members []member
	known   []int32
	// table holds rows of padded floats: the covariance, each member's deviation times the root of its weight, and the mean.
	table []float32
	// gains weighs each sample of an estimate, as spread takes them.
	gains, patch, mass []float32

	// These interleave the lanes of a batch of members. Their first rows are for the terms that are not solved for.
	offsets, columns []int32
	factors, work    []float32
	energy           [lanes]float32
}

// extraTerms are the mean and the member's own deviation.
const extraTerms = 2

func (g *group) reset(c *canvas, sh *shape) {
	g.canvas, g.shape = c, sh
	g.table = sized(g.table, (sh.padded+sh.members+2)*sh.padded)
	g.gains, g.patch, g.mass = sized(g.gains, len(sh.rows)*lanes), sized(g.patch, sh.padded+lanes), sized(g.mass, sh.padded)
	clear(g.gains)
	terms := (extraTerms + sh.size) * lanes
	g.offsets, g.columns = slices.Grow(g.offsets[:0], terms)[:terms], slices.Grow(g.columns[:0], terms)[:terms]
	g.factors, g.known = sized(g.factors, terms), slices.Grow(g.known[:0], sh.members*sh.size)
}

func (g *group) row(i int) []float32 { return g.table[i*g.padded:][:g.padded] }
func (g *group) mean() []float32     { return g.row(g.padded + len(g.members)) }

// wanted reports whether a patch with this many clean samples has something to restore, and something to restore it from.
func (g *group) wanted(known int) bool {
	return known > 0 && (known < g.size || g.canvas.grain > 0)
}

// restore adds the estimates of the patch at the given place, and of those like it, to the blend.
func (g *group) restore(at int, b *blend) {
	unknown := 0
	for _, row := range g.rows {
		unknown += bits.OnesCount32(g.canvas.unknown.run(at+int(row), g.side))
	}
	if !g.wanted(g.size - unknown) {
		return
	}
	g.members = g.search.nearest(g.members[:0], g.canvas, g.shape, at)
	g.weigh()
	g.listKnown()
	// A batch costs as much as its largest system, so like sizes go together.
	slices.SortStableFunc(g.members, func(a, b member) int { return cmp.Compare(len(a.known), len(b.known)) })
	g.fit()
	first := slices.IndexFunc(g.members, func(m member) bool { return g.wanted(len(m.known)) })
	last := len(g.members)
	for !g.wanted(len(g.members[last-1].known)) {
		last--
	}
	for ; last > first; last -= lanes {
		g.estimate(max(first, last-lanes), last, b)
	}
}

// weigh gives the members weights that fall with their distance and sum to 1.
func (g *group) weigh() {
	var nearest, sum, total float32
	for _, m := range g.members {
		if sum += m.distance; nearest == 0 || m.distance > 0 && m.distance < nearest {
			nearest = m.distance
		}
	}
	rate := g.softness * float32(len(g.members)) / (4 * sum)
	for i := range g.members {
		m := &g.members[i]
		v := 1 + float32(rate*max(m.distance, nearest))
		v *= v
		m.weight = 1 / (v * v)
		total += m.weight
	}
	for i := range g.members {
		g.members[i].weight /= total
	}
}

func (g *group) listKnown() {
	known, whole := g.known[:0], uint32(1)<<g.side-1
	for i := range g.members {
		m, first := &g.members[i], len(known)
		for r, row := range g.rows {
			for run := g.canvas.unknown.run(m.at+int(row), g.side) ^ whole; run != 0; run &= run - 1 {
				known = append(known, int32(r*g.side+bits.TrailingZeros32(run)))
			}
		}
		m.known = known[first:]
	}
}

// fit fills the table and the gains.
func (g *group) fit() {
	k, n := active(), len(g.members)
	for i, m := range g.members {
		k.pack(g.table[(g.padded+i)*g.padded:], g.canvas.pix[m.at:], g.rows, g.side)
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
			g.gains[r*lanes+x] = g.window[i] / sqrt(g.table[i*g.padded+i]+g.calm)
		}
	}
}

// favourKnown counts clean samples again in the mean: the others are only estimates.
func (g *group) favourKnown(mean []float32) {
	clear(g.mass)
	for i, m := range g.members {
		row, weight := g.row(g.padded+i), float32(g.meanTrust*m.weight)
		for _, j := range m.known {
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
	n := len(batch[len(batch)-1].known)
	rows, columns, x := g.offsets[extraTerms*lanes:][:n*lanes], g.columns[:n*lanes], g.factors[extraTerms*lanes:][:n*lanes]
	for i := range x {
		rows[i], columns[i], x[i] = absent, absent, 0
	}
	for lane, m := range batch {
		observed := c.start[m.at:]
		for i, j := range m.known {
			at := i*lanes + lane
			rows[at], columns[at], x[at] = j*int32(g.padded), j, observed[g.samples[j]]-mean[j]
		}
	}
	g.work = sized(g.work, solveWork(n))
	k.solve(x, &g.energy, g.work, g.table, rows, columns, g.noise+float32(tune.grainNoise*float32(c.grain*c.grain)))
	for lane, m := range batch {
		// A member is part of the covariance, which would draw it back to its last estimate.
		// Sherman and Morrison's formula takes it out again, and own is its leverage.
		own := min(g.energy[lane]*m.weight*g.loo, g.maxLeverage)
		g.offsets[lane], g.factors[lane] = int32((g.padded+len(g.members))*g.padded), 1-own
		g.offsets[lanes+lane], g.factors[lanes+lane] = int32((g.padded+first+lane)*g.padded), -own/sqrt(m.weight)
		k.combine(g.patch[:g.padded], g.table, g.offsets[lane:(extraTerms+len(m.known))*lanes], g.factors[lane:], lanes)
		// The better the Gaussian explains the clean samples, the more its estimate counts.
		belief := (float32(len(m.known)) + g.prior) / (g.energy[lane] + g.prior)
		k.spread(b.total[m.at:], b.weight[m.at:], g.patch, g.gains, g.rows, g.side, belief/(1-own), belief)
	}
}
