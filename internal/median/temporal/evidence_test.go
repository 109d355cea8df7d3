package temporal

import (
	"image"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"sprestore/internal/raster"
)

var centrePoint = image.Pt(50, 50)

// within is 1 at time 0 in the square of a radius about the centre, and 0 elsewhere.
func within(radius, t int, p image.Point) float32 {
	d := p.Sub(centrePoint)
	return float32(raster.Bit(t == 0 && max(d.X, -d.X, d.Y, -d.Y) <= radius))
}

func everywhere(image.Point) bool { return true }

func TestTheSigmaIsThatOfCleanSamples(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for name, e := range map[string]*Evidence{
		"among impulses": compared(func(t int, _ image.Point) float32 {
			return float32(130 + 125*raster.Bit(t == 0 && random.Float64() < 0.7))
		}, everywhere, 1, 1),
		"beside a wide, grainy blotch": compared(func(t int, p image.Point) float32 {
			return 100 + within(42, t, p)*(100+10*random.Float32())
		}, everywhere, 1, 1),
		"in narrow strips": compared(func(int, image.Point) float32 { return 100 }, func(p image.Point) bool { return p.X%8 < 4 }, 1, 1),
	} {
		if got := slices.Max(e.sigmas); got != 1 {
			t.Errorf("%s: %g", name, got)
		}
	}
}

func TestTheSigmaGrowsWithBrightness(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	e := compared(func(t int, p image.Point) float32 {
		return lit(p.Y >= 50) * (1 + float32(raster.Bit(t == 0))*float32(random.NormFloat64())/50)
	}, everywhere, 1, 1)
	if dark, bright := e.sigma(image.Pt(9, 9)), e.sigma(image.Pt(9, 90)); raster.Abs(dark-2) > 0.5 || raster.Abs(bright-4) > 1 {
		t.Errorf("%g in the dark, and %g in the light", dark, bright)
	}
}

func TestAnOutlineIsJudgedAcrossTheSpotsOwnEdge(t *testing.T) {
	for name, shape := range map[string]func(p image.Point) bool{
		"a comb":          func(p image.Point) bool { return within(9, 0, p) > 0 && (p.X%3 == 0 || p.Y == 50) },
		"a slanting line": func(p image.Point) bool { return within(9, 0, p) > 0 && p.X == p.Y },
	} {
		// The shape is either a hollow in the neighbours, or in the frame itself.
		for own, scene := range map[bool]func(t int, p image.Point) float32{
			false: func(t int, p image.Point) float32 { return lit(t == 0 || !shape(p)) },
			true:  func(t int, p image.Point) float32 { return lit(t == 0 && shape(p)) },
		} {
			s := gather(where(shape), func(_, p image.Point) bool { return shape(p) }, 1)[0]
			if compared(scene, everywhere, 1, -1, 1).outlined(&s) != own {
				t.Errorf("%s: outlined %v", name, !own)
			}
		}
	}
}

func TestHowMuchOfAHitIsTaken(t *testing.T) {
	dot := func(t int, p image.Point) float32 { return 100 + 100*within(0, t, p) }
	left := func(p image.Point) bool { return p.X <= centrePoint.X }
	// Sixteen spots lie about the centre in the frames up to a lag.
	swarm := func(lag int) func(int, image.Point) float32 {
		return func(t int, p image.Point) float32 {
			return dot(t, p) + 100*within(15, 0, p)*float32(raster.Bit(t != 0 && max(t, -t) <= lag && p.X%10 == 5 && p.Y%10 == 5))
		}
	}
	for name, c := range map[string]struct {
		scene func(t int, p image.Point) float32
		known func(image.Point) bool
		least float32
		want  int
	}{
		"with its soft skirt": {func(t int, p image.Point) float32 { return dot(t, p) + 5*within(1, t, p) }, everywhere, 1, 9},
		"over a brighter detail": {func(t int, p image.Point) float32 {
			return 100 + 100*within(5, t, p) + 150*within(0, raster.Bit(t == 0), p)
		}, everywhere, 1, 120},
		"bright, beside the outside": {func(t int, p image.Point) float32 { return max(dot(t, p), lit(t == 0 && !left(p))) }, left, 1, 1},
		"dark, beside the outside":   {func(t int, p image.Point) float32 { return 200 - dot(t, p) }, left, 1, 1},
		"with nothing known around":  {dot, centrePoint.Eq, 1, 0},
		"among impulses": {func(t int, p image.Point) float32 {
			return dot(t, p) + 155*within(3, t, p)*float32(raster.Bit(p.Y == 48 || p.Y == 52))
		}, everywhere, 1, 1},
		"beside a gap": {func(t int, p image.Point) float32 {
			return dot(t, p) + map[bool]float32{true: float32(math.Inf(1))}[t == 0 && (p.Y == 48 || p.Y == 52)]
		}, everywhere, 1, 1},
		"narrow, where grain explains the misses": {func(t int, p image.Point) float32 { return 100 + 128*within(0, t, p) - 28*within(9, t, p) }, everywhere, 10, 1},
		"wide, where grain would explain them": {func(t int, p image.Point) float32 {
			return 100 + 128*within(2, t, p) + float32(56*(p.X%2)-28)*(within(9, t, p)-within(2, t, p)) - 28*within(2, t, p)
		}, everywhere, 10, 0},
		"narrow, where the neighbours differ": {func(t int, p image.Point) float32 { return dot(t, p) + float32(25*t)*within(0, 0, p) }, everywhere, 1, 1},
		"narrow, near one in another frame":   {func(t int, p image.Point) float32 { return max(dot(t, p), dot(t-1, p.Add(image.Pt(7, 0)))) }, everywhere, 1, 1},
		"in a swarm that lasts": {func(t int, p image.Point) float32 {
			return dot(t, p) + float32(100*raster.Bit(t*t == 1 && p.X%10 == 5 && p.Y%10 == 5 || t*t == 4 && p.X%20 == 0 && p.Y%20 == 0))
		}, everywhere, 1, 0},
		"in a swarm that passes": {swarm(1), everywhere, 1, 1},
	} {
		if got := compared(c.scene, c.known, c.least, -1, 1, -2, 2).Hits(Scope{Up: true, Down: true}).Count(); got != c.want {
			t.Errorf("%s: %d samples, want %d", name, got, c.want)
		}
	}
}

