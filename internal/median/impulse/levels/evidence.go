package levels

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
	// So many witnesses prove noise: the fewest among varied mid-tones, and plenty or twice that with less to go by.
	fewest, plenty = 3, 12
	// A patch or band of noise is sought within partReach of a witness. In a drawing, it needs a density of partShare.
	partReach, partShare = 24, 0.02
	// One witness in openOneIn must be clear of the scene's shapes.
	openOneIn = 3
	// If only their placing can tell, one in placedOneIn will do, since print has many dots of its own.
	placedOneIn = 8
	// One in aloneOneIn must lie among independent flags, if the placing is to tell.
	aloneOneIn = 3
	// Chance joins a share of the impulses in pairs: fewPairs, and pairGrowth times the density more, up to mostPairs.
	fewPairs, pairGrowth, mostPairs = 0.08, 2.5, 0.45
	// Witnesses must be purity times commoner than the spikes that fall short of the level, down to a score lower by leniency.
	purity, leniency = 3, 1.5
	// In all levels together, the fewest witnesses must have glaringScore, or two of them blindingScore.
	glaringScore, blindingScore = 12, 36

	maxFloat = math.MaxFloat32
)

// scores are the thresholds at which witnesses are compared with other spikes.
var scores = [...]float32{4.5, 9, 18, maxFloat}

