package noise

import (
	"math"
	"math/bits"

	"sprestore/internal/raster"
)

// Side tells the high level from the low one.
type Side int

// The two sides, which index arrays.
const (
	Salt Side = iota
	Pepper
)

func (s Side) String() string { return [...]string{"salt", "pepper"}[s] }

// Opposite returns the other side.
func (s Side) Opposite() Side { return 1 - s }

// Level is the value at which a plane's impulses of one side would lie.
type Level struct {
	Value float32
	// At flags the samples that equal Value, noise or not.
	At *raster.Mask
	// Density is the share of samples that noise set to Value: 0 if no impulses show.
	Density float64
	Strays  Strays

	cells   []cell
	uniform bool      // At looks like independent impulses and nothing else
	patches []float64 // for each cell, its density if that is well above Density, or 0; nil if there are none
	verdict verdict
}

// Channel is what was learnt about one plane.
type Channel struct {
	Levels [2]Level
	// Span is the range that the scene uses: the distance between the levels if it has no mid-tones.
	Span float32
	// Hopeless says that the plane holds the two levels at random, and nothing else.
	Hopeless bool

	coherent bool
}

// Estimate describes the salt and pepper of an image.
type Estimate struct {
	Channels []Channel
	Coupling Coupling
}

// Examine finds each channel's levels and their densities. For a side that expected names, the user
// vouches that there is noise, so that sharp dots are not given the benefit of the doubt.
func Examine(img *raster.Image, expected [2]bool) Estimate {
	e := Estimate{Channels: make([]Channel, len(img.Planes))}
	for i, p := range img.Planes {
		switch g := p.(type) {
		case *raster.Grid[uint8]:
			e.Channels[i] = examine(g, LeastStep(img))
		case *raster.Grid[uint16]:
			e.Channels[i] = examine(g, LeastStep(img))
		case *raster.Grid[float32]:
			e.Channels[i] = examine(g, LeastStep(img))
		}
	}
	e.decide(img, expected)
	e.Coupling = e.coupling()
	return e
}

func examine[T raster.Sample](g *raster.Grid[T], leastStep float32) Channel {
	low, high := Bounds(g)
	if low >= high {
		empty := func() Level { return Level{At: raster.NewMask(g.Width, g.Height)} }
		return Channel{Levels: [2]Level{empty(), empty()}}
	}
	ends := [2]float32{Salt: high, Pepper: low}
	s := measureScene(g, [4]float32{low, high, low, high})
	spikes := findSpikes(g, ends, max(s.span/8, leastStep))
	values := [2]float32{spikes.level(Salt, high), spikes.level(Pepper, low)}
	if values[Salt] <= values[Pepper] {
		values = ends
	}
	if values != ends {
		s = measureScene(g, [4]float32{low, high, values[Salt], values[Pepper]})
	}
	c := Channel{Span: s.span, coherent: s.coherent}
	if c.Span == 0 {
		c.Span = values[Salt] - values[Pepper]
	}
	step := max(s.span/8, leastStep)
	if !s.coherent {
		step = max(step, 4*s.grain)
	}
	if values[Salt]-values[Pepper] <= step {
		step = float32(math.Inf(1))
	}
	for side := range Side(2) {
		v := surveyor[T]{g, Equal(g, T(values[side])), T(values[side]), T(values[side.Opposite()]), step}
		c.Levels[side] = v.examine()
		c.Levels[side].Strays = spikes.strays(side, values[side])
	}
	return c
}

func (s *surveyor[T]) examine() Level {
	l := Level{Value: float32(s.level), At: s.at, cells: countCells(s.at)}
	if math.IsInf(float64(s.step), 1) {
		return l
	}
	l.uniform = uniform(l.cells)
	all := sumCells(l.cells, nil)
	size := 256
	if !l.uniform && all.count > 64 {
		size = min(max(2048, int(all.count)/16), 8192)
	}
	l.verdict = s.take(l.cells, nil, size).judge(l.uniform, s.Width, s.Height)
	if l.uniform {
		l.verdict.density = all.count / all.area
	} else {
		s.findPatches(&l)
	}
	return l
}

// decide sets the densities. A level needs good evidence, or some evidence and a like level
// that has it, on the other side or in another channel.
func (e *Estimate) decide(img *raster.Image, expected [2]bool) {
	var proven float64
	for i := range e.Channels {
		c := &e.Channels[i]
		c.settleTwoValued()
		for side := range Side(2) {
			if l := &c.Levels[side]; c.plausible(side) && (expected[side] || c.proven(img, side)) {
				l.Density = l.verdict.density
				proven = max(proven, l.Density)
			}
		}
	}
	for i := range e.Channels {
		c := &e.Channels[i]
		for side := range Side(2) {
			l := &c.Levels[side]
			if c.plausible(side) && l.verdict.density < 4*proven {
				l.Density = l.verdict.density
			}
			l.Density = significant(l.Density)
		}
	}
}

// settleTwoValued handles a plane with next to no mid-tones. There a blank page with pepper
// is also a black one with dense salt, and the simpler story is taken.
func (c *Channel) settleTwoValued() {
	more, less := &c.Levels[Salt], &c.Levels[Pepper]
	a, b := sumCells(more.cells, nil), sumCells(less.cells, nil)
	if a.count < b.count {
		more, less, a, b = less, more, b, a
	}
	switch {
	case a.count == 0:
	case more.uniform && less.uniform && a.count+b.count == a.area && !exceeds(a.count, b.count, 2, 4):
		c.Hopeless = a.area >= 64
		more.verdict, less.verdict = verdict{}, verdict{}
	case more.verdict.bare && more.verdict.density > less.verdict.density && a.count > 1.1*b.count+4*math.Sqrt(b.count):
		more.verdict.density, more.uniform, more.patches = less.verdict.density, false, nil
	}
}

// plausible reports whether anything speaks for noise on one side.
func (c *Channel) plausible(side Side) bool {
	v := &c.Levels[side].verdict
	// A level that most samples have is the background, unless the rest add up to a picture.
	return len(v.witnesses) > 0 && v.density > 0 && (v.density <= 0.55 || c.coherent && v.density < 0.98)
}

// proven reports whether the evidence for one side stands alone.
func (c *Channel) proven(img *raster.Image, side Side) bool {
	l, other := &c.Levels[side], &c.Levels[side.Opposite()]
	v := &l.verdict
	switch {
	case v.drawn:
		return false
	case l.Strays.Share > v.density:
		// The level is only where the brightest stars were clipped, unless it has a counterpart.
		w := &other.verdict
		return min(len(v.witnesses), len(w.witnesses)) >= 4 && !w.drawn &&
			max(v.density, w.density) < 4*min(v.density, w.density) && l.Strays.Share < 8*v.density
	case len(v.witnesses) < 4:
		return !v.bare && l.uniform && nominal(img, l.Value)
	}
	return true
}

// nominal reports whether a value is one that a saturated or failed sample takes.
func nominal(img *raster.Image, value float32) bool {
	if img.Kind == raster.Float {
		return value == 0 || value == 1 || value == 255
	}
	v := uint(value)
	return v == 0 || v == uint(img.Max) || v >= 255 && bits.OnesCount(v+1) == 1
}

// significant rounds to four digits, which is more than is known, so that the last bits of the
// arithmetic before it, which differ between processors, have no effect.
func significant(v float64) float64 {
	scale := 1.0
	for v > 0 && v*scale < 1000 {
		scale *= 10
	}
	return math.Round(v*scale) / scale
}
