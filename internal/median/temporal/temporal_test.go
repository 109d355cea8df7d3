package temporal

import (
	"image"
	"math/rand/v2"
	"testing"

	"sprestore/internal/raster"
)

const side = 100

// filmed returns the frame at time 0 and its neighbours. A sample of 255 is flagged, and restored to 100.
func filmed(scene func(t int, p image.Point) float32, lags ...int) (own Frame, neighbours []Frame) {
	for _, t := range append([]int{0}, lags...) {
		original, restored, flagged := raster.NewGrid[float32](side, side), raster.NewGrid[float32](side, side), raster.NewMask(side, side)
		for i := range original.Pix {
			v := scene(t, image.Pt(i%side, i/side))
			if original.Pix[i], restored.Pix[i] = v, v; v == 255 {
				restored.Pix[i] = 100
				flagged.Set(i%side, i/side)
			}
		}
		neighbours = append(neighbours, Frame{t, original, restored, flagged})
	}
	return neighbours[0], neighbours[1:]
}

// hitsIn counts the hits in a scene whose background stands still.
func hitsIn(scene func(t int, p image.Point) float32, scope Scope, lags ...int) int {
	return compared(scene, func(image.Point) bool { return true }, 1, lags...).Hits(scope).Count()
}

func where(test func(image.Point) bool) *raster.Mask {
	m := raster.NewMask(side, side)
	for i := range side * side {
		if test(image.Pt(i%side, i/side)) {
			m.Set(i%side, i/side)
		}
	}
	return m
}

func compared(scene func(t int, p image.Point) float32, known func(image.Point) bool, least float32, lags ...int) *Evidence {
	own, neighbours := filmed(scene, lags...)
	var moved []*raster.Grid[float32]
	for _, n := range neighbours {
		moved = append(moved, floats(n.Restored))
	}
	return Compare(own, neighbours, moved, where(known), least)
}

func lit(on bool) float32 { return float32(100 + 100*raster.Bit(on)) }

func TestHitsKeepToTheirScope(t *testing.T) {
	box, streak, dot := image.Rect(40, 40, 50, 50), image.Rect(20, 40, 60, 41), image.Rect(40, 40, 42, 42)
	for _, c := range []struct {
		spot  image.Rectangle
		scope Scope
		want  int
	}{
		{box, Scope{Up: true}, 100},
		{box, Scope{Down: true}, 0},
		{box, Scope{Up: true, Threshold: 200}, 0},
		{box, Scope{Up: true, Thin: true, Size: 2}, 0},
		{streak, Scope{Up: true, Thin: true, Size: 2}, 40},
		{dot, Scope{Up: true}, 4},
		{dot, Scope{Up: true, Wide: true}, 0},
	} {
		if got := hitsIn(func(t int, p image.Point) float32 { return lit(t == 0 && p.In(c.spot)) }, c.scope, -1, 1); got != c.want {
			t.Errorf("%v in %+v: %d samples, want %d", c.spot, c.scope, got, c.want)
		}
	}
}

func TestANeighbourMayBeHitInTheSamePlace(t *testing.T) {
	twice := func(t int, p image.Point) float32 { return lit((t == 0 || t == 2) && p == image.Pt(40, 40)) }
	if got := hitsIn(twice, Scope{Up: true}, -1, 1, -2, 2); got != 1 {
		t.Errorf("%d samples", got)
	}
}

func TestBackgroundThatIsAboutToBeCoveredIsNoHit(t *testing.T) {
	covered := func(t int, p image.Point) float32 { return lit(t == 0 || !p.In(image.Rect(40, 40, 50, 50))) }
	if got := hitsIn(covered, Scope{Up: true}, 1, 2); got != 0 {
		t.Errorf("%d samples", got)
	}
}

func TestImpulsesAreNotSparedByLuck(t *testing.T) {
	random, spared := rand.New(rand.NewPCG(1, 2)), 0
	for range 40 {
		own, neighbours := filmed(func(int, image.Point) float32 { return float32(100 + 155*raster.Bit(random.Float64() < 8e-4)) }, 1, 2)
		spared += Moving(own, neighbours, own.Flagged).Count()
	}
	if spared > 1 {
		t.Errorf("%d of about 320 impulses are spared", spared)
	}
}