// provesSomewhere tries the whole plane, and then the patch and the bands that hold most witnesses,
// in which noise is not outnumbered by the scene's own dots.
func (c *Channel) provesSomewhere(side Side) bool {
	whole, l := c.bounds(), &c.Levels[side]
	if c.proves(side, whole) {
		return true
	}
	for _, radius := range [...]image.Point{{partReach, partReach}, {whole.Max.X, partReach}, {partReach, whole.Max.Y}} {
		best, most := whole, 0
		for _, w := range l.witnesses {
			part, n := image.Rectangle{w.Min.Sub(radius), w.Min.Add(radius)}, 0
			for i := range l.witnesses {
				n += raster.Bit(l.witnesses[i].Min.In(part))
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

// proveTogether pools the witnesses of all levels that glare above a score, for noise so sparse that no one level has enough.
func (e *Estimate) proveTogether(score float32, enough int) {
	var (
		levels []*Level
		rivals float64
		lowest = float32(maxFloat)
		places = map[image.Point]bool{} // a glint has one in every channel
	)
	for i := range e.Channels {
		c := &e.Channels[i]
		for side := range c.Levels {
			for _, w := range c.Levels[side].open {
				if w.Score >= score && w.Size() == single && w.setting == varied {
					levels, places[w.Min], lowest = append(levels, &c.Levels[side]), true, min(lowest, w.Height())
				}
			}
		}
	}
	for _, c := range e.Channels {
		for _, s := range c.Spikes {
			rivals += float64(raster.Bit(s.Score >= score/leniency && s.Height() >= lowest && s.Value != c.Levels[s.Side()].Value)) / c.Surveyed
		}
	}
	for _, l := range levels {
		l.Proven = float64(len(places)) >= max(float64(enough), purity*rivals)
	}
}

// hypothesis is that a level's witnesses in one part of the plane are impulses, and not the scene's own dots.
type hypothesis struct {
	*Channel
	side         Side
	level, other *Level
	part         image.Rectangle
	// open are the witnesses that stand clear of the scene's shapes, out of all. size is their footprint.
	open []Spike
	all  int
	size image.Point
	// density is that of the flags about them, and alone counts those among independent flags.
	density float32
	alone   int
	// alike says that they are of one size, but for those that chance has joined. Dirt and thresholded grain are not.
	alike bool
}

// proves tests that hypothesis, and leaves the open witnesses in the level, and whether they make it suspect.
func (c *Channel) proves(side Side, part image.Rectangle) bool {
	h := hypothesis{Channel: c, side: side, level: &c.Levels[side], other: &c.Levels[side.Opposite()], part: part}
	h.gather()
	// Islands as large as strokes are impulses only if the other level has the same.
	if h.level.open = h.open; len(h.open) > 0 && (max(h.size.X, h.size.Y) < stroke || footprint(h.other.witnesses) == h.size) {
		if h.describe(); h.tonesTell() || h.placingTells() {
			return true
		}
	}
	h.level.suspect = h.level.suspect || h.suspect()
	return false
}

func (h *hypothesis) gather() {
	for _, w := range h.level.witnesses {
		if w.Min.In(h.part) {
			if h.all++; !besideShapes(h.level.At, w.Rectangle) {
				h.open = append(h.open, w)
			}
		}
	}
	h.size = footprint(h.open)
	largest := image.Rect(0, 0, max(h.size.X, stroke-1), max(h.size.Y, stroke-1))
	h.open = slices.DeleteFunc(h.open, func(w Spike) bool { return !w.Sub(w.Min).In(largest) })
}

func (h *hypothesis) describe() {
	typical, pairs, densities := 0, 0, make([]float32, len(h.open))
	for i, w := range h.open {
		a := adjacencyAt(h.level.At, w.Min, h.size)
		if densities[i] = float32(a.flags / a.area); w.Size() == h.size {
			typical, h.alone = typical+1, h.alone+raster.Bit(a.independent())
		} else {
			pairs += raster.Bit(w.Dx()*w.Dy() <= 2*h.size.X*h.size.Y)
		}
	}
	h.density = raster.Nth(densities, len(densities)/4)
	h.alike = float32(pairs) <= min(fewPairs+float32(pairGrowth*h.density), mostPairs)*float32(typical)
}

// tonesTell reports whether witnesses lie where nobody would draw a dot, and the scene's grain does not explain them.
func (h *hypothesis) tonesTell() bool {
	// Nobody draws both black and white dots all over flat greys.
	bothWays := h.alike && !h.level.Inner && len(h.other.witnesses) >= plenty
	telling := slices.DeleteFunc(slices.Clone(h.open), func(w Spike) bool { return w.setting == bare || w.setting == flat && !bothWays })
	return openOneIn*len(h.open) >= h.all && (h.exceedsScene(telling) || h.standsApart(telling))
}

// placingTells reports whether witnesses that might have been drawn lie as only chance would put them.
func (h *hypothesis) placingTells() bool {
	if h.size != single {
		return h.alone >= 2*plenty && footprint(h.other.witnesses) == h.size && slices.ContainsFunc(h.open, func(w Spike) bool { return w.setting == varied })
	}
	return placedOneIn*len(h.open) >= h.all && h.alike && (h.density > partShare || h.part.Eq(h.bounds())) && !h.level.Inner && !h.other.blanket &&
		h.alone >= max(2*fewest, len(h.open)/aloneOneIn) && h.exceedsScene(h.open) &&
		!inColumns(h.open) && poisson(h.level.At, h.open) && !dithered(h.level.At, h.open)
}

// suspect reports whether dots of both levels lie on a picture of mid-tones, many of them further than a posterised picture's steps.
func (h *hypothesis) suspect() bool {
	half := raster.Abs(h.level.Value-h.other.Value) / 2
	tall := slices.DeleteFunc(slices.Clone(h.open), func(w Spike) bool { return w.setting == bare && !h.coherent || w.Height() <= half+h.quantum })
	return !h.level.Inner && len(tall) >= 2*plenty && len(h.other.witnesses) >= plenty && h.exceedsScene(tall)
}

// standsApart reports whether a quarter of a level is witnesses, with no tail of the scene's values leading up to it.
func (h *hypothesis) standsApart(witnesses []Spike) bool {
	l := h.level
	n := l.At.Count()
	if len(witnesses) < 2 || 4*float64(len(witnesses)) < float64(n)*l.searched {
		return false
	}
	fill, row, tail := h.Close(h.plane, h.side), make([]uint64, l.At.Stride), -n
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
func (h *hypothesis) exceedsScene(witnesses []Spike) bool {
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
		for _, s := range h.Spikes {
			others += raster.Bit(s.Min.In(h.part) && s.Score >= score/leniency && s.Height() >= max(height/2, raster.Abs(h.level.Value-s.Value)))
		}
		return float64(len(heights))/h.level.searched >= purity*float64(others)/h.Surveyed
	})
}
