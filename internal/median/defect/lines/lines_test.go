package lines

import (
	"image"
	"math"
	"slices"
	"strings"
	"testing"

	"sprestore/internal/median/detector"
	"sprestore/internal/noise"
	"sprestore/internal/raster"
	"sprestore/internal/scene"
	"sprestore/internal/scenetest"
	"sprestore/internal/stats"
)

func detect(img *raster.Image) []*raster.Mask {
	return Detector{}.Detect(detector.Input{Scene: scene.New(img, nil)}).Masks
}

func TestFailingLines(t *testing.T) {
	light := func(x, y int) float64 { return 2500 + 300*math.Sin(float64(x)/40) + float64(y) }
	clean := scenetest.Exposed(300, 260, light)
	for name, fault := range map[string]func(x, y int, v float64) float64{
		"a dead column":             func(x, y int, v float64) float64 { return v * float64(raster.Bit(x != 70)) },
		"the first row":             func(x, y int, v float64) float64 { return v + float64(900*raster.Bit(y == 0)) },
		"three rows across a strip": func(x, y int, v float64) float64 { return v + float64(2000*raster.Bit(y/3 == 21)) },
		"half of a column":          func(x, y int, v float64) float64 { return v + float64(900*raster.Bit(x == 9 && y > 130)) },
		"a faint column":            func(x, y int, v float64) float64 { return v + float64(130*raster.Bit(x == 70)) },
		"a column that fails but for a gap": func(x, y int, v float64) float64 {
			return v + float64(raster.Bit(x == 70)*(1+900*raster.Bit(y < 95 || y > 165)))
		},
		"a short bar in a frame": func(x, y int, v float64) float64 { return v + float64(2000*raster.Bit(x/3 == 20 && y/40 == 2)) },
		"a lost scan":            func(x, y int, v float64) float64 { return v * float64(raster.Bit(y/16 != 5)) },
		"a column that fails both ways": func(x, y int, v float64) float64 {
			return v + float64(raster.Bit(x == 70))*1200*math.Sin(float64(y)/25+1)
		},
	} {
		noisy := scenetest.Paint(300, 260, raster.Unsigned, 65535, func(x, y int) float64 { return fault(x, y, scenetest.Sample(clean, 0, x, y)) })
		if missed, wronged := scenetest.Score(clean, noisy, detect(noisy), 0); missed > 0.01 || wronged > 0.0002 {
			t.Errorf("%s: missed %g, wronged %g", name, missed, wronged)
		}
	}
}

func TestDropoutsGoFromAPhotograph(t *testing.T) {
	clean := scenetest.Paint(512, 512, raster.Unsigned, 255, scenetest.Load(t, "astronaut", 0), scenetest.Load(t, "astronaut", 1), scenetest.Load(t, "astronaut", 2))
	noisy := scenetest.Corrupted(clean, noise.Options{Kind: noise.Lines, Density: 0.02})
	if missed, wronged := scenetest.Score(clean, noisy, detect(noisy), 30); missed > 0.02 || wronged > 0.001 {
		t.Errorf("missed %g, wronged %g", missed, wronged)
	}
}

func TestTheSceneStays(t *testing.T) {
	for name, img := range map[string]*raster.Image{
		"print":              scenetest.Inked(220, 160, scenetest.Print(2)),
		"stars":              scenetest.Exposed(200, 200, scenetest.Sky(200, 100, 2)),
		"an edge":            scenetest.Exposed(200, 200, func(x, y int) float64 { return float64(500 + 5000*raster.Bit(x > 90)) }),
		"a wide blank band":  scenetest.Exposed(200, 200, func(x, y int) float64 { return float64(500 * raster.Bit(y/40 != 2)) }),
		"a short blank band": scenetest.Exposed(40, 200, func(x, y int) float64 { return float64(500 * raster.Bit(y/10 != 2)) }),
		"one row":            scenetest.Exposed(200, 1, func(x, y int) float64 { return 500 }),
		"a margin":           scenetest.Exposed(200, 200, func(x, y int) float64 { return float64(500 * raster.Bit(y > 20)) }),
		"a sky line":         scenetest.Exposed(200, 200, func(x, y int) float64 { return 500 + 5000*math.Exp(-math.Pow(float64(x-90), 2)/3) }),
	} {
		if n := detect(img)[0].Count(); n > 0 {
			t.Errorf("%s: %d samples are flagged", name, n)
		}
	}
}

func TestShortBarsOfAPhotographStayUnlessTheyAreStuck(t *testing.T) {
	camera := scenetest.Load(t, "camera", 0)
	for bar, goes := range map[image.Rectangle]bool{
		image.Rect(20, 20, 60, 22):  true,
		image.Rect(20, 20, 60, 23):  false,
		image.Rect(20, 20, 160, 23): true,
		image.Rect(20, 20, 21, 60):  true,
		image.Rect(20, 20, 22, 60):  false,
		image.Rect(20, 0, 60, 1):    false,
		image.Rect(299, 9, 300, 30): false,
	} {
		for _, ripple := range []int{0, 2} {
			found := detect(scenetest.Grey(300, 200, func(x, y int) float64 {
				if image.Pt(x, y).In(bar) {
					return float64(30 + ripple*((x+y)%3))
				}
				return camera(x, y)
			}))[0]
			if found.Any(bar) != (goes || ripple == 0) {
				t.Errorf("%v, with a ripple of %d: flagged %v", bar, ripple, found.Any(bar))
			}
		}
	}
}