func TestAnEdgeIsNoTrackForAnImpulseOnIt(t *testing.T) {
	own, neighbours := filmed(func(t int, p image.Point) float32 {
		if t == 0 && p == image.Pt(50, 50) {
			return 255
		}
		return float32(100 - 90*raster.Bit(p.X > 50) + 100*raster.Bit(p.X < 50))
	}, -1, 1, -2, 2)
	if Moving(own, neighbours, own.Flagged).Count() > 0 {
		t.Error("it is spared")
	}
}

func TestWhatRepeatsIsDetailUnlessMostFlagsDo(t *testing.T) {
	for passing, want := range map[int]int{0: 0, 3: 1} {
		own, neighbours := filmed(func(t int, p image.Point) float32 {
			return float32(100 + 155*raster.Bit(p == image.Pt(50, 50) || t == 0 && p.Y == 10 && p.X < passing))
		}, -1, 1)
		if got := Lasting(own, neighbours, own.Flagged, 1).Count(); got != want {
			t.Errorf("beside %d impulses that pass, %d samples last, want %d", passing, got, want)
		}
	}
}

func TestWhatTheNeighboursCannotVouchForIsNoHit(t *testing.T) {
	box, up := image.Rect(40, 40, 50, 50), Scope{Up: true}
	type scene = func(t int, p image.Point) float32
	only := func(r image.Rectangle) scene {
		return func(t int, p image.Point) float32 { return lit(t == 0 && p.In(r)) }
	}
	for name, c := range map[string]struct {
		scene scene
		scope Scope
	}{
		"too many spots": {func(t int, p image.Point) float32 { return lit(t == 0 && p.X%10 < 3 && p.Y%10 < 3) }, up},
		"a dark spot":    {func(t int, p image.Point) float32 { return 300 - only(box)(t, p) }, up},
		"a short streak": {only(image.Rect(40, 40, 43, 41)), Scope{Up: true, Thin: true, Size: 2}},
		"a wide streak":  {only(image.Rect(20, 40, 60, 43)), Scope{Up: true, Thin: true, Size: 2}},
		"the neighbours miss around it": {func(t int, p image.Point) float32 {
			return only(box)(t, p) - float32(30*raster.Bit(t == 0 && !p.In(box) && p.In(box.Inset(-4))))
		}, up},
		"the neighbours differ under it": {func(t int, p image.Point) float32 {
			return only(box)(t, p) + float32(30*t*raster.Bit(p.In(box)))
		}, up},
		"it is seen once, nearby": {func(t int, p image.Point) float32 {
			return lit(t == 0 && p.In(image.Rect(40, 40, 44, 44)) || t == 1 && p.In(image.Rect(47, 40, 51, 44)))
		}, up},
		"it has a track": {func(t int, p image.Point) float32 { return lit(p == image.Pt(40+9*t, 40)) }, up},
	} {
		if got := hitsIn(c.scene, c.scope, -1, 1); got != 0 {
			t.Errorf("%s: %d samples", name, got)
		}
	}
	// It flashes, so its track does not run through all the neighbours.
	if got := hitsIn(func(t int, p image.Point) float32 { return lit(t*t <= 1 && p == image.Pt(40+9*t, 40)) }, up, -1, 1, -2, 2); got != 0 {
		t.Errorf("a brief glint: %d samples", got)
	}
}

func TestWhatTheNeighboursFlagInItsPlaceIsABadPixel(t *testing.T) {
	for scope, fault := range map[Scope]image.Rectangle{
		{Up: true, Size: 2}:             image.Rect(40, 40, 41, 41),
		{Up: true, Size: 2, Thin: true}: image.Rect(20, 40, 60, 41),
	} {
		scene := func(t int, p image.Point) float32 {
			return float32(100 + raster.Bit(p.In(fault))*(155-raster.Bit(t == 0)))
		}
		if got := hitsIn(scene, scope, -1, 1); got != fault.Dx() {
			t.Errorf("%+v: %d samples", scope, got)
		}
	}
}

