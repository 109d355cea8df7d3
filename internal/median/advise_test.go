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
	"sprestore/internal/median/sighting"
	"sprestore/internal/noise"
	"sprestore/internal/raster"
	"sprestore/internal/scene"
	"sprestore/internal/scenetest"
)

func advised(img *raster.Image, ran ...Mode) string {
	if a := Advise(detector.Input{Scene: scene.New(img, nil)}, ran); a.Modes != nil {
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

// diffraction has rings of sharp, bright beads.
func diffraction() *raster.Image {
	rng := rand.New(rand.NewPCG(1, 1))
	return scenetest.Exposed(300, 300, func(x, y int) float64 {
		off := math.Mod(math.Hypot(float64(x-150), float64(y-150)), 40) - 20
		return 80 + 600*math.Exp(2*rng.NormFloat64()-off*off/0.8)
	})
}

func TestAdviceNamesTheModeThatServes(t *testing.T) {
	camera, cell := scenetest.Load(t, "camera", 0), scenetest.Load(t, "cell", 0)
	for name, clean := range map[string]*raster.Image{
		"8 bits":  scenetest.Grey(512, 512, camera),
		"16 bits": scenetest.Exposed(400, 400, func(x, y int) float64 { return 30 * cell(x, y) }),
		"floats":  scenetest.Paint(400, 400, raster.Float, 0, func(x, y int) float64 { return cell(x, y) / 255 }),
	} {
		for want, kinds := range map[string][]noise.Kind{
			"": nil, "hot": {noise.Hot}, "dead": {noise.Dead}, "hot,dead": {noise.Hot, noise.Dead},
			"cosmic": {noise.Cosmic}, "specks": {noise.Dust}, "lines": {noise.Lines},
		} {
			if got := advised(struck(clean, kinds...)); got != want {
				t.Errorf("%s: %q is advised for %q", name, got, want)
			}
		}
	}
	if got := advised(struck(scenetest.Exposed(300, 300, scenetest.Sky(300, 200, 2.5)), noise.Cosmic)); got != "cosmic" {
		t.Errorf("%q is advised for rays among stars", got)
	}
	if got := advised(struck(scenetest.Inked(440, 320, scenetest.Print(4)), noise.Dust)); got != "specks" {
		t.Errorf("%q is advised for a dirty page", got)
	}
	if got := advised(struck(scenetest.Grey(512, 512, camera), noise.Hot), Hot); got != "" {
		t.Errorf("%q is advised after it ran", got)
	}
}

func TestAdviceOnFewFaults(t *testing.T) {
	ring := func(x, y int) bool { return math.Abs(math.Hypot(float64(x-150), float64(y-150))-100) < 2 }
	for name, c := range map[string]struct {
		img  *raster.Image
		want string
	}{
		"one track":        {scenetest.Exposed(200, 200, func(x, y int) float64 { return float64(500 + 9000*raster.Bit(x == y && x > 90 && x < 110)) }), "cosmic"},
		"a dirty drawing":  {struck(scenetest.Inked(300, 300, ring), noise.Dust), "specks"},
		"two half columns": {scenetest.Exposed(200, 200, func(x, y int) float64 { return float64(500 + 2000*raster.Bit(x/2 == 50 && y < 105)) }), "lines"},
	} {
		if got := advised(c.img); got != c.want {
			t.Errorf("%s: %q is advised", name, got)
		}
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

func TestAdviceWeighsWhatWasSeen(t *testing.T) {
	type seen = []sighting.Sighting
	times := func(n int, s sighting.Sighting, changes ...func(*sighting.Sighting)) seen {
		for _, change := range changes {
			change(&s)
		}
		return slices.Repeat(seen{s}, n)
	}
	dark, alone := func(s *sighting.Sighting) { s.Bright = false }, func(s *sighting.Sighting) { s.Alone = true }
	crowded, high := func(s *sighting.Sighting) { s.Alone = false }, func(s *sighting.Sighting) { s.Spreads = 30 }
	blinding, dim := func(s *sighting.Sighting) { s.Blinding = true }, func(s *sighting.Sighting) { s.Blinding = false }
	soft := func(softness float32) func(*sighting.Sighting) {
		return func(s *sighting.Sighting) { s.Softness = softness }
	}
	sized := func(length, width int) func(*sighting.Sighting) {
		return func(s *sighting.Sighting) { s.Length, s.Width = length, width }
	}
	var (
		scene    = sighting.Sighting{Bright: true}
		pinpoint = sighting.Sighting{Kind: sighting.Spot, Bright: true, Length: 1, Width: 1, Spreads: 10}
		dust     = sighting.Sighting{Kind: sighting.Spot, Bright: true, Length: 6, Width: 2, Spreads: 10, Spill: 0.1, Alone: true}
		ray      = sighting.Sighting{Kind: sighting.Spot, Bright: true, Length: 20, Width: 1, Spreads: 99, Spill: 0.1, Alone: true, Blinding: true}
		line     = sighting.Sighting{Kind: sighting.Line, Length: 15, Width: 1}
		stuck    = sighting.Sighting{Kind: sighting.Line, Length: 15, Width: 1, Stuck: true}
		detail   = times(40, scene)
	)
	for i, c := range []struct {
		want  string
		parts []seen
	}{
		{"hot", []seen{times(6, pinpoint)}},
		{"", []seen{times(5, pinpoint)}},
		{"", []seen{times(15, pinpoint), detail}},
		{"hot", []seen{times(15, pinpoint), times(1, pinpoint, alone, high), detail}},
		{"hot", []seen{times(2, pinpoint, alone, high), detail}},
		{"", []seen{times(2, pinpoint, high), times(2, pinpoint, alone), detail}},
		{"hot", []seen{times(20, pinpoint), times(1, pinpoint, sized(6, 1)), times(5, pinpoint, sized(6, 2))}},
		{"", []seen{times(1, pinpoint, sized(6, 1))}},
		{"cosmic", []seen{times(1, ray)}},
		{"", []seen{times(6, ray, crowded)}},
		{"", []seen{times(1, ray, dim)}},
		{"", []seen{times(1, ray, sized(20, 2))}},
		{"specks", []seen{times(6, dust)}},
		{"specks", []seen{times(6, dust, dark)}},
		{"", []seen{times(5, dust)}},
		{"specks", []seen{times(3, dust), times(9, dust, crowded)}},
		{"", []seen{times(6, dust, soft(0.1))}},
		{"hot", []seen{times(6, dust, sized(3, 1))}},
		{"", []seen{times(5, pinpoint, dark)}},
		{"specks", []seen{times(6, dust), times(6, dust, sized(3, 1), blinding)}},
		{"specks", []seen{times(6, dust), times(6, dust, sized(3, 1), soft(0.1))}},
		{"specks", []seen{times(2, dust, high), times(2, dust, high, dark), detail}},
		{"", []seen{times(2, dust, high), times(1, dust, high, dark), detail}},
		{"", []seen{times(4, dust, high), times(2, dust, dark), times(1, dust, dark, high, soft(0.2)), times(1, dust, dark, high, blinding), detail}},
		{"lines", []seen{times(3, stuck)}},
		{"lines", []seen{times(3, line, sized(30, 1))}},
		{"", []seen{times(3, line), times(3, stuck, sized(9, 1)), times(3, stuck, sized(15, 2))}},
		{"lines", []seen{times(9, stuck), times(6, pinpoint), times(6, pinpoint, dark)}},
	} {
		all := slices.Concat(c.parts...)
		got := ""
		if modes := modesFor(all); modes != nil {
			got = modes.String()
		}
		if got != c.want || got != "" && !telling(all) {
			t.Errorf("case %d: %q, want %q", i, got, c.want)
		}
	}
	if !telling(times(1, dust)) || telling(times(1, dust, crowded)) || telling(append(times(1, dust), scene)) {
		t.Error("one speck is telling only if it stands alone, in a calm scene")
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
		"diffraction":                    diffraction(),
		"a chart":                        scenetest.Grey(300, 300, func(x, y int) float64 { return float64((100 + x/50*25) * raster.Bit(y%60 != 30)) }),
		"a chart as JPEG":                scenetest.Corrupted(scenetest.Grey(300, 300, func(x, y int) float64 { return float64((100 + x/50*25) * raster.Bit(y%60 != 30 && (x+y)%70 != 0)) }), noise.Options{Kind: noise.JPEG}),
		"events":                         scenetest.Paint(300, 300, raster.Unsigned, 65535, func(x, y int) float64 { return scenetest.Poisson(rng, 0.005) * 300 * rng.ExpFloat64() }),
	}
	for _, mean := range []float64{0.01, 0.3, 3} {
		scenes[fmt.Sprint("photons at ", mean)] = scenetest.Paint(300, 300, raster.Unsigned, 65535, func(x, y int) float64 { return scenetest.Poisson(rng, mean) })
	}
	for _, width := range []float64{1.4, 2, 4} {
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

func TestLostCountsAreWarnedOf(t *testing.T) {
	flat := scenetest.Grey(10, 10, func(x, y int) float64 { return 10 })
	for _, c := range []struct {
		spot float64
		ran  Mode
		want string
	}{{40, Hot, ""}, {250, Hot, "19%"}, {250, Cosmic, "19%"}, {250, SaltPepper, ""}} {
		before := scenetest.Grey(10, 10, func(x, y int) float64 { return max(10, c.spot*float64(raster.Bit(x+y == 0))) })
		if got := WarnOfLostCounts(detector.Input{Scene: scene.New(before, nil)}, flat, Modes{c.ran}); (got == "") != (c.want == "") || !strings.Contains(got, c.want) {
			t.Errorf("%+v: %q", c, got)
		}
	}
}

func BenchmarkAdvise(b *testing.B) {
	for _, side := range []int{512, 4096} {
		b.Run(fmt.Sprint(side), func(b *testing.B) {
			in := detector.Input{Scene: scene.New(scenetest.Photograph(b, side, side, scenetest.Softened), nil)}
			for b.Loop() {
				Advise(in, nil)
			}
		})
	}
}

func TestAbsentAndNegativeSamplesAreNoCounts(t *testing.T) {
	paint := func(values ...float64) *raster.Image {
		return scenetest.Paint(len(values), 1, raster.Float, 0, func(x, _ int) float64 { return values[x] })
	}
	if got := WarnOfLostCounts(detector.Input{Scene: scene.New(paint(50, 50, -30, math.Inf(1)), nil)}, paint(50, 30, -30, 0), Modes{Hot}); !strings.Contains(got, "20%") {
		t.Errorf("%q", got)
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
