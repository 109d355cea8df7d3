package specks

import (
	"image"
	"math/rand/v2"
	"slices"
	"testing"

	"sprestore/internal/median/detector"
	"sprestore/internal/noise"
	"sprestore/internal/raster"
	"sprestore/internal/scene"
	"sprestore/internal/scenetest"
)

func detect(img *raster.Image) []*raster.Mask {
	return Detector{}.Detect(detector.Input{Scene: scene.New(img, nil)}).Masks
}

func TestCleanPrintStays(t *testing.T) {
	for _, stem := range []int{1, 2, 4} {
		print := scenetest.Print(stem)
		for name, ink := range map[string]func(x, y int) bool{
			"upright":  print,
			"sideways": func(x, y int) bool { return print(y, x) },
			"negative": func(x, y int) bool { return !print(x, y) },
		} {
			if n := detect(scenetest.Inked(110*stem, 110*stem, ink))[0].Count(); n > 0 {
				t.Errorf("%s, stem %d: %d samples are flagged", name, stem, n)
			}
		}
	}
}

func TestFinePrintAndHalftonesStayBesideLargeType(t *testing.T) {
	large, small := scenetest.Print(4), scenetest.Print(2)
	figures := scenetest.Halftones(440, 200, func(x, y int) float64 { return 10 + 235*float64(x)/440 })
	figures["a footnote"] = func(x, y int) bool { return y < 64 && small(x, y) }
	figures["a dotted rule in white"] = func(x, y int) bool { return y/9 == 5 && !(y == 49 && x%7 == 0 && x > 30 && x < 300) }
	figures["a dotted rule"] = func(x, y int) bool { return y == 50 && x%7 == 0 && x > 30 && x < 300 }
	for name, figure := range figures {
		page := scenetest.Inked(440, 520, func(x, y int) bool { return large(x, y) || y >= 320 && figure(x, y-320) })
		if n := detect(page)[0].Count(); n > 0 {
			t.Errorf("%s: %d samples are flagged", name, n)
		}
	}
}

func TestDirtGoesFromAPageAtAnyDepth(t *testing.T) {
	print, rng, dirt := scenetest.Print(4), rand.New(rand.NewPCG(1, 1)), raster.NewMask(500, 400)
	for dirt.Count() < 300 {
		// Specks on paper and pinholes in ink, none touching the edge of a letter.
		x, y, alike := 2+rng.IntN(490), 2+rng.IntN(390), true
		for i := range 9 {
			alike = alike && print(x+i%3-1, y+i/3-1) == print(x, y)
		}
		if alike {
			dirt.Set(x, y)
		}
	}
	blot := raster.Component{Runs: []raster.Run{{Y: 350, From: 450, To: 456}, {Y: 351, From: 450, To: 456}, {Y: 352, From: 450, To: 456}}}
	blot.Paint(dirt)
	ink := func(x, y int) float64 { return float64(raster.Bit(print(x, y) != dirt.Has(x, y))) }
	for _, top := range []int{1, 255, 65535} {
		page := scenetest.Paint(500, 400, raster.Unsigned, top, func(x, y int) float64 { return float64(top) * (1 - ink(x, y)) })
		if found := detect(page)[0]; !slices.Equal(found.Bits, dirt.Bits) {
			t.Errorf("white at %d: %d samples are flagged, of %d", top, found.Count(), dirt.Count())
		}
	}
	found := detect(scenetest.Grey(500, 400, func(x, y int) float64 {
		return (240-float64(x)/6)*(1-0.85*ink(x, y)) + 3*rng.NormFloat64()
	}))[0]
	if !found.Has(449, 351) {
		t.Error("on a grey page the edge of a blot stays")
	}
	left := dirt.Clone()
	left.Remove(found)
	if found.Remove(dirt.Dilate(1)); left.Count() > 3 || found.Count() > 0 {
		t.Errorf("a grey page in uneven light: %d specks are left, and %d other samples flagged", left.Count(), found.Count())
	}
}

func TestSizeBoundsThePagesDirt(t *testing.T) {
	print := scenetest.Print(4)
	page := scenetest.Inked(500, 400, func(x, y int) bool { return print(x, y) || image.Pt(x, y).In(image.Rect(440, 340, 452, 352)) })
	for size, want := range map[int]int{0: 0, 11: 0, 12: 144, 40: 144} {
		if n := (Detector{}).Detect(detector.Input{Scene: scene.New(page, nil), Size: size}).Masks[0].Count(); n != want {
			t.Errorf("size %d flags %d samples", size, n)
		}
	}
}