func TestAFlaggedSpotIsSparedOnlyByATrackOfItsLike(t *testing.T) {
	for name, c := range map[string]struct {
		later  float32
		step   int
		lags   []int
		spared bool
	}{
		"a glint":            {220, 9, []int{-1, 1}, true},
		"one that stays":     {220, 0, []int{-1, 1}, false},
		"a far fainter one":  {145, 9, []int{-1, 1}, false},
		"a far brighter one": {900, 9, []int{-1, 1}, false},
		"with one neighbour": {220, 9, []int{1}, false},
	} {
		own, neighbours := filmed(func(t int, p image.Point) float32 {
			if p != image.Pt(40+c.step*t, 40) {
				return 100
			} else if t == 0 {
				return 255
			}
			return c.later
		}, c.lags...)
		if got := Moving(own, neighbours, own.Flagged).Count() > 0; got != c.spared {
			t.Errorf("%s: spared %v", name, got)
		}
	}
}

func TestAClippedGlintIsFollowedOverAnyBackground(t *testing.T) {
	own, neighbours := filmed(func(t int, p image.Point) float32 {
		if p == image.Pt(40+9*t, 40) {
			return 255
		}
		return float32(100 + raster.Bit(t != 0 && p.In(image.Rect(25, 30, 55, 50)))*(p.X+p.Y)%2*100)
	}, -1, 1)
	if Moving(own, neighbours, own.Flagged).Count() != 1 {
		t.Error("it is not spared")
	}
}

func TestOnlyATrustedPredictionOverrulesTheDetector(t *testing.T) {
	own, _ := filmed(func(_ int, p image.Point) float32 { return float32(100 + 155*raster.Bit(p == image.Pt(50, 50))) })
	for trust, want := range map[float32]int{0: 1, 1: 0} {
		p := Prediction{floats(own.Original), raster.NewGrid[float32](side, side)}
		p.Trust.Row(50)[50] = trust
		if got := Impulses(own.Original, own.Flagged, p, 1).Count(); got != want {
			t.Errorf("with a trust of %g, %d samples are flagged", trust, got)
		}
	}
}

func TestWhatRepeatsInAChangingSceneIsNoDetail(t *testing.T) {
	own, neighbours := filmed(func(t int, p image.Point) float32 {
		if p == image.Pt(50, 50) || t == 0 && p.Y == 10 && p.X < 3 {
			return 255
		}
		return float32(100 + 20*t)
	}, -1, 1)
	if got := Lasting(own, neighbours, own.Flagged, 1).Count(); got != 0 {
		t.Errorf("%d samples last", got)
	}
}

func TestAGlintMayComeIntoView(t *testing.T) {
	if got := hitsIn(func(t int, p image.Point) float32 { return lit(p == image.Pt(3+9*t, 40)) }, Scope{Up: true}, -1, 1, -2, 2); got != 0 {
		t.Errorf("%d samples", got)
	}
}

func TestWhatOneNeighbourShowsElsewhereMayHaveMoved(t *testing.T) {
	if got := hitsIn(func(t int, p image.Point) float32 { return lit(p == image.Pt(40+9*t, 40)) }, Scope{Up: true}, 1); got != 0 {
		t.Errorf("%d samples", got)
	}
}

func TestWhatStaysOnAMovingBackgroundIsABadPixel(t *testing.T) {
	own, neighbours := filmed(func(t int, p image.Point) float32 {
		return lit(p == image.Pt(40, 40)) + float32(20*t*raster.Bit(p != image.Pt(40, 40)))
	}, -1, 1)
	background, _ := filmed(func(int, image.Point) float32 { return 100 })
	moved := []*raster.Grid[float32]{floats(background.Original), floats(background.Original)}
	if got := Compare(own, neighbours, moved, raster.NewMask(side, side).Invert(), 1).Hits(Scope{Up: true, Size: 1}).Count(); got != 1 {
		t.Errorf("%d samples", got)
	}
}

func TestSpotsAreNotFollowedInACrowd(t *testing.T) {
	for name, more := range map[string]func(p image.Point) bool{
		"many spots":  func(p image.Point) bool { return p.Y == 90 && p.X%6 == 0 },
		"dense flags": func(p image.Point) bool { return p.Y > 90 },
	} {
		own, neighbours := filmed(func(t int, p image.Point) float32 {
			return float32(100 + 155*raster.Bit(p == image.Pt(40+9*t, 20) || t == 0 && more(p)))
		}, -1, 1, -2, 2)
		if Moving(own, neighbours, own.Flagged).Count() > 0 {
			t.Errorf("%s: a spot is spared", name)
		}
	}
}
