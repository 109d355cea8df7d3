package noise

import (
	"math"

	"sprestore/internal/raster"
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

// Opposite returns the other side.
func (s Side) Opposite() Side { return 1 - s }

// Level is the value at which a plane's impulses of one side would lie.
type Level struct {
	Value float32
	// At flags the samples that equal Value, noise or not.
	At *raster.Mask
	// Density is the share of samples that noise set to Value: 0 if no impulses show.
	Density float64
	Specks  Specks

	inner   bool    // some samples lie beyond Value
	strays  float64 // the share of samples that are sharp spikes of other values
	cells   []cell
	total   overall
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

	scene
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
	c := Channel{Span: s.span, scene: s}
	if c.Span == 0 {
		c.Span = values[Salt] - values[Pepper]
	}
	step := max(s.span/8, leastStep)
	if !s.coherent {
		step = max(step, min(4*s.grain, (values[Salt]-values[Pepper])/3))
	}
	if values[Salt]-values[Pepper] <= step {
		step = float32(math.Inf(1))
	}
	tile.Each(2, func(i int) {
		side := Side(i)
		v := surveyor[T]{g, Equal(g, T(values[side])), T(values[side]), T(values[side.Opposite()]), step, false}
		c.Levels[side] = v.examine()
		l := &c.Levels[side]
		l.inner = values[side] != ends[side]
		l.strays, l.Specks = spikes.strays(side, values[side], &l.verdict), spikes.specks(side, values[side])
	})
	return c
}

func (s *surveyor[T]) examine() Level {
	l := Level{Value: float32(s.level), At: s.at, cells: countCells(s.at)}
	l.total = sumCells(l.cells, nil)
	if math.IsInf(float64(s.step), 1) {
		return l
	}
	l.uniform = uniform(l.cells, l.total)
	all := l.total
	s.independent = l.uniform
	size := 256
	if !l.uniform && all.count > 64 {
		size = min(max(2048, int(all.area)/128), 8192)
	}
	l.verdict = s.take(l.cells, nil, size).judge(s.independent, s.Width, s.Height)
	share := all.count / all.area
	allowed := l.verdict.ceiling > 0.9*share
	l.uniform = l.uniform && allowed
	// The count is far more exact than the census, where it is nearly all noise.
	if l.uniform || allowed && share > 0.2 && 10*typical(l.cells, share) > 9*len(l.cells) {
		l.verdict.density = share
	}
	if !l.uniform {
		l.verdict.density = min(l.verdict.density, thinnest(l.cells, l.verdict.density))
		s.findPatches(&l)
	}
	return l
}
