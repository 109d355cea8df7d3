package spots

import (
	"bytes"
	"image"
	"image/color"
	"image/jpeg"
	"math"
	"math/rand/v2"
	"testing"

	"sprestore/internal/median/defect/peak"
	"sprestore/internal/median/detector"
	"sprestore/internal/median/impulse/random"
	"sprestore/internal/noise"
	"sprestore/internal/raster"
	"sprestore/internal/scene"
	"sprestore/internal/scenetest"
)

// frame is a sloping, rippled scene with shot noise, and more on top of it.
func frame(more func(x, y int) float64) *raster.Image {
	rng := rand.New(rand.NewPCG(4, 4))
	return scenetest.Paint(243, 243, raster.Unsigned, 65535, func(x, y int) float64 {
		light := 9000 + 40*float64(x) + 1500*math.Sin(float64(y)/12)
		return light + math.Sqrt(light)*rng.NormFloat64()/3 + more(x, y)
	})
}

func nothing(x, y int) float64 { return 0 }

func TestSpotsGoWithTheirRims(t *testing.T) {
	shapes := map[string][3][3]float64{
		"single": {{1}},
		"2x2":    {{1, 0.5}, {0.7, 1}},
		"3x3":    {{1, 1, 1}, {1, 1, 1}, {1, 1, 1}},
		"uneven": {{0.2, 1, 0.3}, {0.9, 0.1, 0.5}, {0.4, 0.2, 0.8}},
		"soft":   {{0.1, 0.3, 0.1}, {0.3, 1, 0.3}, {0.1, 0.3, 0.1}},
	}
	for name, shape := range shapes {
		for mode, height := range map[Detector]float64{Hot: 5000, Dead: -5000} {
			// The spots reach every edge and corner.
			noisy := frame(func(x, y int) float64 {
				if x%20 > 2 || y%20 > 2 {
					return 0
				}
				return height * shape[y%20][x%20]
			})
			if missed, wronged := scenetest.Score(frame(nothing), noisy, mode.Detect(detector.Input{Scene: scene.New(noisy, nil)}).Masks, 0); missed > 0.02 || wronged > 0.003 {
				t.Errorf("%v, %s: missed %g, wronged %g", mode, name, missed, wronged)
			}
		}
	}
}

func TestHotSparesTheScene(t *testing.T) {
	stars := scenetest.StarField(243, 60, 1.1)
	for name, more := range map[string]func(x, y int) float64{
		"sensor noise": nothing,
		"stars":        func(x, y int) float64 { return 5000 * stars(x, y) },
		"lines":        func(x, y int) float64 { return 5000 * float64(raster.Bit(x == y || x == 100)) },
		"corners": func(x, y int) float64 {
			return 5000 * float64(raster.Bit(image.Pt(x%30, y%30).In(image.Rect(9, 9, 19, 19))))
		},
		"dead spots": func(x, y int) float64 { return -5000 * float64(raster.Bit(x%20 == 5 && y%20 == 5)) },
	} {
		if n := Hot.Detect(detector.Input{Scene: scene.New(frame(more), nil)}).Masks[0].Count(); n > 0 {
			t.Errorf("%s: %d samples are flagged", name, n)
		}
	}
}

func TestThresholdSetsHowFarOutASampleMustLie(t *testing.T) {
	noisy := frame(func(x, y int) float64 { return float64(raster.Bit(x%10 == 5 && y%10 == 5) * 4 * y) })
	for _, mode := range []detector.Detector{Hot, random.Detector{}} {
		last := math.MaxInt
		for _, threshold := range []float64{2, 5, 10, 1000} {
			n := mode.Detect(detector.Input{Scene: scene.New(noisy, nil), Threshold: threshold}).Masks[0].Count()
			if n >= last || (n == 0) != (threshold == 1000) {
				t.Errorf("%v flags %d at %g, after %d", mode, n, threshold, last)
			}
			last = n
		}
	}
}

func hot(img *raster.Image) *raster.Mask {
	return Hot.Detect(detector.Input{Scene: scene.New(img, nil)}).Masks[0]
}

func TestSizeIsTheWidestSpot(t *testing.T) {
	for _, side := range []int{2, 5, 12} {
		// The spot lies across the border between two blocks.
		noisy := scenetest.Exposed(300, 60, func(x, y int) float64 {
			return float64(1000 + 2000*raster.Bit(image.Pt(x-255, y-20).In(image.Rect(0, 0, side, side))))
		})
		for size, want := range map[int]int{side - 1: 0, side: side * side} {
			if n := Hot.Detect(detector.Input{Scene: scene.New(noisy, nil), Size: size}).Masks[0].Count(); n < want || n > want*3/2 {
				t.Errorf("size %d flags %d samples of a spot %d wide", size, n, side)
			}
		}
	}
}

func TestStarsStayAmongHotPixels(t *testing.T) {
	for _, width := range []float64{1.8, 2.4, 3, 6} {
		clean := scenetest.Exposed(300, 300, scenetest.Sky(300, 100, width))
		noisy := scenetest.Corrupted(clean, noise.Options{Kind: noise.Hot, Density: 0.003})
		if missed, wronged := scenetest.Score(clean, noisy, []*raster.Mask{hot(noisy)}, 0); missed > 0.02 || wronged > 0.002 {
			t.Errorf("stars %g wide: missed %g, wronged %g", width, missed, wronged)
		}
	}
}