func TestDustGoesFromAPhotograph(t *testing.T) {
	for name, most := range map[string][2]float64{"cell": {0.08, 0.002}, "camera": {0.35, 0.005}} {
		clean := scenetest.Grey(512, 512, scenetest.Load(t, name, 0))
		noisy := scenetest.Corrupted(clean, noise.Options{Kind: noise.Dust, Density: 0.003})
		masks := detect(noisy)
		if missed, wronged := scenetest.Score(clean, noisy, masks, 40); missed > most[0] || wronged > most[1] {
			t.Errorf("%s: missed %g, wronged %g", name, missed, wronged)
		}
	}
}

func TestAFaceKeepsItsEyes(t *testing.T) {
	found := detect(scenetest.Grey(512, 512, scenetest.Load(t, "camera", 0)))[0]
	if eye := image.Rect(226, 140, 246, 152); found.Any(eye) {
		t.Error("the eye is flagged")
	}
}

func TestDustGoesFromAnEnlargedPhotograph(t *testing.T) {
	enlarged := func(img *raster.Image) *raster.Image {
		return scenetest.Grey(500, 500, func(x, y int) (sum float64) {
			for i := range 16 {
				sum += scenetest.Sample(img, 0, (x+i%4)/2, (y+i/4)/2) * [...]float64{1, 3, 3, 1}[i%4] * [...]float64{1, 3, 3, 1}[i/4]
			}
			return sum / 64
		})
	}
	rng := rand.New(rand.NewPCG(1, 1))
	clean := scenetest.Grey(256, 256, func(x, y int) float64 { return 80 + float64(x)/4 + 6*rng.NormFloat64() })
	noisy := enlarged(scenetest.Corrupted(clean, noise.Options{Kind: noise.Dust, Density: 0.01}))
	if missed, wronged := scenetest.Score(enlarged(clean), noisy, detect(noisy), 40); missed > 0.1 || wronged > 0.005 {
		t.Errorf("missed %g, wronged %g", missed, wronged)
	}
}

func TestAMarkIsADotOnlyWhereADotCanBe(t *testing.T) {
	print, letter := scenetest.Print(4), image.Rect(200, 440, 204, 460)
	dot := func(x, y int) image.Rectangle { return image.Rect(x, y, x+4, y+4) }
	for name, c := range map[string]struct {
		mark, other image.Rectangle
		goes        bool
	}{
		"far from any letter":   {dot(300, 450), letter, true},
		"above a letter":        {dot(200, 432), letter, false},
		"below a letter":        {dot(200, 464), letter, false},
		"before a letter":       {dot(180, 450), letter, false},
		"after a letter":        {dot(220, 450), letter, false},
		"before another dot":    {dot(300, 450), dot(312, 450), false},
		"after another dot":     {dot(300, 450), dot(288, 450), false},
		"near the edge":         {dot(4, 450), letter, false},
		"tiny, beside a letter": {image.Rect(208, 450, 209, 451), letter, true},
		"tiny, at the edge":     {image.Rect(0, 450, 1, 451), letter, true},
	} {
		ink := func(x, y int) bool { return print(x, y) || image.Pt(x, y).In(c.mark) || image.Pt(x, y).In(c.other) }
		upright, sideways := detect(scenetest.Inked(440, 520, ink))[0], detect(scenetest.Inked(520, 440, func(x, y int) bool { return ink(y, x) }))[0]
		if at := c.mark.Min; upright.Has(at.X, at.Y) != c.goes || sideways.Has(at.Y, at.X) != c.goes {
			t.Errorf("%s: flagged %v, and sideways %v", name, upright.Has(at.X, at.Y), sideways.Has(at.Y, at.X))
		}
	}
}

func TestEachBandIsAPageOfItsOwn(t *testing.T) {
	print := scenetest.Print(4)
	band := func(x, y int) float64 { return float64(255 * raster.Bit(!print(x, y) && (x != 450 || y != 350))) }
	flat := func(x, y int) float64 { return 9 }
	if found := detect(scenetest.Paint(460, 360, raster.Unsigned, 255, band, flat, band, flat, band)); found[0].Count() != 1 || found[1].Count() != 0 || found[4].Count() != 1 {
		t.Errorf("the bands have %d, %d and %d flags", found[0].Count(), found[1].Count(), found[4].Count())
	}
}
