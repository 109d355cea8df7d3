package detail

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
	places         []int32
	byteRuns       *[256]byteRun
	// picks holds a list of samples for each member, and everyone counts the members.
	picks, everyone []uint16
	// table holds rows of padded floats: the covariance, each member's deviation times the root of its weight,
	// and the mean. Two more rows for each member are left to estimate.
	table []float32
	// gains weighs each sample of an estimate, as spread takes them.
	gains, patch, mass []float32

	batch batch
	// factors interleaves the solutions of a batch.
	factors, work  []float32
	energy, sums   [lanes]float32
	leastPrecision float32
}

const (
	// An estimate counts for less where the members vary, but variances below calm are all alike.
	calm = 8
	// grainAllowance overstates the grain a little, because the covariance has learnt some of it.
	grainAllowance = 1.1
	// cleanDiscount is a group's discount without grain, where only the taper makes the leverage inexact.
	cleanDiscount = 0.94
)

func (g *group) reset(c *canvas, sh *shape) {
	g.canvas, g.shape, g.byteRuns, g.variance, g.discount = c, sh, byteRuns(), sh.noise, cleanDiscount
	if c.grain > 0 {
		g.variance = max(grainAllowance*float32(c.grain*c.grain), min(sh.noise, 1))
		g.discount = purity(c.grain) / 2
	}
	members := sh.members + c.others()*borrowed
	g.table = sized(g.table, (sh.padded+3*members+1+productRows)*sh.padded)
	g.gains, g.patch, g.mass = sized(g.gains, len(sh.rows)*lanes), sized(g.patch, sh.padded+lanes), sized(g.mass, sh.padded)
	clear(g.gains)
	g.factors, g.places = sized(g.factors, max(roundUp(sh.size, tileSide)*lanes, members)), resized(g.places, sh.size+3)
	g.members, g.picks = resized(g.members, members), resized(g.picks, (members+1)*g.listLength())
	clear(g.picks) // solve reads past the end of a list
	for len(g.everyone) < members {
		g.everyone = append(g.everyone, uint16(len(g.everyone)))
	}
}

func (g *group) row(i int) []float32 { return g.table[i*g.padded:][:g.padded] }
func (g *group) mean() []float32     { return g.row(g.padded + len(g.members)) }

// worthwhile reports whether the patch at the given place is wanted, and has moved from its start by a mean square of
// at least settled. Where the earlier stages found no detail to add, a group finds next to none either.
func (g *group) worthwhile(at int, settled float32) bool {
	unknown := g.list(0, at, true)
	var change float32
	for _, j := range unknown {
		d := g.canvas.pix[at+int(g.samples[j])] - g.canvas.start[at+int(g.samples[j])]
		change += float32(d * d)
	}
	return g.wanted(g.size-len(unknown)) && change >= settled*float32(len(unknown))
}

// restore adds the estimates of a wanted patch, and of those like it, to the blend.
func (g *group) restore(at int, b *blend) {
	g.found = g.search.nearest(g.found[:0], g.canvas, g.shape, at)
	g.found = g.search.borrow(g.found, g.canvas, g.shape, at)
	first := g.sortBySystem()
	g.weigh()
	g.fit()
	g.estimate(first, b)
}

// packRow copies the patch that starts at pix to a row of the table. It spoils the start of the next row.
func (g *group) packRow(i int, pix []float32) {
	active().pack(g.table[i*g.padded:], pix, g.rows, g.width)
	if g.size < g.padded {
		clear(g.row(i)[g.size:])
	}
}

// fit fills the table and the gains.
func (g *group) fit() {
	k, n, deviations := active(), len(g.members), g.table[g.padded*g.padded:]
	for i, m := range g.members {
		g.packRow(g.padded+i, g.canvas.from(m.at))
		g.factors[i] = m.weight
	}
	mean := g.mean()
	clear(mean)
	k.combine(mean, deviations, g.padded, g.everyone[:n], g.factors, 1)
	if g.meanTrust > 0 {
		g.favourKnown(mean)
	}
	for i, m := range g.members {
		row, root := g.row(g.padded+i), sqrt(m.weight)
		k.mix(row, row, mean, root, -root)
	}
	k.product(g.table, g.padded, deviations, 1, g.padded, deviations, roundUp(g.size, productRows), n, g.padded)
	k.times(g.table[:len(g.taper)], g.table, g.taper)
	for i, at := range g.gainOf {
		g.gains[at] = g.window[i] / sqrt(g.table[i*g.padded+i]+calm)
	}
}

// favourKnown counts clean samples again in the mean: the others are only estimates.
func (g *group) favourKnown(mean []float32) {
	clear(g.mass)
	for i, m := range g.members {
		if g.isBorrowed(&m) {
			continue
		}
		row, weight := g.row(g.padded+i), float32(g.meanTrust*m.weight)
		for _, j := range g.list(len(g.members), m.at, false) {
			mean[j] += float32(weight * row[j])
			g.mass[j] += weight
		}
	}
	for j, mass := range g.mass {
		mean[j] /= 1 + mass
	}
}