func TestAHitLiesWhollyAtALevel(t *testing.T) {
	e := compared(func(t int, p image.Point) float32 { return 100 + 100*within(1, t, p) }, everywhere, 1, -1, 1)
	if got := e.Hits(Scope{Up: true, Only: where(centrePoint.Eq)}).Count(); got != 0 {
		t.Errorf("%d samples", got)
	}
}

func TestWhatIsAtNoLevelCrowdsOutNoHit(t *testing.T) {
	e := compared(func(t int, p image.Point) float32 {
		return 100*within(0, t, p) + lit(t == 0 && p.Y > 70 && p.X%4 == 0)
	}, everywhere, 1, -1, 1)
	if got := e.Hits(Scope{Up: true, Only: where(centrePoint.Eq)}).Count(); got != 1 {
		t.Errorf("%d samples", got)
	}
}

func TestDenseNoiseIsSeenAsItWasRestored(t *testing.T) {
	for radius, want := range map[int]float32{1: 255, 20: 100} {
		own, _ := filmed(func(t int, p image.Point) float32 { return 100 + 155*within(radius, t, p) })
		if got := at(show(own).samples(), centrePoint); got != want {
			t.Errorf("with flags out to %d: %g", radius, got)
		}
	}
}

func TestAnImpulseIsJudgedByTheMissesAtCleanSamples(t *testing.T) {
	background, _ := filmed(func(int, image.Point) float32 { return 100 })
	for name, scene := range map[string]func(t int, p image.Point) float32{
		"with none around": func(t int, p image.Point) float32 { return 100 + 155*within(missRadius, t, p) },
		"among others": func(t int, p image.Point) float32 {
			return 100 + 155*within(missRadius, t, p)*float32(raster.Bit(p.Y != 47))
		},
		"beside no-data": func(t int, p image.Point) float32 {
			return 100 + 155*within(0, t, p) - 9999*float32(raster.Bit(p.Y == 47))
		},
	} {
		own, _ := filmed(scene)
		if !Impulses(own.Original, own.Flagged, Prediction{floats(background.Original), floats(background.Original)}, 1).Has(centrePoint.X, centrePoint.Y) {
			t.Errorf("%s: it is unflagged", name)
		}
	}
}

func TestImpulsesDoNotVoteAgainstDetail(t *testing.T) {
	own, neighbours := filmed(func(t int, p image.Point) float32 {
		return 100 + 155*max(within(0, 0, p), within(1, t, p)*float32(raster.Bit(p.Y <= centrePoint.Y)))
	}, -1, 1)
	if got := Lasting(own, neighbours, own.Flagged, 1).Count(); got != 1 {
		t.Errorf("%d samples last", got)
	}
}

// tracked returns a picture that is lit where shape says, and a tracker of that.
func tracked(shape func(image.Point) bool) (*tracker, *raster.Grid[float32]) {
	own, _ := filmed(func(_ int, p image.Point) float32 { return lit(shape(p)) })
	s := gather(where(shape), func(_, p image.Point) bool { return shape(p) }, 1)[0]
	return newTracker(&s, floats(own.Original), nil), floats(own.Original)
}

func TestAStreakIsSeenInOnePlace(t *testing.T) {
	for _, step := range raster.Around[:4] {
		streak, picture := tracked(func(p image.Point) bool {
			d := p.Sub(centrePoint)
			return d.X*step.Y == d.Y*step.X && within(8, 0, p) > 0
		})
		if seen, places := streak.survey(picture, 3); len(seen) < 2 || places != 1 {
			t.Errorf("along %v: seen at %v, in %d places", step, seen, places)
		}
	}
}

func TestOneValueAloneProvesOnlyALoneSample(t *testing.T) {
	dot, picture := tracked(centrePoint.Eq)
	_, line := tracked(func(p image.Point) bool { return p.X == centrePoint.X })
	square, _ := tracked(func(p image.Point) bool { return within(2, 0, p) > 0 })
	if dot.sees(line, image.Point{}) || square.sees(picture, centrePoint.Sub(square.peak)) {
		t.Error("a dot is seen in a line, or a square in a dot")
	}
	corner := func(p image.Point) bool { return p.X < 3 && p.Y < 3 }
	if cornered, picture := tracked(corner); cornered.sees(picture, image.Pt(-1, 0)) {
		t.Error("a spot is seen beyond the picture")
	}
}
