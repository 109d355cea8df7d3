package detail

import (
	"sync"

	"sprestore/internal/tile"
)

// blend is the weighted sum of overlapping estimates, laid out as the canvas is.
type blend struct{ total, weight []float32 }

// patches is the last stage: passes that restore each patch from a group of those like it.
type patches struct {
	blend
	groups sync.Pool
}

// pass improves the estimate in the regions whose recipes have more passes than the given number, which are done.
func (p *patches) pass(c *canvas, regions []region, done int) {
	p.total, p.weight = sized(p.total, len(c.pix)), sized(p.weight, len(c.pix))
	var (
		busy []*region
		// A group reaches into the regions next to its own, so only those that are two apart run at once.
		turns [4][]*region
	)
	for i := range regions {
		if r := &regions[i]; done < r.passes {
			turn := r.Min.X/regionSide%2 + r.Min.Y/regionSide%2*2
			busy, turns[turn] = append(busy, r), append(turns[turn], r)
		}
	}
	clear(p.total)
	clear(p.weight)
	for _, turn := range turns {
		tile.Each(len(turn), func(i int) { p.estimate(c, turn[i], done) })
	}
	tile.Each(len(busy), func(i int) { p.update(c, busy[i], done) })
	c.mirror()
}

// estimate restores the groups of the patches that start in a region, on a grid that moves with each pass.
func (p *patches) estimate(c *canvas, r *region, done int) {
	g, ok := p.groups.Get().(*group)
	if !ok {
		g = new(group)
	}
	defer p.groups.Put(g)
	g.reset(c, r.shape)
	first := func(from, shift int) int {
		if shift %= r.step; from == 0 {
			return -shift
		}
		return roundUp(from+shift, r.step) - shift
	}
	for y := first(r.Min.Y, 2*done); y < r.Max.Y; y += r.step {
		for x := first(r.Min.X, 3*done); x < r.Max.X; x += r.step {
			g.restore(c.at(0, x, y), &p.blend)
		}
	}
}

func (p *patches) update(c *canvas, r *region, done int) {
	pace := r.pace
	if done == r.passes-1 {
		pace = r.lastPace
	}
	for channel := range c.channels {
		for _, at := range c.free(channel, r.Rectangle) {
			if weight := p.weight[at]; weight > 0 {
				v := c.pix[at] + float32(pace*(p.total[at]/weight-c.pix[at]))
				if c.grain > 0 && done < r.passes-1 && c.unknown.run(at, 1) == 0 {
					v += float32(tune.back * (c.start[at] - v))
				}
				c.pix[at] = bounded(v)
			}
		}
	}
}
