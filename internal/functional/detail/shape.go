package detail

import (
	"image"
	"iter"
	"math"
)

const (
	// The taper is a stable kernel, between the exponential and the Gaussian. At the distance fadeReach, it has
	// decayed by a recipe's fade for each pixel.
	fadePower, fadeReach = 1.5, 3
	// nugget raises the taper's diagonal, which keeps the systems well posed when channels are copies of each other.
	nugget = 0.0005
)

// shape is a recipe's patch, laid out for one canvas. A patch is its channels' rows, one after another.
type shape struct {
	*recipe
	width, height int
	softness      float32
	// Groups are gathered on a grid with this step, which shift moves from pass to pass.
	step, shift image.Point
	// size is the number of samples in a patch, and padded that in whole lanes.
	size, padded int
	// sparse is set if patches have fewer unknown samples than clean ones.
	sparse bool
	runs   []run
	// gainOf is each sample's place among the gains that spread takes.
	gainOf []int32
	// rows, samples and taps are offsets from a patch's corner. The taps are what is matched, from the rim's corner.
	rows, samples, taps []int32
	// window favours a patch's middle when the overlapping estimates are blended.
	window []float32
	// taper multiplies the covariance. Few members cannot tell how distant samples vary together, so it fades with distance.
	taper []float32
}

// run is up to eight samples of one row of a patch.
type run struct {
	first  uint64 // the first one's place in the patch, four times over as uint16s
	offset int32
	mask   uint8 // a bit for each
}

// newShape returns the shape for one pass.
func newShape(r *recipe, c *canvas, pass int) *shape {
	soft := float32(softness)
	if pass < r.light {
		r = new(*r)
		r.members, r.fade, soft = lanes, lightFade*r.fade, lightSoftness
	}
	width, height := r.long, r.short
	if pass%2 == 1 {
		width, height = height, width
	}
	sh := &shape{recipe: r, softness: soft, width: width, height: height, size: c.channels * width * height, sparse: r.upTo <= sparseUpTo}
	sh.padded = roundUp(sh.size, lanes)
	sh.samples, sh.taps = rectangles(c, width, height), rectangles(c, width+2*sh.rim, height+2*sh.rim)
	sh.step = image.Pt(width-r.overlap, height-r.overlap)
	sh.shift = image.Pt((5*pass*sh.step.X+6)/13, (7*pass*sh.step.Y+5)/10)
	arch := func(i, n int) float64 { return math.Sin(math.Pi * (float64(i) + 0.5) / float64(n)) }
	fade, places := make([]float32, width*height), make([]image.Point, sh.size)
	for i := range places {
		places[i] = image.Pt(i%width, i/width%height)
	}
	for i, p := range places[:len(fade)] {
		fade[i] = float32(math.Exp(-float64(r.fade) * fadeReach * math.Pow(math.Hypot(float64(p.X), float64(p.Y))/fadeReach, fadePower)))
	}
	// leaveOut reads a few rows too many.
	sh.taper = make([]float32, sh.size*sh.padded, (sh.size+leaveOutRows)*sh.padded)
	for i, p := range places {
		if p.X == 0 {
			sh.rows = append(sh.rows, sh.samples[i])
		}
		if p.X%8 == 0 {
			sh.runs = append(sh.runs, run{uint64(i) * 0x0001_0001_0001_0001, sh.samples[i], 1<<min(width-p.X, 8) - 1})
		}
		sh.gainOf = append(sh.gainOf, int32(i/width*lanes+p.X))
		sh.window = append(sh.window, float32(math.Pow(arch(p.X, width)*arch(p.Y, height), float64(r.focus))))
		for j, q := range places {
			d := p.Sub(q)
			sh.taper[i*sh.padded+j] = fade[max(d.Y, -d.Y)*width+max(d.X, -d.X)]
		}
		sh.taper[i*sh.padded+i] += nugget
	}
	return sh
}

// rectangles lists the offsets of a rectangle of samples in every channel.
func rectangles(c *canvas, width, height int) (offsets []int32) {
	for i := range c.channels * width * height {
		offsets = append(offsets, int32(i/(width*height)*c.plane+i/width%height*c.stride+i%width))
	}
	return offsets
}

// corners yields the places of the patches on the pass's grid that start in r. With a neighbour
// on the same grid to the left or above, that covers the strip before the first of them; otherwise they start earlier.
func (sh *shape) corners(c *canvas, r image.Rectangle, joinsLeft, joinsAbove bool) iter.Seq[int] {
	first := func(from, shift, step int, joined bool) int {
		if joined {
			return roundUp(from+shift, step) - shift
		}
		return from - (from+shift)%step
	}
	return func(yield func(int) bool) {
		for y := first(r.Min.Y, sh.shift.Y, sh.step.Y, joinsAbove); y < r.Max.Y; y += sh.step.Y {
			for x := first(r.Min.X, sh.shift.X, sh.step.X, joinsLeft); x < r.Max.X; x += sh.step.X {
				if !yield(c.at(0, x, y)) {
					return
				}
			}
		}
	}
}

// pack copies a patch's rows end to end. It may spoil the lanes floats after them, and read as many after each row.
func pack(dst, pix []float32, rows []int32, width int) {
	for i, row := range rows {
		copy(dst[i*width:][:width], pix[row:])
	}
}

// spread adds toTotal·gain·patch to total and toWeight·gain to weight, at a patch's rows. Each row of gains is lanes long
// and ends in zeros, and it may touch that many samples of the others.
func spread(total, weight, patch, gains []float32, rows []int32, width int, toTotal, toWeight float32) {
	for i, row := range rows {
		t, w, p := total[row:][:width], weight[row:][:width], patch[i*width:][:width]
		for x, gain := range gains[i*lanes:][:width] {
			t[x] += float32(float32(gain*toTotal) * p[x])
			w[x] += float32(gain * toWeight)
		}
	}
}