func TestSoftHitsGoWhereTheyAreTheTailOfTheSharpOnes(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	var sigmas [400]float64
	for i := range sigmas {
		sigmas[i] = min(0.3+0.11*rng.ExpFloat64(), 0.9)
	}
	hits := func(x, y int) float64 {
		return 9000 * math.Exp(-math.Pow(math.Hypot(float64(x%15-7), float64(y%15-7))/sigmas[y/15*20+x/15], 2)/2)
	}
	noisy := scenetest.Exposed(300, 300, func(x, y int) float64 { return 1000 + hits(x, y) })
	// Particles leave no dark spots, and strike no photographs.
	in, dark := detector.Input{Scene: scene.New(noisy, nil)}, detector.Input{Scene: scene.New(scenetest.Exposed(300, 300, func(x, y int) float64 { return 10000 - hits(x, y) }), nil)}
	c, busy := peak.Channel{Sensor: in.Sensor(0)}, peak.Channel{Sensor: new(*in.Sensor(0))}
	busy.Sensor.Busy = true
	for name, r := range map[string]peak.Rule{
		"dark": Dead.rule(dark, []peak.Channel{c}), "busy": Hot.rule(in, []peak.Channel{busy}), "colour": Hot.rule(in, []peak.Channel{c, c, c}),
	} {
		if r.StarsFrom == peak.WidestHit {
			t.Errorf("%s: soft peaks are taken for hits", name)
		}
	}
	if c.Sensor.Sparse = true; Hot.rule(in, []peak.Channel{c, c, c}).Threshold != DefaultThreshold {
		t.Error("a dark colour picture is taken for counts")
	}
	found := hot(noisy)
	for i, sigma := range sigmas {
		if !found.Has(i%20*15+7, i/20*15+7) {
			t.Fatalf("a hit of sigma %.2f stays", sigma)
		}
	}
}

func TestFaintSpotsGoFromTheDarkAndAmongOthers(t *testing.T) {
	light := func(x, y int) float64 { return float64(400 + 40000*raster.Bit(x > 120)) }
	rng := rand.New(rand.NewPCG(1, 1))
	extra := map[image.Point]float64{}
	for range 1200 {
		extra[image.Pt(rng.IntN(110), rng.IntN(200))] = 200 / rng.Float64()
	}
	noisy := scenetest.Exposed(240, 200, func(x, y int) float64 { return light(x, y) + extra[image.Pt(x, y)] })
	if missed, wronged := scenetest.Score(scenetest.Exposed(240, 200, light), noisy, []*raster.Mask{hot(noisy)}, 0); missed > 0.01 || wronged > 0.005 {
		t.Errorf("missed %g, wronged %g", missed, wronged)
	}
}

func TestSparseCountsLoseOnlyTheirHotPixelsInAnyType(t *testing.T) {
	for _, kind := range []raster.Kind{raster.Unsigned, raster.Float} {
		rng := rand.New(rand.NewPCG(1, 1))
		found := hot(scenetest.Paint(200, 200, kind, 65535, func(x, y int) float64 {
			if x%40 == 5 && y%40 == 5 {
				return 300
			}
			// Small cells, whose ions come in clumps.
			return scenetest.Poisson(rng, 0.3) + 3*scenetest.Poisson(rng, 3*float64(raster.Bit(x%40/3 == 7 && y%40/3 == 7)))
		}))
		if n := found.Count(); n < 25 || n > 30 || !found.Has(45, 85) {
			t.Errorf("kind %d: %d samples are flagged", kind, n)
		}
	}
}

func TestAColouredSpotGoesWholeWithItsHalo(t *testing.T) {
	away := func(x, y int) float64 { return math.Hypot(float64(x-30), float64(y-30)) }
	sharp := func(x, y int) float64 { return 80 + 60*max(1-away(x, y)*0.7, 0) }
	halo := func(x, y int) float64 { return 20 + 120*math.Exp(-away(x, y)*away(x, y)/3) }
	flat := func(x, y int) float64 { return 150 }
	for c, m := range Hot.Detect(detector.Input{Scene: scene.New(scenetest.Paint(60, 60, raster.Unsigned, 255, flat, sharp, halo), nil)}).Masks {
		if !m.Has(30, 30) || !m.Has(32, 31) || m.Count() > 60 {
			t.Errorf("channel %d has %d samples flagged", c, m.Count())
		}
	}
}

func TestSamplesOutsideAreNoEvidence(t *testing.T) {
	// Against the void, a strip of scene would be a row of spots.
	outside := raster.NewMask(90, 90)
	img := scenetest.Exposed(90, 90, func(x, y int) float64 {
		if x > 45 && (x%9 > 1 || y%9 > 1) {
			outside.Set(x, y)
			return 0
		}
		return float64(1000 + 900*raster.Bit(x == 45 && y == 40))
	})
	if m := Hot.Detect(detector.Input{Scene: scene.New(img, []*raster.Mask{outside})}).Masks[0]; !m.Has(45, 40) || m.Count() > 3 {
		t.Errorf("%d samples are flagged", m.Count())
	}
}

