package deblur

import (
	"image"

	"sprestore/internal/raster"
	"sprestore/internal/tile"
)

// vector names an array of a space.
type vector int

const (
	// point is the estimate, and tried the point on the line.
	point vector = iota
	tried
	direction
	// gradient and former are the whole gradient here and before. A trial overwrites former.
	gradient
	former
	// pull is the gradient of the quadratic terms, and bend their Hessian times the direction.
	pull
	bend
	// seen holds the readings, and trust is 1 for those that count.
	seen
	trust
	// prior is what the point is drawn towards.
	prior
	hasAcross
	hasDown
	fluxAcross
	fluxDown
	scratch
	spare
	vectors
)

// Bytes is about what a problem takes for each sample of its window and rim.
const Bytes = 4 * int(vectors)

// space holds vectors over a window and a rim as wide as the blur reaches. Rows follow one another, and each
// vector has zeros before and after it, so that a convolution is one pass with no case for the edges.
type space struct {
	size                       image.Point // with the rim
	rim, stride, length, guard int
	memory                     []float32
	// blur has the terms of each convolution.
	blur [][]term
}

// bandSamples is how many samples one goroutine takes at a time.
const bandSamples = 1 << 14

func (s *space) resize(window image.Point, psf raster.PSF) {
	s.rim = psf.Reach()
	s.size = window.Add(image.Pt(2*s.rim, 2*s.rim))
	s.stride = tile.Count(s.size.X, lanes) * lanes
	s.length, s.guard = tile.Count(s.stride*s.size.Y, run)*run, (s.rim+1)*s.stride+tile.Count(s.rim+1, lanes)*lanes
	if n := s.start(vectors) + s.guard; n > cap(s.memory) {
		s.memory = raster.Alloc[float32](n)
	} else {
		s.memory = s.memory[:n]
		clear(s.memory)
	}
	s.blur = s.blur[:0]
	for _, g := range psf {
		var terms []term
		for i, weight := range g.Pix {
			if weight != 0 {
				terms = append(terms, term{(g.Height/2-i/g.Width)*s.stride + g.Width/2 - i%g.Width, weight})
			}
		}
		s.blur = append(s.blur, terms)
	}
}

// start is where a vector lies in memory.
func (s *space) start(v vector) int { return s.guard + int(v)*(s.length+s.guard) }

// row returns the samples of row y of the window. Rows of the rim lie below 0, and from the window's height on.
func (s *space) row(v vector, y int) []float32 {
	return s.memory[s.start(v)+(y+s.rim)*s.stride+s.rim:][:s.size.X-2*s.rim]
}

// band is a part of every vector.
type band struct {
	*space
	from, to int
	sums     [4]float64
}

// each runs work on every band, and adds up their sums in a fixed order.
func (s *space) each(work func(*band)) (sums [4]float64) {
	bands := make([]band, tile.Count(s.length, bandSamples))
	tile.Steady(len(bands), func(i int) {
		bands[i] = band{space: s, from: i * bandSamples, to: min((i+1)*bandSamples, s.length)}
		work(&bands[i])
	})
	for _, b := range bands {
		for i, v := range b.sums {
			sums[i] += v
		}
	}
	return sums
}

func (b *band) of(v vector) []float32 { return b.memory[b.start(v)+b.from : b.start(v)+b.to] }

// times is a term for a vector, shifted by some samples.
func (s *space) times(weight float64, v vector, shift int) term {
	return term{s.start(v) + shift, float32(weight)}
}

// set makes dst a sum of terms. One of them may be dst, unshifted.
func (b *band) set(dst vector, terms ...term) { active().combine(b.of(dst), b.memory[b.from:], terms) }

// add adds what a kernel sums to one of the band's sums.
func (b *band) add(i int, kernel func(sum *[lanes]float32)) {
	var sum [lanes]float32
	kernel(&sum)
	for _, v := range sum {
		b.sums[i] += float64(v)
	}
}

func (b *band) dot(i int, u, v vector) {
	b.add(i, func(sum *[lanes]float32) { active().dot(sum, b.of(u), b.of(v)) })
}

// convolve blurs src into dst, or with a way of −1 applies the blur's transpose. It spoils spare.
func (s *space) convolve(dst, src vector, way int) {
	for i, stage := range s.blur {
		to := dst
		if i < len(s.blur)-1 {
			to = spare
		}
		terms := make([]term, len(stage))
		for j, t := range stage {
			terms[j] = term{s.start(src) + way*t.offset, t.weight}
		}
		s.each(func(b *band) { b.set(to, terms...) })
		src = to
	}
}
