package detail

import (
	"image"
	"sync"

	"sprestore/internal/tile"
)

const (
	// hop is the distance between Fourier blocks. Each round moves their grid by nudge, across or down, and that
	// serves as well as four times the blocks (cycle spinning: Coifman and Donoho, 1995).
	hop, nudge = points / 2, points / 4
	// overhang is how far the outer blocks may reach past the samples that they restore.
	overhang = points - nudge
	// redundancy is the Hessian's diagonal if every weight is 1.
	redundancy = blockWeights / (hop * hop)
	// weightGain makes a step of 1 too long, so that a backtracking search can find the right one.
	weightGain = 64

	// fidelity weighs grainy samples against the spectrum, and minGrain bounds that weight.
	fidelity, minGrain = 1.3, 0.01
	// typicalStiffness is about the Hessian's diagonal in texture.
	typicalStiffness = 4
)

// spectrum is F(u) = ½ Σ w·|c|² over the Fourier coefficients c of overlapping blocks of each component.
// The weights are small where the last estimate has power, so the gaps are filled with the waves that
// are there already. With grain, it adds ½ Σ fit·(u − observed)² and every sample is free.
type spectrum struct {
	quadratic
	components
	*fourier
	canvas *canvas
	area   image.Rectangle // of the canvas, which the vectors hold channel by channel
	plane  int
	// The round's blocks start at corner in the area.
	corner, blocks image.Point

	weights       []float32 // by component, then column of blocks, then block
	fit, observed []float32
	// in and out hold one component, and misfit every channel.
	in, out, misfit []float32
	strips          sync.Pool
}

// strip is the scratch memory for one column of blocks.
type strip struct{ lines, filtered, work []float32 }

// reset sets the problem up to restore the part r of the canvas.
func (s *spectrum) reset(c *canvas, r image.Rectangle) {
	if s.fourier == nil {
		s.fourier, s.evaluate, s.curve = newFourier(c.grain > 0), s.objective, s.hessian
		s.strips.New = func() any { return new(strip) }
	}
	r.Max = r.Min.Add(image.Pt(roundUp(r.Dx(), nudge), roundUp(r.Dy(), nudge)))
	s.canvas, s.area = c, r.Inset(-overhang)
	s.plane = s.area.Dx() * s.area.Dy()
	s.resize(c.channels * s.plane)
	s.copyIn(s.x, c.pix)
	s.components = components{axes: [MaxChannels][MaxChannels]float32{{1}}, stiffness: [MaxChannels]float32{1}}
	if c.channels > 1 {
		s.components = findComponents(c, r)
		s.in, s.out = sized(s.in, s.plane), sized(s.out, s.plane)
	}
	clear(s.scale)
	if c.grain > 0 {
		s.loosen()
	}
	for channel := range c.channels {
		for p := range c.flagged(channel, s.area, false) {
			i := s.index(channel, p)
			if s.scale[i] = 1; c.grain > 0 {
				s.fit[i] = 0
			}
		}
	}
}

// loosen ties every sample to its observed value, as firmly as the grain allows.
func (s *spectrum) loosen() {
	n, grain := len(s.x), max(s.canvas.grain, minGrain)
	s.fit, s.observed, s.misfit = sized(s.fit, n), sized(s.observed, n), sized(s.misfit, n)
	s.copyIn(s.observed, s.canvas.start)
	fit := weightGain * fidelity * redundancy / float32(grain*sqrt(grain))
	scale := 1 / sqrt(1+float32(fit/typicalStiffness))
	for i := range n {
		s.fit[i], s.scale[i] = fit, scale
	}
}

// index returns where the vectors hold a point of the canvas.
func (s *spectrum) index(channel int, p image.Point) int {
	return channel*s.plane + (p.Y-s.area.Min.Y)*s.area.Dx() + p.X - s.area.Min.X
}

func (s *spectrum) copyIn(dst, src []float32) {
	for channel := range s.canvas.channels {
		for p := s.area.Min; p.Y < s.area.Max.Y; p.Y++ {
			copy(dst[s.index(channel, p):][:s.area.Dx()], src[s.canvas.at(channel, p.X, p.Y):])
		}
	}
}

// copyOut writes the part r of the present point to the canvas.
func (s *spectrum) copyOut(r *region) {
	for channel := range s.canvas.channels {
		for p, at := range s.canvas.free(channel, r.Rectangle) {
			s.canvas.pix[at] = r.bound(channel, s.x[s.index(channel, p)])
		}
	}
}

