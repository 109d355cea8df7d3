package detail

import "math"

const (
	// fadeRate is the taper's decay for each pixel between two samples.
	fadeRate = 0.03
	// nugget raises the taper's diagonal, which keeps the systems well posed when channels are copies of each other.
	nugget = 0.0005
)

// shape is a recipe's patch, laid out for one canvas. A patch is its channels' rows, one after another.
type shape struct {
	*recipe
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

func newShape(r *recipe, c *canvas) *shape {
	sh := &shape{recipe: r}
	side := sh.side
	sh.size = c.channels * side * side
	sh.padded = roundUp(sh.size, lanes)
	sh.sparse = r.upTo <= sparseUpTo
	sh.samples, sh.taps = squares(c, side), squares(c, side+2*sh.rim)
	arch := func(i int) float64 { return math.Sin(math.Pi * (float64(i%side) + 0.5) / float64(side)) }
	fade := make([]float32, side*side)
	for i := range fade {
		fade[i] = float32(math.Exp(-fadeRate * math.Hypot(float64(i%side), float64(i/side))))
	}
	sh.taper = make([]float32, sh.size*sh.padded)
	for i, offset := range sh.samples {
		if i%side == 0 {
			sh.rows = append(sh.rows, offset)
		}
		if x := i % side; x%8 == 0 {
			sh.runs = append(sh.runs, run{uint64(i) * 0x0001_0001_0001_0001, offset, 1<<min(side-x, 8) - 1})
		}
		sh.gainOf = append(sh.gainOf, int32(i/side*lanes+i%side))
		sh.window = append(sh.window, float32(math.Pow(arch(i)*arch(i/side), float64(r.focus))))
		for j := range sh.size {
			dx, dy := i%side-j%side, i/side%side-j/side%side
			sh.taper[i*sh.padded+j] = fade[max(dy, -dy)*side+max(dx, -dx)]
		}
		sh.taper[i*sh.padded+i] += nugget
	}
	return sh
}

// squares lists the offsets of a square of samples in every channel.
func squares(c *canvas, side int) (offsets []int32) {
	for i := range c.channels * side * side {
		offsets = append(offsets, int32(i/(side*side)*c.plane+i/side%side*c.stride+i%side))
	}
	return offsets
}

// pack copies a patch's rows end to end. It may spoil the lanes floats after them, and read as many after each row.
func pack(dst, pix []float32, rows []int32, side int) {
	for i, row := range rows {
		copy(dst[i*side:][:side], pix[row:])
	}
}

// spread adds toTotal·gain·patch to total and toWeight·gain to weight, at a patch's rows. Each row of gains is lanes long
// and ends in zeros, and it may touch that many samples of the others.
func spread(total, weight, patch, gains []float32, rows []int32, side int, toTotal, toWeight float32) {
	for i, row := range rows {
		t, w, p := total[row:][:side], weight[row:][:side], patch[i*side:][:side]
		for x, gain := range gains[i*lanes:][:side] {
			t[x] += float32(float32(gain*toTotal) * p[x])
			w[x] += float32(gain * toWeight)
		}
	}
}
