package restore

import (
	"image"
	"image/png"
	"math/rand/v2"
	"os"
	"testing"

	"sprestore/internal/median"
	"sprestore/internal/psnr"
	"sprestore/internal/raster"
)

// photograph returns the middle of the camera image, mirrored as often as it takes to reach the size.
func photograph(tb testing.TB, width, height int) *raster.Image {
	tb.Helper()
	file, err := os.Open("../../testimages/camera.png")
	if err != nil {
		tb.Fatal(err)
	}
	defer file.Close()
	decoded, err := png.Decode(file)
	if err != nil {
		tb.Fatal(err)
	}
	fold := func(i int) int { return min((i+130)%1024, 1023-(i+130)%1024) }
	img := raster.New(width, height, 1, raster.Unsigned, 255)
	for y := range height {
		for x := range width {
			bytesOf(img)[y*width+x] = decoded.(*image.Gray).GrayAt(fold(x), fold(y)).Y
		}
	}
	return img
}

func bytesOf(img *raster.Image) []uint8 { return img.Planes[0].(*raster.Grid[uint8]).Pix }

// spoil returns a copy of a grey 8-bit image with the chosen pixels white, and options whose mask flags just those.
func spoil(clean *raster.Image, chosen func(x, y int) bool) (*raster.Image, Options) {
	img, opt := clean.Clone(), Defaults()
	opt.Detect.Mode, opt.Mask = median.None, raster.New(img.Width, img.Height, 1, raster.Unsigned, 255)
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
