package detail

import (
	"iter"
	"math/bits"
	"slices"
)

// group fits a Gaussian to similar patches, and estimates each of them as its conditional mean given the
// patch's own clean samples. It is one goroutine's scratch memory.
type group struct {
	*shape
	canvas *canvas
	search search
	// variance is that of a clean sample about its true value.
	variance float32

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

var nobody = [lanes]int32{absent, absent, absent, absent, absent, absent, absent, absent, absent, absent, absent, absent, absent, absent, absent, absent}

const (
	// extraTerms are the mean and the member's own deviation.
	extraTerms = 2
	// maxLeverage bounds a correction that is exact only without the taper.
	maxLeverage = 0.7
	// priorSamples steadies the belief in a patch that has few clean samples.
	priorSamples = 4
)

func (g *group) reset(c *canvas, sh *shape) {
	g.canvas, g.shape, g.variance = c, sh, sh.noise
	if c.grain > 0 {
		g.variance = max(tune.grainNoise*float32(c.grain*c.grain), min(sh.noise, 1))
	}
	g.table = sized(g.table, (sh.padded+sh.members+2)*sh.padded)
	g.gains, g.patch, g.mass = sized(g.gains, len(sh.rows)*lanes), sized(g.patch, sh.padded+lanes), sized(g.mass, sh.padded)
	clear(g.gains)
	terms := (extraTerms + sh.size) * lanes
	g.offsets, g.columns, g.factors = resized(g.offsets, terms), resized(g.columns, terms), sized(g.factors, terms)
	g.members, g.flags = resized(g.members, sh.members), resized(g.flags, sh.members*sh.words)
}

func (g *group) row(i int) []float32 { return g.table[i*g.padded:][:g.padded] }
func (g *group) mean() []float32     { return g.row(g.padded + len(g.members)) }

// wanted reports whether a patch with this many clean samples has something to restore, and something to restore it from.
func (g *group) wanted(known int) bool {
	return known > 0 && (known < g.size || g.canvas.grain > 0)
}

// restore adds the estimates of the patch at the given place, and of those like it, to the blend.
func (g *group) restore(at int, b *blend) {
	if !g.wanted(g.flagKnown(g.flags[:g.words], at)) {
		return
	}
	g.found = g.search.nearest(g.found[:0], g.canvas, g.shape, at)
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

// weigh gives the members weights that fall with their distance and sum to 1.
func (g *group) weigh() {
	var nearest, sum, total float32
	for _, m := range g.members {
		if sum += m.distance; nearest == 0 || m.distance > 0 && m.distance < nearest {
			nearest = m.distance
		}
	}
	rate := tune.softness * float32(len(g.members)) / (4 * sum)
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

// flagKnown finds the clean samples of the patch at the given place, and counts them. Each word takes
// as many whole rows as fit, so that walking the flags seldom mispredicts a loop's end.
func (g *group) flagKnown(words []uint64, at int) (count int) {
	unknown, side, rows := g.canvas.unknown, g.side, g.rows
	for i := range words {
		var word uint64
		n := min(g.wordRows, len(rows))
		for r, row := range rows[:n] {
			word |= uint64(unknown.run(at+int(row), side)) << (r * side & 63)
		}
		words[i], rows = ^word&(1<<(n*side)-1), rows[n:]
		count += bits.OnesCount64(words[i])
	}
	return count
}

// known yields a member's clean samples.
func (g *group) known(m *member) iter.Seq[int] {
	return func(yield func(int) bool) {
		for i, word := range g.flags[m.flags:][:g.words] {
			for first := i * g.wordRows * g.side; word != 0; word &= word - 1 {
				if !yield(first + bits.TrailingZeros64(word)) {
					return
				}
			}
		}
	}
}

// sortByKnown orders the members by their number of clean samples. A batch costs as much as its
// largest system, so like sizes should go together.
func (g *group) sortByKnown() {
	places := g.columns[:g.size+2]
	clear(places)
	for i := range g.found {
		m := &g.found[i]
		m.flags = i * g.words
		m.known = g.flagKnown(g.flags[m.flags:][:g.words], m.at)
		places[m.known+1]++
	}
	var sum int32
	for i, n := range places {
		sum += n
		places[i] = sum
	}
	for _, m := range g.found {
		g.members[places[m.known]] = m
		places[m.known]++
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
			g.gains[r*lanes+x] = g.window[i] / sqrt(g.table[i*g.padded+i]+tune.calm)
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
		*(*[lanes]int32)(rows[i*lanes:]), *(*[lanes]int32)(columns[i*lanes:]) = nobody, nobody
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
		own := min(float32(g.energy[lane]*m.weight)*purity(c.grain), maxLeverage)
		g.offsets[lane], g.factors[lane] = int32((g.padded+len(g.members))*g.padded), 1-own
		g.offsets[lanes+lane], g.factors[lanes+lane] = int32((g.padded+first+lane)*g.padded), -own/sqrt(m.weight)
		k.combine(g.patch[:g.padded], g.table, g.offsets[lane:(extraTerms+m.known)*lanes], g.factors[lane:], lanes)
		// The better the Gaussian explains the clean samples, the more its estimate counts.
		belief := (float32(m.known) + priorSamples) / (g.energy[lane] + priorSamples)
		k.spread(b.total[m.at:], b.weight[m.at:], g.patch, g.gains, g.rows, g.side, belief/(1-own), belief)
	}
}