func TestSinglePixelsGoFromAPhotograph(t *testing.T) {
	clean := scenetest.Photograph(t, 512, 512, scenetest.Softened)
	noisy := scenetest.Grey(512, 512, func(x, y int) float64 {
		return scenetest.Sample(clean, 0, x, y) + float64(100*raster.Bit(x%13 == 5 && y%13 == 5))
	})
	if missed, wronged := scenetest.Score(clean, noisy, []*raster.Mask{hot(noisy)}, 90); missed > 0.1 || wronged > 0.002 {
		t.Errorf("missed %g, wronged %g", missed, wronged)
	}
}

// camera compresses a grainy grey background with more on it, as a camera does.
func camera(t *testing.T, more func(x, y, channel int) float64) *raster.Image {
	rng, raw := rand.New(rand.NewPCG(1, 1)), image.NewRGBA(image.Rect(0, 0, 210, 210))
	for i := range raw.Pix {
		raw.Pix[i] = uint8(min(60+2*rng.NormFloat64()+more(i/4%210, i/4/210, i%4), 255))
	}
	var file bytes.Buffer
	if err := jpeg.Encode(&file, raw, &jpeg.Options{Quality: 92}); err != nil {
		t.Fatal(err)
	}
	saved, err := jpeg.Decode(&file)
	if err != nil {
		t.Fatal(err)
	}
	channel := func(c int) func(x, y int) float64 {
		return func(x, y int) float64 {
			p := color.RGBAModel.Convert(saved.At(x, y)).(color.RGBA)
			return float64([...]uint8{p.R, p.G, p.B}[c])
		}
	}
	return scenetest.Paint(210, 210, raster.Unsigned, 255, channel(0), channel(1), channel(2))
}

// onGrid counts the flags at the middles of squares of 21 pixels.
func onGrid(m *raster.Mask) (n int) {
	for i := range 100 {
		n += raster.Bit(m.Has(i%10*21+10, i/10*21+10))
	}
	return n
}

func TestDemosaicedHotPixelsGoAfterJPEG(t *testing.T) {
	// Bilinear demosaicing spreads red and blue over a square, and green over a cross.
	sigma := func(dx, dy float64, channel int) float64 {
		if channel == 1 {
			return [...]float64{1, 0.25, 0}[int(min(dx+dy, 2))]
		}
		return max(1-dx/2, 0) * max(1-dy/2, 0)
	}
	for name, c := range map[string]struct {
		colour func(x, y int) int
		least  int
	}{
		"of every colour": {func(x, y int) int { return x/21%2 + y/21%2 }, 97},
		"a few red ones":  {func(x, y int) int { return 9 * raster.Bit(x/21 != y/21 || x > 7*21) }, 6},
	} {
		found := onGrid(hot(camera(t, func(x, y, channel int) float64 {
			return 170 * sigma(math.Abs(float64(x%21-10)), math.Abs(float64(y%21-10)), channel) * float64(raster.Bit(channel == c.colour(x, y)))
		})))
		if found < c.least {
			t.Errorf("%s: %d go", name, found)
		}
	}
}

func TestFaintAndColouredStarsStay(t *testing.T) {
	star := func(x, y int) float64 {
		return math.Exp(-math.Pow(math.Hypot(float64(x%21)-10.2, float64(y%21)-10.3), 2) / 1.2)
	}
	if n := onGrid(hot(camera(t, func(x, y, channel int) float64 {
		return star(x, y) * (20 + float64(y)*0.8) * [...]float64{0.3, 0.4, 1, 0}[channel]
	}))); n > 2 {
		t.Errorf("%d of 100 blue stars go", n)
	}
	if n := onGrid(hot(scenetest.Exposed(210, 210, func(x, y int) float64 { return 400 + star(x, y)*float64(170+3000*raster.Bit(y < 42)) }))); n > 3 {
		t.Errorf("%d of 80 faint stars go", n)
	}
}

func TestAClippedChannelMakesNoSpots(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	ramp := func(x, y int) float64 { return float64(20 + x) }
	if n := hot(scenetest.Paint(200, 100, raster.Unsigned, 255, ramp, ramp, func(x, y int) float64 { return float64(9 * raster.Bit(rng.IntN(200) == 0)) })).Count(); n > 0 {
		t.Errorf("%d samples are flagged", n)
	}
}

func TestAPhotographKeepsItsCorners(t *testing.T) {
	photo, square := scenetest.Load(t, "camera", 0), image.Rect(20, 20, 40, 40)
	if hot(scenetest.Grey(512, 512, func(x, y int) float64 {
		away := image.Pt(x-30, y-30)
		return scenetest.Softened(photo(x, y))/2 + float64(120*raster.Bit(max(away.X, -away.X)+max(away.Y, -away.Y) < 8 || away.In(square)))
	})).Any(image.Rect(15, 15, 75, 75)) {
		t.Error("a corner is flagged")
	}
}