// component returns one component of v, which is valid until the next call.
func (s *spectrum) component(i int, v []float32) []float32 {
	if s.canvas.channels == 1 {
		return v
	}
	k := active()
	k.mix(s.in, v, v[s.plane:], s.axes[i][0], s.axes[i][1])
	for j := 2; j < s.canvas.channels; j++ {
		k.mix(s.in, s.in, v[j*s.plane:], 1, s.axes[i][j])
	}
	return s.in
}

// top returns where a column of blocks starts in a plane, and height is the number of its rows.
func (s *spectrum) top(column int) int { return s.corner.Y*s.area.Dx() + s.corner.X + column*hop }
func (s *spectrum) height() int        { return (s.blocks.Y-1)*hop + points }

// eachStrip transforms the rows of each column of blocks and hands it to work. Columns that overlap never run
// at once, and take their turns in an order that does not depend on the threads.
func (s *spectrum) eachStrip(v []float32, work func(column int, st *strip)) {
	const band = points / hop
	k, height, bands := active(), s.height(), tile.Count(s.blocks.X, band)
	for odd := range 2 {
		tile.Each((bands+1-odd)/2, func(i int) {
			st := s.strips.Get().(*strip)
			defer s.strips.Put(st)
			st.lines, st.filtered, st.work = sized(st.lines, height*lineSize), sized(st.filtered, height*lineSize), sized(st.work, points*lineSize)
			first := (2*i + odd) * band
			for column := first; column < min(first+band, s.blocks.X); column++ {
				k.product(st.lines, lineSize, v[s.top(column):], s.area.Dx(), 1, s.analysis[:], height, points, lineSize)
				work(column, st)
			}
		})
	}
}

func (s *spectrum) weightsOf(component, column, row int) []float32 {
	return s.weights[((component*s.blocks.X+column)*s.blocks.Y+row)*blockWeights:][:blockWeights]
}

// reweigh lays out a round's blocks, and takes their weights from the present point. Coefficients well below floor count as absent.
func (s *spectrum) reweigh(round int, floor float32) {
	s.corner = image.Pt(round%2, (round+round/2)%2).Mul(nudge)
	s.blocks = s.area.Size().Sub(s.corner).Sub(image.Pt(points-hop, points-hop)).Div(hop)
	s.weights = sized(s.weights, s.canvas.channels*s.blocks.X*s.blocks.Y*blockWeights)
	k := active()
	for i := range s.canvas.channels {
		s.eachStrip(s.component(i, s.x), func(column int, st *strip) {
			for row := range s.blocks.Y {
				k.weigh(s.weightsOf(i, column, row), st.lines[row*hop*lineSize:], st.work, &s.tables, floor*floor, weightGain*s.stiffness[i])
			}
		})
	}
}

// smooth sets dst to the gradient of the spectral term at v.
func (s *spectrum) smooth(dst, v []float32) {
	k, channels := active(), s.canvas.channels
	clear(dst)
	for i := range channels {
		out := dst
		if channels > 1 {
			out = s.out
			clear(out)
		}
		s.eachStrip(s.component(i, v), func(column int, st *strip) {
			clear(st.filtered)
			for row := range s.blocks.Y {
				at := row * hop * lineSize
				k.filter(st.filtered[at:], s.weightsOf(i, column, row), st.lines[at:], st.work, &s.tables)
			}
			k.addProduct(out[s.top(column):], s.area.Dx(), st.filtered, lineSize, 1, s.synthesis[:], s.height(), lineSize, points)
		})
		for j := 0; j < channels && channels > 1; j++ {
			to := dst[j*s.plane:][:s.plane]
			k.mix(to, to, out, 1, s.axes[i][j])
		}
	}
}

func (s *spectrum) hessian(dst, v []float32) {
	if s.smooth(dst, v); s.canvas.grain > 0 {
		k := active()
		k.times(s.misfit, v, s.fit)
		k.mix(dst, dst, s.misfit, 1, 1)
	}
}

func (s *spectrum) objective(gradient, x []float32) float64 {
	s.smooth(gradient, x)
	twice := inner(x, gradient)
	if s.canvas.grain > 0 {
		k, weighted := active(), s.bend // unused until the first turn
		k.mix(s.misfit, x, s.observed, 1, -1)
		k.times(weighted, s.misfit, s.fit)
		k.mix(gradient, gradient, weighted, 1, 1)
		twice += inner(s.misfit, weighted)
	}
	return twice / 2
}
