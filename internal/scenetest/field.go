package scenetest

import (
	"image"
	"math"
	"math/rand/v2"

	"sprestore/internal/raster"
)

// Exposed is what a sensor with a gain of one counts, at 16 bits, for the light at each pixel.
// The noise is the same in every call.
func Exposed(width, height int, light func(x, y int) float64) *raster.Image {
	rng := rand.New(rand.NewPCG(4, 4))
	return Paint(width, height, raster.Unsigned, 65535, func(x, y int) float64 {
		v := light(x, y)
		return v + math.Sqrt(v)*rng.NormFloat64()
	})
}

// Poisson draws a count with a small mean.
func Poisson(rng *rand.Rand, mean float64) (n float64) {
	for t := rng.ExpFloat64(); t < mean; t += rng.ExpFloat64() {
		n++
	}
	return n
}

// Sky is the light of a square sky with stars of a given width at half height, anywhere between the pixels.
func Sky(side, stars int, width float64) func(x, y int) float64 {
	rng, light, sigma := rand.New(rand.NewPCG(5, 6)), make([]float64, side*side), width/2.355
	for range stars {
		cx, cy, peak := rng.Float64()*float64(side), rng.Float64()*float64(side), math.Exp(6+1.3*rng.NormFloat64())
		for y := max(int(cy)-12, 0); y < min(int(cy)+13, side); y++ {
			for x := max(int(cx)-12, 0); x < min(int(cx)+13, side); x++ {
				light[y*side+x] += peak * math.Exp(-math.Pow(math.Hypot(float64(x)-cx, float64(y)-cy)/sigma, 2)/2)
			}
		}
	}
	return func(x, y int) float64 { return 200 + light[y*side+x] }
}

// Print reports where a page has ink. Its lines of type, with stems of the given width, have i's with their
// dots and full stops, and end in leaders. They fill the columns from 10 to 100 stems, and the rows from 10 to 70.
func Print(stem int) func(x, y int) bool {
	glyphs := [][7]string{
		{"", "", "###", "# #", "# #", "# #", "# #"},
		{"#", "", "#", "#", "#", "#", "#"},
		{"#", "#", "###", "# #", "# #", "# #", "###"},
		{"", "", "###", "#", "#", "#", "###"},
	}
	ink, rng := map[image.Point]bool{}, rand.New(rand.NewPCG(2, 3))
	for top := 10; top < 70; top += 11 {
		left := 10
		for left < 70 {
			g := glyphs[rng.IntN(len(glyphs))]
			for y, row := range g {
				for x, c := range row {
					ink[image.Pt(left+x, top+y)] = c == '#'
				}
			}
			if left += len(g[6]) + 1; rng.IntN(6) == 0 {
				ink[image.Pt(left, top+6)] = true
				left += 4
			}
		}
		for ; left < 100; left += 4 {
			ink[image.Pt(left, top+6)] = true
		}
	}
	return func(x, y int) bool { return ink[image.Pt(x/stem, y/stem)] }
}

// Halftones renders greys from 0 to 255 in ink: by a screen of round dots, and by error diffusion.
func Halftones(width, height int, grey func(x, y int) float64) map[string]func(x, y int) bool {
	owed, diffused := make([]float64, (width+2)*(height+1)), make([]bool, width*height)
	for i := range diffused {
		at := i/width*(width+2) + i%width + 1
		v := grey(i%width, i/width) + owed[at]
		if diffused[i] = v < 128; !diffused[i] {
			v -= 255
		}
		for offset, share := range map[int]float64{1: 7, width + 1: 3, width + 2: 5, width + 3: 1} {
			owed[at+offset] += v * share / 16
		}
	}
	return map[string]func(x, y int) bool{
		"screen": func(x, y int) bool {
			return grey(x, y) < 128+63*(math.Cos(0.7*float64(x+y))+math.Cos(0.7*float64(x-y)))
		},
		"error diffusion": func(x, y int) bool { return diffused[y*width+x] },
	}
}

// Inked makes a black-and-white image.
func Inked(width, height int, ink func(x, y int) bool) *raster.Image {
	return Grey(width, height, func(x, y int) float64 { return float64(255 * raster.Bit(!ink(x, y))) })
}
