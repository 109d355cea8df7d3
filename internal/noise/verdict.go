package noise

import "math"

// verdict is what a census says about one level.
type verdict struct {
	density float64
	ceiling float64 // the highest density that the census does not refute
	// visible is the share of the plane that noise of this density would fill with witnesses.
	visible float64
	// witnesses are the sampled hits that only noise explains. With none, there is no noise.
	witnesses []hit
	// photographic says that many of them lie among varied mid-tones, where no drawing puts dots.
	photographic bool
	// bare says that hardly any lie among mid-tones at all.
	bare bool
	// drawn says that they keep to some rows, columns or parts of the image, as dotted lines do.
	drawn bool
	// backdrop says that the level is the background, however evenly it is spread.
	backdrop bool
}

// plenty is a number of witnesses that does not come about by accident.
const plenty = 24

// judge reads a census. If the level's samples are known to be independent, their company says nothing.
func (c *census) judge(independent bool, width, height int) verdict {
	// Flat and bare areas may be padding that was added after the noise, so varied ones speak first.
	p := c.lowest(func(t tone) bool { return t < flat })
	v := verdict{photographic: p.byTone[textured].hits >= plenty && c.speaksForAll(p)}
	if !v.photographic {
		p = c.lowest(func(tone) bool { return true })
	}
	v.density, v.ceiling = p.density, p.ceiling
	if !v.photographic && !independent && !c.agrees(c.loneliest(p.density), p.density) {
		return v
	}
	v.visible = p.density * c.witnessShare(ranks)
	amongMidTones, dots := 0, 0
	for _, h := range c.witnesses {
		if p.member[h.rank][h.tone] {
			v.witnesses = append(v.witnesses, h)
			amongMidTones += int(bit(h.tone != bare))
		} else if h.rank < remoteRanks+ringSteps {
			dots++
		}
	}
	v.bare = 8*amongMidTones < len(v.witnesses)
	// Where the scene has dots of its own, a few that stray from the rest prove nothing.
	few := len(v.witnesses) < min(2*plenty, 2*dots)
	v.drawn = !v.photographic && v.density < 0.02 && (few || c.drawn(v.witnesses, width, height))
	return v
}

// speaksForAll reports whether a pool is more than a corner of the plane, such as the rims of stars.
func (c *census) speaksForAll(p *pool) bool {
	return c.samples(p.all) >= min(0.04, 0.2*(1-2*p.density))*c.total.area && c.total.count >= 0.15*p.density*c.total.area
}

// loneliest returns how many ranks, from the lowest, it takes to hold a few samples of witness
// tones, among which noise of the given density would show.
func (c *census) loneliest(density float64) int {
	var all tally
	for r := range c.table {
		for _, t := range c.table[r][textured:] {
			all.add(t)
		}
		// Sparse noise must show away from all else, where no text has its dots.
		if all.hits+all.misses >= 16 && c.samples(all)*density >= 5 || r+1 == remoteRanks && density < 0.01 {
			return r + 1
		}
	}
	return ranks
}

// agrees reports whether the first ranks have hits at about the given density. The dots of a dither
// or a screen keep apart, so they are far commoner alone than in company; the dot of an i is never alone.
func (c *census) agrees(first int, density float64) bool {
	hits := 0.0
	for t := textured; t < tones; t++ {
		var all tally
		for r := range first {
			all.add(c.table[r][t])
		}
		if low, _ := c.interval(all, first-1, 3); low <= 1.5*density {
			hits += all.hits
		}
	}
	return hits >= 2
}

// drawn reports whether hits share rows or columns, or crowd together, far more than chance has it.
func (c *census) drawn(hits []hit, width, height int) bool {
	const parts = 6
	columns, rows, regions := map[int]int{}, map[int]int{}, map[int]int{}
	var inColumn, inRow, inRegion float64
	for _, h := range hits {
		region := h.y*parts/height*parts + h.x*parts/width
		inColumn, inRow, inRegion = inColumn+float64(columns[h.x]), inRow+float64(rows[h.y]), inRegion+float64(regions[region])
		columns[h.x]++
		rows[h.y]++
		regions[region]++
	}
	pairs := float64(len(hits)*(len(hits)-1)) / 2
	crowded := func(seen, places float64) bool {
		// Hits show only where the scene lets them, which may be a small part of it.
		chance := pairs / places / max(c.witnessShare(remoteRanks+ringSteps), 1/places)
		return seen > 1.5*chance+4*math.Sqrt(chance)+2
	}
	return crowded(inColumn, float64(width)) || crowded(inRegion, float64(min(parts, width)*min(parts, height))) ||
		crowded(inRow, float64(c.rows))
}

// witnessShare is the share of the plane where a hit would be a witness, of one of the first ranks.
func (c *census) witnessShare(first int) float64 {
	var witness, all float64
	for r := range c.table {
		for t, seen := range c.table[r] {
			all += c.samples(seen)
			if tone(t).witness() && r < first {
				witness += c.samples(seen)
			}
		}
	}
	return witness / all
}
