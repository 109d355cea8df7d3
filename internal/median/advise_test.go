package median

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"sprestore/internal/median/defect/cosmic"
	"sprestore/internal/median/defect/lines"
	"sprestore/internal/median/defect/spots"
	"sprestore/internal/median/detector"
	"sprestore/internal/noise"
	"sprestore/internal/raster"
	"sprestore/internal/scene"
	"sprestore/internal/scenetest"
)

func advised(img *raster.Image, ran ...Mode) string {
	if a := (&Result{Scene: scene.New(img, nil), Ran: ran}).Advise(img); a.Modes != nil {
		return a.Modes.String()
	}
	return ""
}

func struck(img *raster.Image, kinds ...noise.Kind) *raster.Image {
	for i, kind := range kinds {
		img = scenetest.Corrupted(img, noise.Options{Kind: kind, Density: 0.002, Seed: uint64(i)})
	}
	return img
}

func TestAdviceNamesTheModeThatServes(t *testing.T) {
	camera, cell := scenetest.Load(t, "camera", 0), scenetest.Load(t, "cell", 0)
	for name, clean := range map[string]*raster.Image{
		"8 bits":  scenetest.Grey(512, 512, camera),
		"16 bits": scenetest.Exposed(400, 400, func(x, y int) float64 { return 30 * cell(x, y) }),
		"floats":  scenetest.Paint(400, 400, raster.Float, 0, func(x, y int) float64 { return cell(x, y) / 255 }),
	} {
		// Each has the answers that would remove it.
		for want, kinds := range map[string][]noise.Kind{
			"": nil, "hot": {noise.Hot}, "dead": {noise.Dead}, "hot,dead": {noise.Hot, noise.Dead},
			"cosmic hot": {noise.Cosmic}, "specks hot,dead": {noise.Dust}, "lines": {noise.Lines},
		} {
			// A few short dropouts pass for a photograph's own edges.
			if got := advised(struck(clean, kinds...)); !slices.Contains(strings.Split(want, " "), got) && !(name == "8 bits" && want == "lines") {
				t.Errorf("%s: %q is advised for %q", name, got, want)
			}
		}
	}
	if got := advised(struck(scenetest.Exposed(300, 300, scenetest.Sky(300, 200, 2.5)), noise.Cosmic)); got != "cosmic" {
		t.Errorf("%q is advised for rays among stars", got)
	}
	if got := advised(struck(scenetest.Grey(512, 512, camera), noise.Hot), Hot); got != "" {
		t.Errorf("%q is advised after it ran", got)
	}
}

func TestAdviceSeesOneTrack(t *testing.T) {
	frame := scenetest.Exposed(200, 200, func(x, y int) float64 { return float64(500 + 9000*raster.Bit(x == y && x > 90 && x < 110)) })
	if got := advised(frame); got != "cosmic" && got != "hot" {
		t.Errorf("%q is advised", got)
	}
}

func TestAdviceNamesNoModeThatAnotherCovers(t *testing.T) {
	if none, some := adviceFor(Modes{Hot}, Modes{Hot}), adviceFor(Modes{Hot}, nil); none.Warning != "" || !strings.Contains(some.Warning, "bright spots") {
		t.Errorf("it warns %q with no mode to name, and %q with one", none.Warning, some.Warning)
	}
	for want, serving := range map[string]Modes{"cosmic": {Hot, Cosmic}, "specks,lines": {Hot, Dead, Specks, Lines}} {
		if got := adviceFor(serving, nil).Modes.String(); got != want {
			t.Errorf("%q is advised for %v", got, serving)
		}
	}
}

func TestAdviceSeesOneLineInALargeFrame(t *testing.T) {
	for _, bad := range []func(x, y int) bool{func(x, y int) bool { return x == 1777 }, func(x, y int) bool { return y == 1201 }} {
		if got := advised(scenetest.Exposed(2000, 1500, func(x, y int) float64 { return float64(900 + 900*raster.Bit(bad(x, y))) })); got != "lines" {
			t.Errorf("%q is advised", got)
		}
	}
}

