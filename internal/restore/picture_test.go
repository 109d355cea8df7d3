package restore

import (
	"image/png"
	"math/rand/v2"
	"os"
	"testing"

	"sprestore/internal/median"
	"sprestore/internal/psnr"
	"sprestore/internal/raster"
)

// drawn returns an 8-bit image with the given samples.
func drawn(width, height, channels int, sample func(channel, x, y int) float64) *raster.Image {
	img := raster.New(width, height, channels, raster.Unsigned, 255)
	for channel, p := range img.Planes {
		for i := range width * height {
			p.(*raster.Grid[uint8]).Pix[i] = uint8(min(max(sample(channel, i%width, i/width)+0.5, 0), 255))
		}
	}
	return img
}

func sampleOf(img *raster.Image, channel, x, y int) float64 {
	return float64(img.Planes[channel].(*raster.Grid[uint8]).Row(y)[x])
}

// excerpt returns a square from one of the test images. Channels past the third are mixtures of those.
func excerpt(tb testing.TB, name string, left, top, side, channels int) *raster.Image {
	tb.Helper()
	file, err := os.Open("../../testimages/" + name + ".png")
	if err != nil {
		tb.Fatal(err)
	}
	defer file.Close()
	decoded, err := png.Decode(file)
	if err != nil {
		tb.Fatal(err)
	}
	return drawn(side, side, channels, func(channel, x, y int) float64 {
		r, g, b, _ := decoded.At(left+x, top+y).RGBA()
		return float64([]uint32{r, g, b, (r + g) / 2, (g + b) / 2, (r + b) / 2}[channel] >> 8)
	})
}

// photograph returns the middle of the camera image, mirrored as often as it takes to reach the size.
func photograph(tb testing.TB, width, height int) *raster.Image {
	camera := excerpt(tb, "camera", 0, 0, 512, 1)
	fold := func(i int) int { return min((i+130)%1024, 1023-(i+130)%1024) }
	return drawn(width, height, 1, func(_, x, y int) float64 { return sampleOf(camera, 0, fold(x), fold(y)) })
}

func bytesOf(img *raster.Image) []uint8 { return img.Planes[0].(*raster.Grid[uint8]).Pix }

// spoil returns a copy of a grey 8-bit image with the chosen pixels white, and options whose mask flags just those.
func spoil(clean *raster.Image, chosen func(x, y int) bool) (*raster.Image, Options) {
	img, opt := clean.Clone(), Defaults()
	opt.Detect.Modes, opt.Mask = median.Modes{median.None}, raster.New(img.Width, img.Height, 1, raster.Unsigned, 255)
	for i := range bytesOf(img) {
		if chosen(i%img.Width, i/img.Width) {
			bytesOf(img)[i], bytesOf(opt.Mask)[i] = 255, 1
		}
	}
	return img, opt
}

func scattered(density float64) func(x, y int) bool {
	random := rand.New(rand.NewPCG(1, 2))
	return func(_, _ int) bool { return random.Float64() < density }
}

// restored runs on a copy of img.
func restored(tb testing.TB, img *raster.Image, opt Options) (*raster.Image, Report) {
	tb.Helper()
	out := *img
	result, err := Run(&out, opt)
	if err != nil {
		tb.Fatal(err)
	}
	return &out, result.Report
}

func decibels(tb testing.TB, ref, img *raster.Image) float64 {
	tb.Helper()
	q, err := psnr.Compare(ref, img)
	if err != nil {
		tb.Fatal(err)
	}
	return float64(q.PSNR)
}
