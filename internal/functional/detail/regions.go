package detail

import (
	"image"
	"math/bits"
)

const (
	// regionSide is more than groups reach past the two regions on either side of one, put together.
	regionSide = 64
	// gapCrowding is the crowding from which a region may have samples far from any clean one.
	gapCrowding = 0.5
)

// region is a square of the canvas that has something to restore, with the recipe for its noise.
type region struct {
	image.Rectangle
	*recipe
	// joinsLeft and joinsAbove are set if the neighbour there has the same recipe.
	joinsLeft, joinsAbove bool
	gaps                  bool
	// share is how much of the detail is kept.
	share float32
	// low and high are the range of each channel nearby. Keeping inside it stops ringing around flat areas.
	low, high [MaxChannels]float32
}

// survey appends the canvas's regions.
func survey(regions []region, c *canvas) []region {
	adapted, placed := map[*recipe]*recipe{}, map[image.Point]*recipe{}
	for y := 0; y < c.size.Y; y += regionSide {
		for x := 0; x < c.size.X; x += regionSide {
			square := image.Rect(x, y, x+regionSide, y+regionSide).Intersect(c.bounds())
			density, crowding := measure(c, square)
			if density == 0 && c.grain == 0 || density == 1 && allUnknown(c, square.Inset(-deep)) {
				continue
			}
			recipe := recipeFor(c.channels, density, crowding)
			if adapted[recipe] == nil {
				adapted[recipe] = recipe.withGrain(c.grain)
			}
			r := region{Rectangle: square, recipe: adapted[recipe], gaps: crowding > gapCrowding, share: 1}
			r.joinsLeft, r.joinsAbove = placed[image.Pt(x-regionSide, y)] == r.recipe, placed[image.Pt(x, y-regionSide)] == r.recipe
			r.findRange(c)
			regions, placed[r.Min] = append(regions, r), r.recipe
		}
	}
	return regions
}

func allUnknown(c *canvas, r image.Rectangle) bool {
	density, _ := measure(c, r)
	return density == 1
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
	if v > r.high[channel] {
		return r.high[channel]
	}
	if v >= r.low[channel] {
		return v
	}
	return r.low[channel]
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
