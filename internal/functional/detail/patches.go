package detail

import (
	"math/bits"
	"sync"

	"sprestore/internal/tile"
)

// returnRate is the share of the removed grain that goes back between passes, with the detail that it hides.
const returnRate = 0.1

// blend is the weighted sum of overlapping estimates, laid out as the canvas is.
type blend struct{ total, weight []float32 }

// patches is the last stage: passes that restore each patch from a group of those like it.
type patches struct {
	blend
	// average is the running mean of the passes' estimates. Their errors differ, so it is better than the last.
	average []float32
	// settled is the mean squared change of its unknown samples below which a patch gathers no group.
	settled float32
	groups  sync.Pool
}

// pass improves the estimate in the regions whose recipes have more passes than the given number, which are done.
func (p *patches) pass(c *canvas, regions []region, done int) {
	p.total, p.weight = sized(p.total, len(c.pix)), sized(p.weight, len(c.pix))
	var (
		busy []*region
		// A group reaches into the regions next to its own, so only those that are two apart run at once.
		turns  [4][]*region
		shapes = map[*recipe]*shape{}
	)
	for i := range regions {
		if r := &regions[i]; done < r.passes {
			turn := r.Min.X/regionSide%2 + r.Min.Y/regionSide%2*2
			busy, turns[turn] = append(busy, r), append(turns[turn], r)
			if shapes[r.recipe] == nil {
				shapes[r.recipe] = newShape(r.recipe, c, done)
			}
		}
	}
	if done == 0 {
		p.average = sized(p.average, len(c.pix))
	}
	p.settled = settledChange(c, p.total)
	clear(p.total)
	clear(p.weight)
	for _, turn := range turns {
		tile.Each(len(turn), func(i int) { p.estimate(c, turn[i], shapes[turn[i].recipe]) })
	}
	tile.Each(len(busy), func(i int) { p.update(c, busy[i], done) })
	c.mirror()
}

// settledChange compares the estimate with its start. It spoils scratch, which is as long as the canvas.
func settledChange(c *canvas, scratch []float32) float32 {
	if c.grain > 0 || c.others() > 0 {
		return 0 // groups then bring what the spectrum cannot
	}
	unknown := 0
	for _, flags := range c.unknown {
		unknown += bits.OnesCount8(flags)
	}
	active().mix(scratch, c.pix, c.start, 1, -1)
	return min(float32(inner(scratch, scratch)/float64(max(unknown, 1)))*settledShare, settledMost)
}

// estimate restores the groups of the patches that start in a region.
func (p *patches) estimate(c *canvas, r *region, sh *shape) {
	g, ok := p.groups.Get().(*group)
	if !ok {
		g = new(group)
	}
	defer p.groups.Put(g)
	g.reset(c, sh)
	settled := p.settled
	if r.rounds == 0 {
		settled = 0 // only the spectrum tells where there is detail
	}
	for at := range sh.corners(c, r.Rectangle, r.joinsLeft, r.joinsAbove) {
		if g.worthwhile(at, settled) {
			g.restore(at, &p.blend)
		}
	}
}

// update moves a region's estimate towards the blend, and after its last pass to the average.
func (p *patches) update(c *canvas, r *region, done int) {
	last := done == r.passes-1
	for channel := range c.channels {
		for point, at := range c.free(channel, r.Rectangle) {
			now := c.pix[at]
			if done == 0 {
				p.average[at] = now
			}
			next := now
			if p.weight[at] > 0 {
				next = p.total[at] / p.weight[at]
			}
			next = c.anchored(channel, point, next)
			p.average[at] += float32(r.recency * (next - p.average[at]))
			switch {
			case c.grain > 0 && c.unknown.run(at, 1) == 0:
				if !last {
					next += float32(returnRate * (c.start[at] - next))
				}
			case last:
				next = p.average[at]
			default:
				next = now + float32(r.pace*(next-now))
			}
			c.pix[at] = r.bound(channel, next)
		}
	}
	if last && r.gaps {
		temper(c, r)
	}
}
