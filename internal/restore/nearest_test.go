package restore

import (
	"reflect"
	"testing"

	"sprestore/internal/median"
	"sprestore/internal/raster"
	"sprestore/internal/scenetest"
)

// classOf is a map of three classes in slanted bands.
func classOf(x, y int) int { return (x + y/2) / 16 % 3 }

func TestNearestInventsNoClassOrColour(t *testing.T) {
	pure, muted := [][3]float64{{255, 0, 0}, {0, 128, 0}, {0, 0, 200}}, [][3]float64{{200, 40, 90}, {30, 160, 60}, {110, 90, 220}}
	for name, c := range map[string]struct {
		colours  [][3]float64
		channels int
		detect   bool
	}{
		"labels":                     {muted, 1, false},
		"colours with zeros in them": {pure, 3, false},
		"impulses in single samples": {muted, 3, true},
	} {
		opt := withMissing(0)
		img := drawn(96, 96, c.channels, func(channel, x, y int) float64 {
			if !c.detect && (x*x+3*y)%5 == 0 {
				return 0
			}
			return c.colours[classOf(x, y)][channel]
		})
		if c.detect {
			img, opt = peppered(img, 0.15), Defaults()
		}
		opt.Model = Nearest
		out, _ := restored(t, img, opt)
		wrong := 0
		for i := range 96 * 96 {
			class := -1
			for k, colour := range c.colours {
				same := true
				for channel := range c.channels {
					same = same && sampleOf(out, channel, i%96, i/96) == colour[channel]
				}
				if same {
					class = k
				}
			}
			if class < 0 {
				t.Fatalf("%s: pixel %d,%d is of no class", name, i%96, i/96)
			}
			wrong += int(raster.Bit(class != classOf(i%96, i/96)))
		}
		if wrong > 96*96/50 {
			t.Errorf("%s: %d pixels are of the wrong class", name, wrong)
		}
	}
}

func TestNearestTakesNothingFromTransparentPixelsWhateverTheStart(t *testing.T) {
	want := overlaid(func(_, _ int) float64 { return 5 }, leftPart, 0)
	img := scenetest.Grey(60, 40, overlaid(want, func(x, _ int) bool { return x >= 30 && x < 36 }, 9))
	opt := withMissing(9)
	opt.Model, opt.Transparent = Nearest, true
	img.Extra = scenetest.Grey(60, 40, want).Planes
	for _, opt.Init = range inits {
		out, _ := restored(t, img, opt)
		checkSamples(t, string(opt.Init), out, want, 0)
	}
}

func TestNearestTakesOnlyAWholePixelForNoData(t *testing.T) {
	// Stripes of red, green and no data.
	clean := drawn(48, 16, 3, func(channel, x, _ int) float64 { return 200 * float64(raster.Bit(channel == x/16 && channel < 2)) })
	opt := Defaults()
	opt.Model, opt.Detect.Modes, opt.Missing, opt.NoData = Nearest, median.Modes{median.None}, []float64{77}, new(0.0)
	noisy := drawn(48, 16, 3, func(channel, x, y int) float64 {
		if x%16 == 8 && y == 8 {
			return 77
		}
		return sampleOf(clean, channel, x, y)
	})
	if out, _ := restored(t, noisy, opt); !reflect.DeepEqual(out.Planes, clean.Planes) {
		t.Errorf("the green stripe has %v and %v", sampleOf(out, 0, 20, 3), sampleOf(out, 1, 20, 3))
	}
}
