package restore

import (
	"math"
	"math/rand/v2"
	"testing"

	"sprestore/internal/median"
	"sprestore/internal/raster"
	"sprestore/internal/scenetest"
)

// starlight is a field of stars of a given width at half height, which lie 20 pixels apart but off any grid.
func starlight(width, x, y float64) float64 {
	i, j := math.Floor(x/20), math.Floor(y/20)
	rng := rand.New(rand.NewPCG(uint64(i+9), uint64(j+9)))
	dx, dy := x-20*i-4-12*rng.Float64(), y-20*j-4-12*rng.Float64()
	return (1000 + 9000*rng.Float64()) * math.Exp(-2.77*(dx*dx+dy*dy)/(width*width+0.46))
}

// exposure adds shot noise, and 4000 counts at the struck samples.
func exposure(seed int, light func(x, y float64) float64, struck func(x, y int) bool) *raster.Image {
	rng := rand.New(rand.NewPCG(uint64(seed), 1))
	return scenetest.Paint(160, 160, raster.Unsigned, 65535, func(x, y int) float64 {
		mean := light(float64(x), float64(y))
		return mean + math.Sqrt(mean)*rng.NormFloat64() + 4000*float64(raster.Bit(struck(x, y)))
	})
}

// sortOut returns the share of the struck samples that are left, and the counts that the others have lost, per star.
func sortOut(noisy, out *raster.Image, struck func(x, y int) bool) (left, lost float64) {
	all := 0.0
	for i := range noisy.Width * noisy.Height {
		x, y := i%noisy.Width, i/noisy.Width
		if drop := scenetest.Sample(noisy, 0, x, y) - scenetest.Sample(out, 0, x, y); struck(x, y) {
			left, all = left+float64(raster.Bit(drop < 2000)), all+1
		} else {
			lost += drop / 64
		}
	}
	return left / all, lost
}

func TestSharpStarsThatTheNeighboursShowStay(t *testing.T) {
	for name, dither := range map[string][][2]float64{"still": make([][2]float64, 5), "dithered": {{3.5, 1.25}, {-12.25, 4.5}, {}, {5.75, -23.5}, {-4.5, -2.75}}} {
		for _, mode := range []median.Mode{median.Cosmic, median.Hot} {
			struck := func(t int) func(x, y int) bool {
				return func(x, y int) bool { return (x+7*t*t+y/40*t*11)%40 == 14 && (y+5*t*t*t)%40 == 10 }
			}
			var c clip
			for t, d := range dither {
				c = append(c, exposure(t, func(x, y float64) float64 { return 200 + starlight(1.2, x+d[0], y+d[1]) }, struck(t)))
			}
			opt := Defaults()
			opt.Detect.Modes = median.Modes{mode}
			out, _ := among(t, c.frames(opt), middle)
			if left, lost := sortOut(c[middle], out, struck(middle)); left > 0.07 || lost > 500 {
				t.Errorf("%s, %s: %.2f of the hits are left, and a star loses %.0f counts", name, mode, left, lost)
			}
		}
	}
}

func TestAMosaicsStarsAreJudgedAtFullResolution(t *testing.T) {
	hot := func(x, y int) bool { return x%40 == y/40%2 && y%20 == x/40%2 && x > 2 && y > 2 }
	raw := exposure(1, func(x, y float64) float64 {
		return (600 + starlight(2.5, x, y)) * [...]float64{0.6, 1, 1, 0.45}[int(x)%2+int(y)%2*2]
	}, hot)
	opt := Defaults()
	opt.Bayer, opt.Detect.Modes = true, median.Modes{median.Hot}
	out, _ := restored(t, raw, opt)
	if left, lost := sortOut(raw, out, hot); left > 0.05 || lost > 300 {
		t.Errorf("%.2f of the hot pixels are left, and a star loses %.0f counts", left, lost)
	}
}

func TestARepeatedFrameDoesNotConfirmItsDirt(t *testing.T) {
	pan := panned(t, "camera", 1.3, -0.6)
	dirty := pan.with(245, func(t int, x, y float64) bool { return t == middle && math.Hypot(x-70, y-50) < 7 }).grey()
	dirty[middle+1], dirty[middle+2] = dirty[middle], dirty[middle+1]
	opt := Defaults()
	opt.Detect.Modes = median.Modes{median.Specks}
	out, _ := among(t, dirty.frames(opt), middle)
	if got, want := scenetest.Sample(out, 0, 70, 50), pan(0, middle, 70, 50); math.Abs(got-want) > 25 {
		t.Errorf("the blotch has become %v, want about %.0f", got, want)
	}
}
