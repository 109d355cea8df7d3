package detail

import "image"

// Far from clean samples, detail is a guess, and a wrong guess is worse than a smooth fill.
// So where clean samples are scarce the estimate falls back towards its start.
const (
	// deep is the distance from clean pixels at which nothing but the start is left. Being less than Halo,
	// it keeps blocks that share a hole from disagreeing.
	deep = 14
	// shallow is the distance up to which all the detail is kept.
	shallow = 3
	// Distances count 3 for a step along a row or column, and 4 for a diagonal one.
	straight, diagonal = 3, 4
	depthSide          = regionSide + 2*deep
)

// depths is the distance from each pixel around a region to the nearest that is clean in any channel.
type depths [depthSide][depthSide]uint8

func (d *depths) measure(c *canvas, r image.Rectangle) {
	around := r.Inset(-deep)
	width, height := around.Dx(), around.Dy()
	for y := range height {
		for x := range width {
			unknown := uint32(1)
			for channel := range c.channels {
				unknown &= c.unknown.run(c.at(channel, around.Min.X+x, around.Min.Y+y), 1)
			}
			d[y][x] = uint8(unknown * deep * straight)
		}
	}
	relax := func(x, y, back int) {
		before := &d[y+back]
		d[y][x] = min(d[y][x], min(d[y][x+back], before[x])+straight, min(before[x-1], before[x+1])+diagonal)
	}
	for y := 1; y < height-1; y++ {
		for x := 1; x < width-1; x++ {
			relax(x, y, -1)
		}
	}
	for y := height - 2; y > 0; y-- {
		for x := width - 2; x > 0; x-- {
			relax(x, y, 1)
		}
	}
}

// share returns how much detail survives at a point of the region: all near clean pixels, and none when deep.
func (d *depths) share(p image.Point) float32 {
	depth := float32(d[deep+p.Y][deep+p.X]) / straight
	return min(max(deep-depth, 0)/(deep-shallow), 1)
}

// hasGap reports whether any pixel of r may be deeper than shallow, which takes a square of unknown pixels around it.
func hasGap(c *canvas, r image.Rectangle) bool {
	const radius, run = shallow * straight / diagonal, 24
	for y := r.Min.Y; y < r.Max.Y; y++ {
		for x := r.Min.X; x < r.Max.X; x += run - 2*radius {
			columns := uint32(1<<run - 1)
			for channel := range c.channels {
				for dy := -radius; dy <= radius; dy++ {
					columns &= c.unknown.run(c.at(channel, x-radius, y+dy), run)
				}
			}
			for range 2 * radius {
				columns &= columns >> 1
			}
			if columns != 0 {
				return true
			}
		}
	}
	return false
}

// temper shrinks a region's change from the start, by its share and with depth.
func temper(c *canvas, r *region) {
	var depth depths
	if hasGap(c, r.Rectangle) {
		depth.measure(c, r.Rectangle)
	} else if r.share == 1 {
		return
	}
	for channel := range c.channels {
		for p, at := range c.flagged(channel, r.Rectangle, false) {
			c.pix[at] = c.start[at] + float32(r.share*depth.share(p.Sub(r.Min))*(c.pix[at]-c.start[at]))
		}
	}
}
