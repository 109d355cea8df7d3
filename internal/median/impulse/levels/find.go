package levels

import (
	"image"
	"slices"

	"sprestore/internal/raster"
	"sprestore/internal/scene"
	"sprestore/internal/stats"
	"sprestore/internal/tile"
)

// Side tells the high level from the low one.
type Side int

// The two sides, which index arrays.
const (
	Salt Side = iota
	Pepper
)

func (s Side) String() string { return [...]string{"salt", "pepper"}[s] }

func (s Side) opposite() Side { return 1 - s }

// channel is what was learnt about one plane.
type channel struct {
	tones
	// plane has a neutral tone in place of the samples that lie outside the scene.
	plane raster.Plane
	// values are those at which impulses of each side would lie, and inner says that some samples lie beyond one.
	values [2]float32
	inner  [2]bool

	// at flags the samples at each value, noise or not, and islands are some of them that stand apart. locate sets both.
	at      [2]*raster.Mask
	islands [2][]image.Rectangle
	// densities are those of the scattered noise, once they are mapped sample by sample.
	densities [2]*Density
}

func (c *channel) bounds() image.Rectangle { return image.Rectangle{Max: image.Pt(c.plane.Size())} }

// Levels are the values at which a picture's salt and pepper lie, if it has any.
type Levels []channel

// Find takes for each plane the values that most of its peaks share, or else its extremes.
func Find(s *scene.Scene) Levels {
	found := make(Levels, len(s.Image.Planes))
	tile.Each(len(found), func(i int) {
		c, outside := &found[i], s.OutsideOf(i)
		c.plane = without(s.Image, s.Image.Planes[i], outside)
		low, high := stats.PlaneBounds(c.plane)
		c.tones = measureTones(s.Image, c.plane, outside, high, low)
		peaks := c.peaks()
		c.values = [2]float32{commonest(peaks[Salt], high), commonest(peaks[Pepper], low)}
		if c.inner = [2]bool{c.values[Salt] != high, c.values[Pepper] != low}; c.inner != [2]bool{} {
			c.tones = measureTones(s.Image, c.plane, outside, c.values[Salt], c.values[Pepper], high, low)
		}
	})
	return found
}

// Values returns each plane's salt and pepper.
func (channels Levels) Values() (values [][2]float32) {
	for _, c := range channels {
		values = append(values, c.values)
	}
	return values
}

// peaks returns, by side, the values in a sample of rows that lie beyond the four samples two away, by more than a step.
func (c *channel) peaks() (peaks [2][]float32) {
	const enough, piece = 768, 512
	width, height := c.plane.Size()
	pieces := tile.Count(width, piece)
	var (
		buffer  [piece + 4]float32
		beside  [1]float32
		scanned int
	)
	for i := range stats.Scattered(max(0, height-4) * pieces) {
		y, left := i/pieces+2, i%pieces*piece
		row := buffer[:min(len(buffer), width-left)]
		c.plane.Floats(row, left, y)
		for x := 2; x+2 < len(row); x++ {
			v := row[x]
			rise := v - row[x-2]
			if !(rise*(v-row[x+2]) > c.step*c.step) {
				continue
			}
			beyond := func(u float32) bool { return (v-u)*rise > c.step*raster.Abs(rise) }
			isPeak := beyond(row[x-2]) && beyond(row[x+2]) && raster.Finite(v)
			for dy := -2; dy <= 2 && isPeak; dy += 4 {
				c.plane.Floats(beside[:], left+x, y+dy)
				isPeak = beyond(beside[0])
			}
			if side := raster.Bit(rise < 0); isPeak {
				peaks[side] = append(peaks[side], v)
			}
		}
		if scanned += len(row); len(peaks[Salt])+len(peaks[Pepper]) >= enough || scanned >= max(1<<16, width*height/128) {
			break
		}
	}
	return peaks
}

// commonest returns the value that most peaks share, or else end, the plane's extreme.
func commonest(peaks []float32, end float32) float32 {
	votes := map[float32]int{}
	best, most := end, 0
	for _, v := range peaks {
		if votes[v]++; votes[v] > most {
			best, most = v, votes[v]
		}
	}
	// Eight-bit texture repeats values by chance, so a level must hold a good share of the votes.
	if most < plenty || 3*most < len(peaks) || most < 4*votes[end] {
		return end
	}
	return best
}

// without returns the plane with the samples that lie outside the scene set to the median of the rest.
func without(img *raster.Image, p raster.Plane, outside *raster.Mask) raster.Plane {
	if outside == nil {
		return p
	}
	var (
		tones  []float32
		places []image.Point
		v      [1]float32
	)
	for x, y := range stats.Points(img.Width, img.Height, 1024) {
		if p.Floats(v[:], x, y); !outside.Has(x, y) && raster.Finite(v[0]) {
			tones, places = append(tones, v[0]), append(places, image.Pt(x, y))
		}
	}
	if len(tones) == 0 {
		return p
	}
	// Counting each value once keeps the impulses from being the median.
	distinct := slices.Compact(slices.Sorted(slices.Values(tones)))
	from, out := places[slices.Index(tones, distinct[len(distinct)/2])], p.Clone()
	move := raster.Mover(out, p)
	for y := range img.Height {
		for x := range outside.Columns(y) {
			move(x, y, from.X, from.Y)
		}
	}
	return out
}
