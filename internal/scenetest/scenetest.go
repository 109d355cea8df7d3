// Package scenetest makes scenes for tests, and scores masks against them.
package scenetest

import (
	"image/color"
	"image/png"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"testing"

	"sprestore/internal/noise"
	"sprestore/internal/raster"
)

// Softened is a tone curve that leaves no true black or white.
func Softened(v float64) float64 { return 20 + 0.8*v }

// Clipped is a tone curve that burns out the sky and blocks the shadows.
func Clipped(v float64) float64 { return 1.6*v - 50 }

// Paint makes an image of one channel for each function.
func Paint(width, height int, kind raster.Kind, maxValue int, channels ...func(x, y int) float64) *raster.Image {
	img := raster.New(width, height, len(channels), kind, maxValue)
	for c, value := range channels {
		for i := range width * height {
			v := value(i%width, i/width)
			rounded := min(max(math.Round(v), 0), float64(maxValue))
			switch g := img.Planes[c].(type) {
			case *raster.Grid[uint8]:
				g.Pix[i] = uint8(rounded)
			case *raster.Grid[uint16]:
				g.Pix[i] = uint16(rounded)
			case *raster.Grid[float32]:
				g.Pix[i] = float32(v)
			}
		}
	}
	return img
}

// Grey makes an 8-bit image of one channel.
func Grey(width, height int, value func(x, y int) float64) *raster.Image {
	return Paint(width, height, raster.Unsigned, 255, value)
}

// Load returns a channel of a test image, repeated without end.
func Load(t testing.TB, name string, channel int) func(x, y int) float64 {
	_, here, _, _ := runtime.Caller(0)
	f, err := os.Open(filepath.Join(filepath.Dir(here), "../../testimages", name+".png"))
	if err != nil {
		t.Fatal(err)
	}
	defer f.Close()
	img, err := png.Decode(f)
	if err != nil {
		t.Fatal(err)
	}
	size := img.Bounds().Size()
	values := make([]uint8, size.X*size.Y)
	for i := range values {
		c := color.RGBAModel.Convert(img.At(i%size.X, i/size.X)).(color.RGBA)
		values[i] = [...]uint8{c.R, c.G, c.B}[channel]
	}
	return func(x, y int) float64 { return float64(values[y%size.Y*size.X+x%size.X]) }
}

// Photograph is the camera picture under a tone curve.
func Photograph(t testing.TB, width, height int, tone func(float64) float64) *raster.Image {
	camera := Load(t, "camera", 0)
	return Grey(width, height, func(x, y int) float64 { return tone(camera(x, y)) })
}

// StarField has stars of many brightnesses, some past 1, blurred by sigma.
func StarField(side, stars int, sigma float64) func(x, y int) float64 {
	rng, light := rand.New(rand.NewPCG(5, 6)), make([]float64, side*side)
	for range stars {
		cx, cy, peak := 5+rng.IntN(side-10), 5+rng.IntN(side-10), 0.05/rng.Float64()
		for y := -5; y <= 5; y++ {
			for x := -5; x <= 5; x++ {
				light[(cy+y)*side+cx+x] += peak * math.Exp(-float64(x*x+y*y)/(2*sigma*sigma))
			}
		}
	}
	return func(x, y int) float64 { return light[y*side+x] }
}

// Corrupted returns a noisy copy.
func Corrupted(img *raster.Image, opt noise.Options) *raster.Image {
	img = img.Clone()
	noise.Add(img, opt)
	return img
}

// Sample returns one sample as it is stored.
func Sample(img *raster.Image, channel, x, y int) float64 {
	var v [1]float32
	img.Planes[channel].Floats(v[:], x, y)
	return float64(v[0])
}

// Score returns the share of the samples that noise moved by more than tolerance and that were
// missed, and the share of the unmoved ones that were flagged.
func Score(clean, noisy *raster.Image, masks []*raster.Mask, tolerance float64) (missed, wronged float64) {
	var moved, unmoved float64
	for c, m := range masks {
		for i := range clean.Width * clean.Height {
			x, y := i%clean.Width, i/clean.Width
			switch d := math.Abs(Sample(clean, c, x, y) - Sample(noisy, c, x, y)); {
			case d > tolerance:
				moved++
				missed += float64(raster.Bit(!m.Has(x, y)))
			case d == 0:
				unmoved++
				wronged += float64(raster.Bit(m.Has(x, y)))
			}
		}
	}
	return missed / max(1, moved), wronged / max(1, unmoved)
}
