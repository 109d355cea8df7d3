package detail

import (
	"image"
	"math/bits"
)

// regionSide is at least the width that a group writes to beyond its region: the search's span and a row of lanes.
const regionSide = span + lanes

// region is a square of the canvas that has something to restore, with the recipe for its noise.
type region struct {
	image.Rectangle
	*shape
	share     float32
	gaps      bool
	low, high [MaxChannels]float32
}

// survey appends the regions that touch the part r of the canvas.
func survey(regions []region, c *canvas, r image.Rectangle) []region {
	shapes := map[*recipe]*shape{}
	for y := 0; y < c.size.Y; y += regionSide {
		for x := 0; x < c.size.X; x += regionSide {
			square := image.Rect(x, y, x+regionSide, y+regionSide).Intersect(image.Rectangle{Max: c.size})
			if !square.Overlaps(r) {
				continue
			}
			density, crowding := measure(c, square)
			if density == 0 && c.grain == 0 {
				continue
			}
			if density == 1 {
				if around, _ := measure(c, square.Inset(-deep)); around == 1 {
					continue
				}
			}
			recipe := recipeFor(c.channels, density, crowding)
			if shapes[recipe] == nil {
				shapes[recipe] = newShape(recipe.withGrain(c.grain), c)
			}
			r := region{Rectangle: square, shape: shapes[recipe], share: 1, gaps: crowding > 0.5}
			r.findRange(c)
			regions = append(regions, r)
		}
	}
	return regions
}

func (r *region) findRange(c *canvas) {
	around := r.Inset(-8)
	for channel := range c.channels {
		low, high := float32(limit), float32(-limit)
		for y := around.Min.Y; y < around.Max.Y; y++ {
			for _, v := range c.pix[c.at(channel, around.Min.X, y):][:around.Dx()] {
				if v < low {
					low = v
				}
				if v > high {
					high = v
				}
			}
		}
		r.low[channel], r.high[channel] = low, high
	}
}

func (r *region) bound(channel int, v float32) float32 {
	return min(max(v, r.low[channel]), r.high[channel])
}

// measure returns the share of the samples in r that are unknown, and the share of an unknown sample's
// neighbours that are. The two are the same for scattered impulses; scratches and holes raise the second.
func measure(c *canvas, r image.Rectangle) (density, crowding float32) {
	const radius, side = 3, 7
	unknown, neighbours := 0, 0
	for channel := range c.channels {
		for _, at := range c.flagged(channel, r, false) {
			unknown++
			for dy := -radius; dy <= radius; dy++ {
				neighbours += bits.OnesCount32(c.unknown.run(at+dy*c.stride-radius, side))
			}
		}
	}
	return float32(unknown) / float32(c.channels*r.Dx()*r.Dy()), float32(neighbours-unknown) / float32(max(unknown, 1)*(side*side-1))
}
