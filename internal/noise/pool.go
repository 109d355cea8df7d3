package noise

import "math"

// interval returns the rates that t allows in contexts up to a rank, within z deviations (Wilson's interval).
func (c *census) interval(t tally, rank int, z float64) (low, high float64) {
	heaviest := c.hitWeight
	if rank < remoteRanks+2*ringSteps { // no side touches
		heaviest = c.lonelyWeight
	}
	n, each := t.hits+t.misses, heaviest
	if t.hits > 0 {
		each = t.weight / t.hits
	}
	centre, half := t.hits+z*z/2, z*math.Sqrt(t.hits*t.misses/n+z*z/4)
	rate := func(hits, weight float64) float64 { return weight / (weight + max(0, n+z*z-hits)*c.missWeight) }
	// The hits that chance may have withheld could be of the heavier stratum.
	fewest, most := max(0, centre-half), centre+half
	return rate(fewest, fewest*each), rate(most, t.weight+(most-t.hits)*heaviest)
}

// pool is the contexts that share the lowest rate.
type pool struct {
	density float64
	ceiling float64 // the highest density that every context allows
	member  [ranks][tones]bool
	byTone  [tones]tally
	all     tally
}

// lowest pools the contexts, among those of the admitted tones, that are not clearly above the rest.
func (c *census) lowest(admit func(tone) bool) *pool {
	var floors [ranks][tones]float64
	limit := 1.0
	for r := range c.table {
		for t, seen := range c.table[r] {
			floors[r][t] = math.Inf(1)
			if seen.hits+seen.misses > 0 && admit(tone(t)) {
				floors[r][t], _ = c.interval(seen, r, 2)
				_, ceiling := c.interval(seen, r, 3.5)
				limit = min(limit, ceiling)
			}
		}
	}
	p := c.below(&floors, limit)
	for range 2 {
		p = c.below(&floors, min(limit, p.density))
	}
	p.ceiling = limit
	return p
}

func (c *census) below(floors *[ranks][tones]float64, limit float64) *pool {
	p := &pool{}
	var all tally
	for r := range c.table {
		for t, seen := range c.table[r] {
			if floors[r][t] <= limit {
				p.member[r][t] = true
				p.byTone[t].add(seen)
				all.add(seen)
			}
		}
	}
	p.density, p.all = all.weight/max(1, c.samples(all)), all
	return p
}
