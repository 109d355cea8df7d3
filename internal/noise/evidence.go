package noise

import (
	"image"
	"math"
	"math/bits"
	"slices"

	"sprestore/internal/raster"
)

// These were tuned on scikit-image's sample pictures and the classic test images, clean and noisy,
// and on drawings, dithers and star fields made from them.
const (
	fewestTones  = 3 // that have a median between their extremes
	widestWindow = 4 // the radius at which the search for them ends
	fewest       = 3 // witnesses among varied mid-tones that prove noise
	plenty       = 12
	// purity is how many times commoner witnesses must be than spikes that fall short of the level.
	purity = 3

	// patchShare is the least density that proves noise in just one part of a drawing.
	patchShare = 0.02

	maxFloat = math.MaxFloat32
)

// scores are the thresholds at which witnesses are compared with other spikes.
var scores = [...]float32{4.5, 9, 18, maxFloat}

// provesSomewhere tries the whole plane, and then the patch and the bands that hold most witnesses,
// in which noise is not outnumbered by the scene's own dots.
func (c *Channel) provesSomewhere(side Side) bool {
	const reach = 24
	whole, l := c.bounds(), &c.Levels[side]
	if c.proves(side, whole) {
		return true
	}
	for _, radius := range [...]image.Point{{reach, reach}, {whole.Max.X, reach}, {reach, whole.Max.Y}} {
		best, most := whole, 0
		for _, w := range l.witnesses {
			part, n := image.Rectangle{w.Min.Sub(radius), w.Min.Add(radius)}, 0
			for _, o := range l.witnesses {
				n += raster.Bit(o.Min.In(part))
			}
			if n > most {
				best, most = part, n
			}
		}
		if most >= 2*plenty && c.proves(side, best) {
			return true
		}
	}
	return false
}

// proves reports whether a side's witnesses in one part of the plane are impulses, and not the scene's own dots.
// It leaves in the level's open those that stand clear of the scene's shapes.
func (c *Channel) proves(side Side, part image.Rectangle) bool {
	l, other := &c.Levels[side], &c.Levels[side.Opposite()]
	witnesses := slices.DeleteFunc(slices.Clone(l.witnesses), func(w Spike) bool { return !w.Min.In(part) })
	// The dot of an i, or a glint on the edge of a cloud, has larger shapes of its level beside it.
	open := slices.DeleteFunc(slices.Clone(witnesses), func(w Spike) bool {
		if max(w.Dx(), w.Dy()) >= stroke {
			return false // it is a stroke itself, unless all impulses are that large
		}
		// A full stop has a line of print beside it.
		beside := image.Pt(Block*raster.Bit(min(w.Dx(), w.Dy()) > 1), 0)
		return AmongStrokes(l.At, w.Rectangle) || dotted(l.At, w.Min) || beside.X > 0 && (AmongStrokes(l.At, w.Sub(beside)) || AmongStrokes(l.At, w.Add(beside)))
	})
	size := footprint(open)
	open = slices.DeleteFunc(open, func(w Spike) bool { return w.Dx() > max(size.X, stroke-1) || w.Dy() > max(size.Y, stroke-1) })
	l.open = open
	if l.open = open; len(open) == 0 || size != single && len(open) < plenty || max(size.X, size.Y) >= stroke && footprint(other.witnesses) != size {
		return false
	}
	// Impulses are all of one size, but for those that chance has joined. Dirt and thresholded grain are not.
	typical, pairs, alone, shares := 0, 0, 0, []float32{}
	for _, w := range open {
		a := adjacencyAt(l.At, w.Min, size)
		typical, shares = typical+raster.Bit(w.Size() == size), append(shares, float32(a.flags/a.area))
		pairs += raster.Bit(w.Size() != size && w.Dx()*w.Dy() <= 2*size.X*size.Y)
		alone += raster.Bit(w.Size() == size && a.pairs <= a.chance+math.Sqrt(a.chance)/2+0.5)
	}
	share := raster.Nth(shares, len(shares)/4)
	alike := float32(pairs) <= min(0.08+float32(2.5*share), 0.45)*float32(typical) && 5*typical >= 2*len(open)
	telling := slices.DeleteFunc(slices.Clone(open), func(w Spike) bool {
		// Nobody draws both black and white dots all over one grey.
		paired := func(o Spike) bool { return o.Ground == w.Ground }
		return w.setting == bare || w.setting == flat && !(alike && !l.inner && len(other.witnesses) >= plenty && slices.ContainsFunc(other.witnesses, paired))
	})
	if 3*len(open) >= len(witnesses) && 8*len(telling) >= len(open) && (c.exceedsScene(side, telling, part) || c.standsApart(side, telling)) {
		return true
	}
	// Elsewhere dots may have been drawn. Only their placing tells.
	if size != single {
		return alike && alone >= 2*plenty && footprint(other.witnesses) == size && slices.ContainsFunc(open, func(w Spike) bool { return w.setting == varied })
	}
	return alike && (share > patchShare || part.Eq(c.bounds())) && !l.inner && other.Blanket == 0 && alone >= max(2*fewest, len(open)/3) &&
		c.exceedsScene(side, open, part) && poisson(l.At, open) && !dithered(l.At, open)
}

