package psnr

import (
	"encoding/json"
	"math"
	"strings"
	"testing"

	"sprestore/internal/raster"
)

// pattern returns an image of the given samples, which may be NaN if the kind is Float.
func pattern(width, height int, kind raster.Kind, top int, sample func(x, y int) float64) *raster.Image {
	img := raster.New(width, height, 1, kind, top)
	for i := range width * height {
		v := sample(i%width, i/width)
		switch g := img.Planes[0].(type) {
		case *raster.Grid[uint8]:
			g.Pix[i] = uint8(v)
		case *raster.Grid[uint16]:
			g.Pix[i] = uint16(v)
		case *raster.Grid[float32]:
			g.Pix[i] = float32(v)
		}
	}
	return img
}

func smooth(x, y int) float64 { return float64((x*x + 3*y) / 4 % 200) }
func grainy(x, y int) float64 { return smooth(x, y) + float64((x*7+y*y*3)%23) }

func compare(t *testing.T, ref, img *raster.Image) Quality {
	t.Helper()
	q, err := Compare(ref, img)
	if err != nil {
		t.Fatal(err)
	}
	return q
}

func TestAgainstScikitImage(t *testing.T) {
	// From skimage.metrics 0.19, with gaussian_weights=True, use_sample_covariance=False and data_range=255.
	want := Quality{PSNR: 25.9742517578, SSIM: 0.9099941171, RelErr: 0.1134775403, MSE: 164.3066666667}
	ref := pattern(45, 300, raster.Unsigned, 255, smooth)
	for name, img := range map[string]*raster.Image{
		"8 bits":  pattern(45, 300, raster.Unsigned, 255, grainy),
		"16 bits": pattern(45, 300, raster.Unsigned, 65535, func(x, y int) float64 { return 257 * grainy(x, y) }),
	} {
		got := compare(t, ref, img)
		for _, off := range []Figure{got.PSNR - want.PSNR, got.SSIM - want.SSIM, got.RelErr - want.RelErr, got.MSE - want.MSE} {
			if !(math.Abs(float64(off)) < 1e-8) {
				t.Fatalf("%s: got %+v, want %+v", name, got, want)
			}
		}
	}
}

func TestIdenticalImagesOfAnySize(t *testing.T) {
	for _, size := range [][2]int{{1, 1}, {1, 40}, {4, 10}, {11, 11}, {30, 139}} {
		img := pattern(size[0], size[1], raster.Unsigned, 255, grainy)
		text, err := json.Marshal(compare(t, img, img))
		var q struct {
			PSNR              *float64
			SSIM, RelErr, MSE float64
		}
		if err != nil || json.Unmarshal(text, &q) != nil || q.PSNR != nil || math.Abs(q.SSIM-1) > 1e-9 || q.RelErr != 0 || q.MSE != 0 {
			t.Errorf("%v: got %s, %v", size, text, err)
		}
	}
}

func TestSignedSamplesAreMeasuredFromZero(t *testing.T) {
	level := func(v float64) *raster.Image {
		return pattern(3, 3, raster.Signed, 65535, func(_, _ int) float64 { return v + raster.SignedBias })
	}
	if q := compare(t, level(-100), level(-75)); q.RelErr != 0.25 || q.MSE != 625 {
		t.Errorf("got %+v", q)
	}
}

func TestMissingFloatsAreLeftOut(t *testing.T) {
	ref := pattern(40, 40, raster.Float, 0, func(x, _ int) float64 { return float64(x % 11) })
	img := pattern(40, 40, raster.Float, 0, func(x, _ int) float64 { return float64(x%11) + 1 })
	ref.Planes[0].(*raster.Grid[float32]).Pix[500] = float32(math.NaN())
	if q := compare(t, ref, img); q.MSE != 1 || math.Abs(float64(q.PSNR)-20) > 1e-9 || !(q.SSIM > 0.9) {
		t.Errorf("got %+v, want 20 dB on the reference's range of 10", q)
	}
}

func TestImagesThatDoNotPairUpAreRefused(t *testing.T) {
	ref := raster.New(4, 3, 1, raster.Float, 0)
	for cause, img := range map[string]*raster.Image{
		"3x4":       raster.New(3, 4, 1, raster.Float, 0),
		"channels":  raster.New(4, 3, 3, raster.Float, 0),
		"unsigned":  raster.New(4, 3, 1, raster.Unsigned, 255),
		"no sample": pattern(4, 3, raster.Float, 0, func(_, _ int) float64 { return math.NaN() }),
	} {
		if _, err := Compare(ref, img); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("got %v, want an error that says %q", err, cause)
		}
	}
}
