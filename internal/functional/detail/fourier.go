package detail

import "math"

const (
	// points is the side of a Fourier block.
	points = 32
	// lineSize is a row of a block after its horizontal transform: lanes real parts, then lanes imaginary ones.
	lineSize = 2 * lanes
	// blockWeights is the number of coefficients in a block.
	blockWeights = points * lanes
)

// fourierTables holds the window, then the twiddles' cosines, then their sines.
type fourierTables = [2 * points]float32

// fourier is the windowed transform of a block. Along rows it is a matrix product, at the frequencies
// half-way between the usual ones: a real row has exactly lanes of those, so the transform
// down the columns then runs one frequency a lane, with no transposing.
type fourier struct {
	tables              fourierTables
	analysis, synthesis [points * lineSize]float32
}

// newFourier has a window of unit energy. The sine window resolves waves best, and its squares add up evenly at half overlap.
// Where clean samples may move, what it leaks from the brightness would pass for waves, so grain gets Hann's.
func newFourier(grainy bool) *fourier {
	f := new(fourier)
	var window [points]float64
	for i := range window {
		sine := math.Sin(math.Pi * (float64(i) + 0.5) / points)
		if window[i] = sine / math.Sqrt(points/2); grainy {
			window[i] = sine * sine / math.Sqrt(3*points/8)
		}
		f.tables[i] = float32(window[i])
	}
	for i := range points / 2 {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / points)
		f.tables[points+i], f.tables[points+points/2+i] = float32(cos), float32(sin)
	}
	for column := range lineSize {
		frequency := column % lanes
		var wave [points]float64
		leak, mass := 0.0, 0.0
		for x, w := range window {
			sin, cos := math.Sincos(2 * math.Pi * (float64(frequency) + 0.5) * float64(x) / points)
			wave[x] = [2]float64{cos, -sin}[column/lanes]
			leak, mass = leak+float64(w*wave[x]), mass+w
		}
		// Beyond the window's main lobe, brightness must not look like detail.
		if frequency < 2 {
			leak = 0
		}
		for x, w := range window {
			v := float32(w * (wave[x] - leak/mass))
			f.analysis[x*lineSize+column], f.synthesis[column*points+x] = v, v
		}
	}
	return f
}

// line is one row of a block.
type line struct{ re, im *[lanes]float32 }

func lineAt(block []float32, row int) line {
	return line{(*[lanes]float32)(block[row*lineSize:]), (*[lanes]float32)(block[row*lineSize+lanes:])}
}

// rotate turns row half+row of a round of butterflies by its twiddle, or back if sign is −1.
func (z line) rotate(tables *fourierTables, row, half int, sign float32) {
	if row%half == 0 {
		return
	}
	i := points + row%half*points/(2*half)
	cos, sin := tables[i], sign*tables[i+points/2]
	for l, re := range z.re {
		z.re[l], z.im[l] = float32(re*cos)+float32(z.im[l]*sin), float32(z.im[l]*cos)-float32(re*sin)
	}
}

func butterfly(a, b line) {
	for l := range lanes {
		a.re[l], b.re[l] = a.re[l]+b.re[l], a.re[l]-b.re[l]
		a.im[l], b.im[l] = a.im[l]+b.im[l], a.im[l]-b.im[l]
	}
}

// analyse sets work to the transform down src's windowed columns, in bit-reversed order.
func analyse(work, src []float32, tables *fourierTables) {
	for i, v := range src[:points*lineSize] {
		work[i] = v * tables[i/lineSize]
	}
	for half := points / 2; half > 0; half /= 2 {
		for row := range points {
			if row&half == 0 {
				butterfly(lineAt(work, row), lineAt(work, row+half))
				lineAt(work, row+half).rotate(tables, row, half, 1)
			}
		}
	}
}

// weigh sets a block's weights to gain·(|c|² + floor)^−¾ for its coefficients c.
func weigh(weights, src, work []float32, tables *fourierTables, floor, gain float32) {
	analyse(work, src, tables)
	for row := range points {
		z := lineAt(work, row)
		for l, re := range z.re {
			root := sqrt(float32(re*re) + float32(z.im[l]*z.im[l]) + floor)
			weights[row*lanes+l] = gain / float32(root*sqrt(root))
		}
	}
}

// filter transforms a block, weighs its coefficients, and adds the transposed transform of those to dst.
func filter(dst, weights, src, work []float32, tables *fourierTables) {
	analyse(work, src, tables)
	for row := range points {
		z := lineAt(work, row)
		for l, w := range weights[row*lanes:][:lanes] {
			z.re[l], z.im[l] = float32(z.re[l]*w), float32(z.im[l]*w)
		}
	}
	for half := 1; half < points; half *= 2 {
		for row := range points {
			if row&half == 0 {
				lineAt(work, row+half).rotate(tables, row, half, -1)
				butterfly(lineAt(work, row), lineAt(work, row+half))
			}
		}
	}
	for i, v := range work[:points*lineSize] {
		dst[i] += float32(v * tables[i/lineSize])
	}
}

func sqrt(v float32) float32 { return float32(math.Sqrt(float64(v))) }