func TestAFaintLineGoesIfItIsStuck(t *testing.T) {
	scene := func(x, y int) float64 { return float64(100 + (x*7+y*y*3)%5*2) }
	for ripple, want := range map[int]bool{0: true, 1: false} {
		found := detect(scenetest.Grey(200, 60, func(x, y int) float64 {
			if y == 30 && x/15 == 5 {
				return float64(122 + ripple*(x%3-1))
			}
			return scene(x, y)
		}))[0]
		if found.Has(82, 30) != want {
			t.Errorf("with a ripple of %d: flagged %v", ripple, !want)
		}
	}
}

func TestGapsCloseOnlyInALineThatMostlyFails(t *testing.T) {
	for length, want := range map[int][]Stretch{1000: {{0, 1000}}, 3000: {{0, 400}, {600, 1000}}} {
		if got := join([]Stretch{{0, 400}, {600, 1000}}, length); !slices.Equal(got, want) {
			t.Errorf("in %d: %v", length, got)
		}
	}
}

func TestAbsentSamplesHideNoLine(t *testing.T) {
	clean := scenetest.Exposed(200, 260, func(x, y int) float64 { return 400 })
	found := detect(scenetest.Paint(200, 260, raster.Float, 0, func(x, y int) float64 {
		if x < 5 || (x*x+y*7)%41 == 0 {
			return math.NaN()
		}
		return (scenetest.Sample(clean, 0, x, y) + float64(50*raster.Bit(x == 70))) * float64(raster.Bit(y/10 != 24))
	}))[0]
	if faint, lost := found.CountIn(image.Rect(70, 0, 71, 240)), found.CountIn(image.Rect(5, 240, 200, 250)); faint < 220 || lost < 1950 {
		t.Errorf("%d samples of a faint column are flagged, and %d of a lost scan", faint, lost)
	}
}

// banded reads a row between two others, at ten units a digit. The outermost rows repeat those.
func banded(before, line, after string) (b Band) {
	for _, digits := range []string{before, before, line, after, after} {
		var row []float32
		for _, d := range digits {
			row = append(row, float32(10*(d-'0')))
		}
		b = append(b, row)
	}
	return b
}

func TestWhereAStretchEnds(t *testing.T) {
	zeros, fault := func(n int) string { return strings.Repeat("0", n) }, strings.Repeat("89", 10)
	for name, c := range map[string]struct {
		band Band
		want []Stretch
	}{
		"before a gap":                  {banded(zeros(50), fault+zeros(10)+fault, zeros(50)), []Stretch{{0, 20}, {30, 50}}},
		"after a stray sample":          {banded(zeros(24), "9000"+fault, zeros(24)), []Stretch{{4, 24}}},
		"where both sides are as stuck": {banded("9"+zeros(9)+"9", "99999999999", "9"+zeros(9)+"9"), []Stretch{{1, 10}}},
		"past where one side is":        {banded("9"+zeros(10), "99999999999", zeros(10)+"9"), []Stretch{{0, 11}}},
		"where it changes":              {banded("8"+zeros(10), "79999999999", zeros(11)), []Stretch{{1, 11}}},
	} {
		if got := c.band.Faults(nil, stats.EstimateVariance(nil, 0, 0, 0), 1, DefaultThreshold); !slices.Equal(got, c.want) {
			t.Errorf("%s: %v", name, got)
		}
	}
}

func TestALineIsStuckIfItKeepsItsValueWhileEitherSideChanges(t *testing.T) {
	for rows, stuck := range map[[3]string]bool{
		{"001", "333", "000"}: true, {"000", "333", "001"}: true,
		{"000", "333", "000"}: false, {"001", "334", "000"}: false, {"001", "434", "000"}: false,
	} {
		if got := banded(rows[0], rows[1], rows[2]).evidence(1, 1, stats.EstimateVariance(nil, 0, 0, 0), 1, 40) > 0; got != stuck {
			t.Errorf("%v: %v", rows, got)
		}
	}
}

func TestGrainDoesNotBreakALineAsSerifsDo(t *testing.T) {
	for line, want := range map[string]bool{"989898": false, "909090": true} {
		if banded("000000", line, "000000").broken(Stretch{0, 6}) != want {
			t.Errorf("%s: broken %v", line, !want)
		}
	}
}

func TestSoftScratchesGoLevelOrTilted(t *testing.T) {
	clean := scenetest.Corrupted(scenetest.Grey(900, 120, func(x, y int) float64 { return 90 + 30*math.Sin(float64(x+3*y)/60) }), noise.Options{Sigma: 4})
	for _, slope := range []float64{0, 0.008} {
		scratched := scenetest.Grey(900, 120, func(x, y int) float64 {
			off := (float64(y) - 50.3 - slope*float64(x)) / 0.8
			return scenetest.Sample(clean, 0, x, y) + 60*math.Exp(-off*off/2)
		})
		if missed, wronged := scenetest.Score(clean, scratched, detect(scratched), 10); missed > 0.05 || wronged > 0.01 {
			t.Errorf("slope %g: missed %g, wronged %g", slope, missed, wronged)
		}
	}
}

func TestAShortFaintStretchOfAColumnGoes(t *testing.T) {
	clean := scenetest.Exposed(200, 300, func(x, y int) float64 { return 225 })
	noisy := scenetest.Paint(200, 300, raster.Unsigned, 65535, func(x, y int) float64 {
		return scenetest.Sample(clean, 0, x, y) + 90*float64(raster.Bit(x == 90 && y >= 240))
	})
	if missed, wronged := scenetest.Score(clean, noisy, detect(noisy), 0); missed > 0.1 || wronged > 0.0005 {
		t.Errorf("missed %g, wronged %g", missed, wronged)
	}
}