// standsApart reports whether a level is mostly witnesses, with no tail of the scene's values leading up to it.
func (c *Channel) standsApart(side Side, witnesses []Spike) bool {
	l := &c.Levels[side]
	n := l.At.Count()
	if len(witnesses) < 2 || l.inner || 4*float64(len(witnesses)) < float64(n)*l.searched {
		return false
	}
	fill, row, tail := c.Close(c.plane, side), make([]uint64, l.At.Stride), -n
	for y := range l.At.Height {
		fill(row, 0, y)
		for _, word := range row {
			tail += bits.OnesCount64(word)
		}
	}
	return tail <= n/4
}

// exceedsScene reports whether the level has far more spikes than the values short of it. Grain,
// stars and sharpening that are clipped at a level give those too.
func (c *Channel) exceedsScene(side Side, witnesses []Spike, part image.Rectangle) bool {
	l := &c.Levels[side]
	return slices.ContainsFunc(scores[:], func(score float32) bool {
		var heights []float32
		for _, w := range witnesses {
			if w.Score >= score {
				heights = append(heights, w.Height())
			}
		}
		if len(heights) < max(fewest, len(witnesses)/4) {
			return false
		}
		others, height := 0, raster.Nth(heights, len(heights)/2)
		for _, s := range c.Spikes {
			others += raster.Bit(s.Side() == side && s.Min.In(part) && s.Score >= score/1.5 && s.Height() >= max(height/2, raster.Abs(l.Value-s.Value)))
		}
		return float64(len(heights))/l.searched >= purity*float64(others)/c.Surveyed
	})
}

// adjacency describes the flags in a small window.
type adjacency struct {
	flags, area float64
	// pairs counts those that lie a step apart along a row or column, and chance is how many would if they were independent.
	pairs, chance float64
}

func adjacencyAt(at *raster.Mask, p, step image.Point) adjacency {
	const radius = 8
	window := image.Rect(p.X, p.Y, p.X+1, p.Y+1).Inset(-radius).Intersect(image.Rect(0, 0, at.Width, at.Height))
	flags, pairs, columns := 0, 0, uint32(1)<<window.Dx()-1
	for y := window.Min.Y; y < window.Max.Y; y++ {
		row := bitsAt(at, window.Min.X, y) & columns
		flags, pairs = flags+bits.OnesCount32(row), pairs+bits.OnesCount32(row&(row>>step.X))
		if y+step.Y < window.Max.Y {
			pairs += bits.OnesCount32(row & bitsAt(at, window.Min.X, y+step.Y))
		}
	}
	// An impulse's samples come and go together.
	size, places := float64(step.X*step.Y), max(window.Dx()-step.X, 0)*window.Dy()+window.Dx()*max(window.Dy()-step.Y, 0)
	a := adjacency{flags: float64(flags) / size, area: float64(window.Dx()*window.Dy()) / size, pairs: float64(pairs) / size}
	a.chance = float64(places) / size * a.flags * max(a.flags-1, 0) / (a.area * max(a.area-1, 1))
	return a
}