func TestAdviceIsSilentWhereAModeWouldHarm(t *testing.T) {
	rng, camera := rand.New(rand.NewPCG(1, 1)), scenetest.Load(t, "camera", 0)
	caption := scenetest.Print(1)
	scenes := map[string]*raster.Image{
		"astronaut": scenetest.Paint(512, 512, raster.Unsigned, 255, scenetest.Load(t, "astronaut", 0), scenetest.Load(t, "astronaut", 1), scenetest.Load(t, "astronaut", 2)),
		"JPEG":      scenetest.Corrupted(scenetest.Grey(512, 512, camera), noise.Options{Kind: noise.JPEG}),
		"sharpened": scenetest.Grey(511, 511, func(x, y int) float64 {
			return 2*camera(x+1, y+1) - (camera(x, y+1)+camera(x+2, y+1)+camera(x+1, y)+camera(x+1, y+2))/4
		}),
		"print":                          scenetest.Inked(220, 160, scenetest.Print(2)),
		"a photograph cut to two values": scenetest.Inked(512, 512, func(x, y int) bool { return camera(x, y) < 150 }),
		"a caption":                      scenetest.Grey(512, 512, func(x, y int) float64 { return camera(x, y) * float64(raster.Bit(y >= 80 || !caption(x%110, y))) }),
		"a chart":                        scenetest.Grey(300, 300, func(x, y int) float64 { return float64((100 + x/50*25) * raster.Bit(y%60 != 30)) }),
		"a chart as JPEG":                scenetest.Corrupted(scenetest.Grey(300, 300, func(x, y int) float64 { return float64((100 + x/50*25) * raster.Bit(y%60 != 30 && (x+y)%70 != 0)) }), noise.Options{Kind: noise.JPEG}),
	}
	for _, mean := range []float64{0.01, 0.3, 3} {
		scenes[fmt.Sprint("photons at ", mean)] = scenetest.Paint(300, 300, raster.Unsigned, 65535, func(x, y int) float64 { return scenetest.Poisson(rng, mean) })
	}
	for _, width := range []float64{2, 4} {
		scenes[fmt.Sprint("stars of ", width)] = scenetest.Exposed(300, 300, scenetest.Sky(300, 200, width))
	}
	for name, ink := range scenetest.Halftones(300, 300, camera) {
		scenes[name] = scenetest.Inked(300, 300, ink)
	}
	for name, img := range scenes {
		if got := advised(img); got != "" {
			t.Errorf("%s: %q is advised", name, got)
		}
	}
}

func TestAdviceCopesWithAnySize(t *testing.T) {
	for _, width := range []int{1, 10, 11, 19, 300} {
		for _, height := range []int{1, 10, 11, 300} {
			for _, top := range []int{1, 255, 65535} {
				if got := advised(raster.New(width, height, 1, raster.Unsigned, top)); got != "" {
					t.Errorf("%q is advised for an empty %dx%d image", got, width, height)
				}
			}
		}
	}
}

func TestLostLightCountsFromTheSky(t *testing.T) {
	// The sky holds far more counts than the star does.
	frame := func(spot, salt float64) *raster.Image {
		return scenetest.Exposed(64, 64, func(x, y int) float64 {
			return 900 + 2e4*math.Exp(-float64((x-40)*(x-40)+(y-40)*(y-40))/8) + map[[2]int]float64{{9, 9}: spot, {9, 40}: salt}[[2]int{x, y}]
		})
	}
	for _, c := range []struct {
		spot, salt float64
		ran        Modes
		want       string
	}{{1e4, 0, Modes{Hot}, ""}, {5e4, 0, Modes{Hot}, "9%"}, {5e4, 0, Modes{Cosmic}, "9%"}, {1e4, 6e4, Modes{Salt, Hot}, ""}} {
		r := detect(frame(c.spot, c.salt), Options{Modes: c.ran})
		if got := r.WarnOfLostLight(frame(0, 0), r.Masks); (got == "") != (c.want == "") || !strings.Contains(got, c.want) {
			t.Errorf("%+v: %q", c, got)
		}
	}
}

func BenchmarkAdvise(b *testing.B) {
	for _, side := range []int{512, 4096} {
		b.Run(fmt.Sprint(side), func(b *testing.B) {
			img := scenetest.Photograph(b, side, side, scenetest.Softened)
			for b.Loop() {
				advised(img)
			}
		})
	}
}

func TestFaultsAreFoundInAnyUnit(t *testing.T) {
	sky := scenetest.Exposed(120, 120, scenetest.Sky(120, 20, 3))
	for kind, d := range map[noise.Kind]detector.Detector{noise.Hot: spots.Hot, noise.Cosmic: cosmic.Detector{}, noise.Lines: lines.Detector{}} {
		noisy := scenetest.Corrupted(sky, noise.Options{Kind: kind, Density: 0.005})
		want := d.Detect(detector.Input{Scene: scene.New(noisy, nil)}).Masks[0]
		for _, power := range []int{-100, 90} {
			scaled := scenetest.Paint(120, 120, raster.Float, 0, func(x, y int) float64 { return math.Ldexp(scenetest.Sample(noisy, 0, x, y), power) })
			if got := d.Detect(detector.Input{Scene: scene.New(scaled, nil)}).Masks[0]; got.Count() == 0 || !slices.Equal(got.Bits, want.Bits) || advised(scaled) != advised(noisy) {
				t.Errorf("%T at 2^%d: %d samples are flagged, want %d, and %q is advised", d, power, got.Count(), want.Count(), advised(scaled))
			}
		}
	}
}
