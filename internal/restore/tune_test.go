package restore

import (
	"flag"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"sprestore/internal/cg"
	"sprestore/internal/median"
	"sprestore/internal/noise"
	"sprestore/internal/psnr"
	"sprestore/internal/raster"
	"sprestore/internal/scenetest"
)

var tune = flag.Bool("tune", false, "search for the numbers of deblurring and of grain, and log them; use with -v")

// climb changes each number in turn while that raises the score.
func climb(t *testing.T, score func() float64, numbers map[string]*float64) {
	best := score()
	for _, factor := range []float64{1.6, 1.25} {
		for _, name := range slices.Sorted(maps.Keys(numbers)) {
			for _, step := range []float64{factor, 1 / factor} {
				for ; ; *numbers[name] *= step {
					was := *numbers[name]
					*numbers[name] *= step
					s := score()
					if *numbers[name] = was; s < best+0.005 {
						break
					}
					best = s
				}
			}
			t.Logf("%s %.3g: %.2f dB", name, *numbers[name], best)
		}
	}
}

func restoredPSNR(t *testing.T, clean, noisy *raster.Image, opt Options) float64 {
	img := *noisy
	if _, err := Run(&img, opt); err != nil {
		t.Fatal(err)
	}
	q, _ := psnr.Compare(clean, &img)
	return 10 * math.Log10(255*255/float64(q.MSE))
}

// tuningCrops are busy parts of the test images.
func tuningCrops(t *testing.T, side int) (crops []*raster.Image) {
	camera, astronaut := scenetest.Load(t, "camera", 0), scenetest.Load(t, "astronaut", 1)
	return []*raster.Image{
		scenetest.Grey(side, side, func(x, y int) float64 { return camera(x+160, y+80) }),
		scenetest.Grey(side, side, func(x, y int) float64 { return astronaut(x+60, y+256) }),
	}
}

// psfOf makes a PSF of the samples for which a test holds.
func psfOf(t *testing.T, radius int, inside func(x, y int) bool) raster.PSF {
	psf, err := raster.NewPSF(scenetest.Grey(2*radius+1, 2*radius+1, func(x, y int) float64 { return float64(raster.Bit(inside(x-radius, y-radius))) }))
	if err != nil {
		t.Fatal(err)
	}
	return psf
}

func blurs(t *testing.T) map[string]raster.PSF {
	return map[string]raster.PSF{
		"Gaussian": raster.GaussianPSF(1.6),
		"disc":     psfOf(t, 3, func(x, y int) bool { return x*x+y*y <= 10 }),
		"shake":    psfOf(t, 5, func(x, y int) bool { return y == x*x/6+x/2-2 }),
	}
}

func deblurring(model Model, psf raster.PSF) Options {
	opt := Defaults()
	opt.Model, opt.PSF = model, psf
	opt.Solver.Method, _ = cg.FindMethod("hz")
	return opt
}

func TestTuneDeblurring(t *testing.T) {
	if !*tune {
		t.Skip("needs -tune")
	}
	score := func(model Model) func() float64 {
		return func() (mean float64) {
			for _, psf := range blurs(t) {
				for i, clean := range tuningCrops(t, 128) {
					for j, grain := range []float64{0, 3} {
						opt := deblurring(model, psf)
						opt.Detect.Modes = median.Modes{median.Salt, median.Pepper}
						mean += restoredPSNR(t, clean, scenetest.Corrupted(clean, noise.Options{PSF: psf, Sigma: grain, Density: 0.3 + 0.3*float64((i+j)%2)}), opt) / 12
					}
				}
			}
			return mean
		}
	}
	b := &blurTuning
	climb(t, score(Edge), map[string]*float64{"weight": &b.weight, "root": &b.root})
	climb(t, score(Detail), map[string]*float64{"first": &b.first, "last": &b.last, "growth": &b.growth, "hold": &b.hold})
}

// photographed returns part of a colour picture as a camera's lens leaves it, and the same with a camera's grain. That
// grows with brightness, is blurred by a Gaussian of the given sigma, and is half shared by the channels.
func photographed(t *testing.T, left, top int, deviation, sigma float64) (clean, grainy *raster.Image) {
	const side = 192
	rng := rand.New(rand.NewPCG(1, 1))
	field := func() *raster.Image {
		white := scenetest.Paint(side, side, raster.Float, 0, func(x, y int) float64 { return rng.NormFloat64() })
		return scenetest.Corrupted(white, noise.Options{PSF: raster.GaussianPSF(sigma)})
	}
	shared := field()
	clean, grainy = &raster.Image{Width: side, Height: side, Max: 255}, &raster.Image{Width: side, Height: side, Max: 255}
	for c := range 3 {
		source, own := scenetest.Load(t, "astronaut", c), field()
		plane := scenetest.Corrupted(scenetest.Grey(side, side, func(x, y int) float64 { return source(x+left, y+top) }), noise.Options{PSF: raster.GaussianPSF(0.7)})
		noisy := scenetest.Grey(side, side, func(x, y int) float64 {
			v, grain := scenetest.Sample(plane, 0, x, y), scenetest.Sample(shared, 0, x, y)+scenetest.Sample(own, 0, x, y)
			return v + deviation*math.Sqrt(0.2+v/160)*sigma*math.Sqrt(2*math.Pi)*grain
		})
		clean.Planes, grainy.Planes = append(clean.Planes, plane.Planes...), append(grainy.Planes, noisy.Planes...)
	}
	return clean, grainy
}

func cameraGrain() Options {
	opt := Defaults()
	opt.Model, opt.AutoSigma, opt.Detect.Modes = Detail, true, median.Modes{median.None}
	return opt
}

func TestTuneGrain(t *testing.T) {
	if !*tune {
		t.Skip("needs -tune")
	}
	climb(t, func() (mean float64) {
		for i, c := range [][2]float64{{4, 1.1}, {8, 0.7}, {6, 0.9}} {
			clean, grainy := photographed(t, 20+140*i, 20+30*i, c[0], c[1])
			mean += restoredPSNR(t, clean, grainy, cameraGrain()) / 3
		}
		return mean
	}, map[string]*float64{"coarseGain": &coarseGain})
}