// dithered reports whether the flags make a picture by their density. Where they are commoner than
// around the witnesses, a drawing has shapes and a dither only more dots.
func dithered(at *raster.Mask, witnesses []Spike) bool {
	var counts []float64
	var pairs, chance float64
	for _, w := range witnesses {
		a := adjacencyAt(at, w.Min, single)
		counts, pairs, chance = append(counts, a.flags), pairs+a.pairs, chance+a.chance
	}
	if _, high := interval(pairs); high < 0.8*chance {
		return true
	}
	slices.Sort(counts)
	usual, shaded := counts[len(counts)/2], 0
	const windows = 128
	for x, y := range points(at.Width, at.Height, windows) {
		a := adjacencyAt(at, image.Pt(x, y), single)
		share, fewer := usual/(17*17), min(a.flags, a.area-a.flags)
		off := fewer - float64(share*a.area)
		shaded += raster.Bit(fewer > 0 && off*off > 6*(float64(share*a.area*(1-share))+1) && a.correlation() < 0.04)
	}
	return shaded > windows/6
}

// correlation is that between neighbouring flags.
func (a adjacency) correlation() float64 {
	return (a.pairs - a.chance) / (2 * a.flags * (1 - a.flags/a.area))
}

var single = image.Pt(1, 1)

// poisson reports whether the lone flags about the witnesses lie as chance would put them, by their pair
// correlation (Ripley 1977). A screen or a dotted line repeats an offset, and a dither keeps its dots apart.
func poisson(at *raster.Mask, witnesses []Spike) bool {
	const radius = 15
	var seen [2*radius + 1][2*radius + 1]float64
	for _, w := range witnesses {
		line := func(j int) uint32 { return bitsAt(at, w.Min.X-radius, w.Min.Y-radius+j) }
		for j := range seen {
			around := line(j-1) | line(j+1)
			wide := around | line(j)
			for row := line(j) &^ (around | wide<<1 | wide>>1) << 1 >> 1; row != 0; row &= row - 1 {
				seen[j][bits.TrailingZeros32(row)]++
			}
		}
	}
	columns, aligned, extent := map[int]int{}, 0, witnesses[0].Rectangle
	for _, w := range witnesses {
		aligned, extent = aligned+columns[w.Min.X], extent.Union(w.Rectangle)
		columns[w.Min.X]++
	}
	if low, _ := interval(float64(aligned)); low > 2*float64(len(witnesses)*len(witnesses))/float64(extent.Dx()) {
		return false
	}
	var within, places [radius + 1]float64 // from the second ring, since an island has nothing in its first
	most := 0.0
	for j := range seen {
		for i, n := range seen[j] {
			for ring := max(i-radius, radius-i, j-radius, radius-j); ring >= 2 && ring <= radius; ring++ {
				within[ring], places[ring], most = within[ring]+n, places[ring]+1, max(most, n)
			}
		}
	}
	mean := within[radius] / places[radius]
	for ring := 2; ring < radius; ring++ {
		if _, high := interval(within[ring]); high < 0.8*mean*places[ring] {
			return false
		}
	}
	low, _ := interval(most)
	return low <= 2*mean+0.1
}

// blanket returns the density of noise that is too dense to have islands, or 0. What it has spared is
// scattered at random, and still adds up to a picture.
func (c *Channel) blanket(side Side) float64 {
	at := c.Levels[side].At
	if !c.coherent || 2*at.Count() < at.Width*at.Height || at.Count()+2*c.Levels[side.Opposite()].At.Count() > at.Width*at.Height {
		return 0
	}
	const windows = 128
	var shares, correlations []float64
	for x, y := range points(at.Width, at.Height, windows) {
		if a := adjacencyAt(at, image.Pt(x, y), single); a.area-a.flags >= 2 {
			shares, correlations = append(shares, a.flags/a.area), append(correlations, a.correlation())
		}
	}
	slices.Sort(shares)
	slices.Sort(correlations)
	if n := len(shares); n > windows/4 && correlations[n/2] < 0.03 && shares[n/4] > 0.5 && shares[n/2]-shares[n/4] < 0.05 {
		return shares[n/2]
	}
	return 0
}
