package peak

import (
	"image"
	"math"
	"slices"
	"testing"

	"sprestore/internal/median/detector"
	"sprestore/internal/raster"
	"sprestore/internal/scene"
	"sprestore/internal/scenetest"
	"sprestore/internal/stats"
)

// calm returns planes of a background of 100 with more on it, about their middle, and a sensor whose deviation is 1.
func calm(more ...func(p image.Point) float64) (in detector.Input, channels []Channel) {
	var planes []func(x, y int) float64
	for i, f := range more {
		planes = append(planes, func(x, y int) float64 { return 100 + f(image.Pt(x-30, y-30)) })
		channels = append(channels, Channel{i, stats.EstimateVariance(nil, 0, 0, 0)})
	}
	return detector.Input{Scene: scene.New(scenetest.Paint(61, 61, raster.Float, 0, planes...), nil)}, channels
}

func box(height float64, x0, y0, x1, y1 int) func(image.Point) float64 {
	return func(p image.Point) float64 { return height * float64(raster.Bit(p.In(image.Rect(x0, y0, x1, y1)))) }
}

func bell(height, sigma float64) func(image.Point) float64 {
	return func(p image.Point) float64 { return height * math.Exp(-float64(p.X*p.X+p.Y*p.Y)/(2*sigma*sigma)) }
}

func sum(a, b func(image.Point) float64) func(image.Point) float64 {
	return func(p image.Point) float64 { return a(p) + b(p) }
}

func TestWhichPeaksAreSpots(t *testing.T) {
	type planes = []func(image.Point) float64
	plain, long := Rule{Size: 5}, Rule{Size: 3, Length: 15}
	stars, starry := Rule{Size: 5, StarsFrom: 0.2}, Rule{Size: 5, StarsFrom: 0.2, Starry: true}
	primaries, none, dot := Rule{Size: 5, StarsFrom: 0.2, Primaries: true}, box(0, 0, 0, 0, 0), box(100, 0, 0, 1, 1)
	slant := func(p image.Point) float64 { return float64(100 * raster.Bit(p.X == p.Y && p.X*p.X < 30)) }
	texture := func(p image.Point) float64 { return float64(((p.X+99)*7 + (p.Y+99)*(p.Y+99)*3) % 5 * 10) }
	for name, c := range map[string]struct {
		rule   Rule
		planes planes
		goes   bool
	}{
		"a bar within Size":                   {plain, planes{box(100, -2, 0, 3, 1)}, true},
		"a longer bar":                        {plain, planes{box(100, -3, 0, 4, 1)}, false},
		"a slanting fibre":                    {long, planes{slant}, true},
		"a dot at the end of a line":          {plain, planes{sum(box(60, -9, 0, 1, 1), dot)}, true},
		"a soft bulge in a line":              {plain, planes{sum(box(45, -9, 0, 9, 1), bell(100, 0.6))}, false},
		"a low dot in texture":                {plain, planes{sum(texture, box(45, 0, 0, 1, 1))}, false},
		"a faint sharp peak":                  {stars, planes{bell(12, 0.76)}, true},
		"the same among stars":                {starry, planes{bell(12, 0.76)}, false},
		"a faint single pixel among stars":    {Rule{Size: 5, StarsFrom: 0.05, Starry: true}, planes{box(8, 0, 0, 1, 1)}, true},
		"a sharp spot with blurred colour":    {stars, planes{sum(dot, bell(40, 1.5)), sum(dot, bell(-25, 1.5)), sum(dot, bell(30, 1.5))}, true},
		"a star that is sharp in one channel": {starry, planes{bell(100, 1), bell(100, 1), dot}, false},
		"a soft red peak":                     {primaries, planes{bell(100, 1), none, none}, true},
		"a soft white peak":                   {primaries, planes{bell(100, 1), bell(100, 1), bell(100, 1)}, false},
	} {
		c.rule.Sign, c.rule.Threshold = 1, 6
		if got := c.rule.Find(calm(c.planes...)).Has(30, 30); got != c.goes {
			t.Errorf("%s: flagged %v", name, got)
		}
	}
}

func TestOnlyAMajorityOfSharperPeaksExplainsTheSoftOnes(t *testing.T) {
	for _, c := range []struct {
		abrupt, between, narrow, common int
		hits, blurred                   bool
	}{
		{100, 30, 10, 2, true, true},
		{100, 9, 3, 0, false, false},
		{10, 30, 10, 2, false, true},
		{100, 30, 35, 2, false, true},
		{100, 30, 10, 8, false, true},
		{500, 30, 70, 0, false, false},
		{0, 30, 40, 0, false, false},
	} {
		o := slices.Concat(make(Optics, c.abrupt), slices.Repeat(Optics{0.1}, c.between), slices.Repeat(Optics{0.2}, c.narrow), slices.Repeat(Optics{0.4}, c.common))
		if o.OnlyHits() != c.hits || o.MostlyBlurredFaults() != c.blurred {
			t.Errorf("%+v: %v, %v", c, o.OnlyHits(), o.MostlyBlurredFaults())
		}
	}
}

func TestAFlatTopIsSurveyedOnce(t *testing.T) {
	in, channels := calm(box(100, 0, 0, 3, 3))
	if o := Survey(in, channels, 1); len(o) != 1 {
		t.Errorf("%d peaks", len(o))
	}
}

func TestASpotHidesNoOtherAndAnInfinityIsNone(t *testing.T) {
	rule := Rule{Sign: 1, Threshold: 6, Size: 5}
	// The lower spot is no peak, and reaches beyond the rim of the higher one.
	if m := rule.Find(calm(sum(box(1000, 0, 0, 1, 1), func(p image.Point) float64 { return box(100-float64(p.X), 1, 0, 6, 1)(p) }))); m.Count() != 6 {
		t.Errorf("%d samples of 6 are flagged", m.Count())
	}
	in, channels := calm(box(100, 0, 0, 1, 1))
	in.Image.Planes[0].(*raster.Grid[float32]).Row(30)[31] = float32(math.Inf(1))
	if m := rule.Find(in, channels); !m.Has(30, 30) || m.Count() != 1 {
		t.Errorf("beside an infinity %d samples are flagged", m.Count())
	}
}

func TestTheSearchGoesOnOnlyOnceFromASpot(t *testing.T) {
	// Each bar is no peak until the one before it has gone.
	bar := func(height float64, x int) func(image.Point) float64 {
		return func(p image.Point) float64 { return box(height-float64(p.X-x), x, 0, x+5, 1)(p) }
	}
	m := Rule{Sign: 1, Threshold: 6, Size: 5}.Find(calm(sum(box(1e5, 0, 0, 1, 1), sum(bar(1000, 1), bar(100, 6)))))
	if !m.Has(35, 30) || m.Has(40, 30) {
		t.Errorf("%d samples are flagged", m.Count())
	}
}

// loaded returns a window on a calm plane.
func loaded(more func(image.Point) float64, busy bool) *Window {
	in, channels := calm(more)
	channels[0].Sensor.Busy = busy
	w := new(Window)
	w.Load(in, channels[0], in.Bounds(), 1)
	return w
}

func TestAFlankIsNoSpot(t *testing.T) {
	if _, ok := (Rule{Threshold: 6, Size: 5}).Examine(loaded(sum(box(100, 0, 0, 2, 1), box(9, 0, 0, 1, 1)), false), image.Pt(31, 30)); ok {
		t.Error("it is one")
	}
}

func TestTextureRaisesTheBarOfTheQuickTests(t *testing.T) {
	middle := image.Pt(30, 30)
	for height, want := range map[float64]bool{50: false, 200: true} {
		// A line runs through the dot.
		if loaded(sum(box(height, 0, 0, 1, 1), box(30, -9, 0, 9, 1)), true).isPinpoint(middle, 6) != want {
			t.Errorf("a dot of %g on a line: pinpoint %v", height, !want)
		}
	}
	// Two lines cross under it, which in a frame of counts could be other spots.
	for _, busy := range []bool{false, true} {
		if loaded(sum(box(40, 0, 0, 1, 1), sum(box(30, -9, 0, 9, 1), box(30, 0, -9, 1, 9))), busy).mayRise(middle, 2, 6) == busy {
			t.Errorf("busy %v: it may rise %v", busy, busy)
		}
	}
}

func TestAPinpointInTextureGoes(t *testing.T) {
	texture := func(p image.Point) float64 {
		return float64(raster.Bit(!p.In(raster.Square(image.Point{}, 1)) && p.X*p.Y != 0) * ((p.X+99)*7 + (p.Y+99)*(p.Y+99)*3) % 5 * 10)
	}
	in, channels := calm(sum(texture, box(45, 0, 0, 1, 1)))
	if channels[0].Sensor.Busy = true; !(Rule{Sign: 1, Threshold: 6, Size: 5}).Find(in, channels).Has(30, 30) {
		t.Error("it stays")
	}
}

func TestOnlySpotsOfKnownPSFWidthAreSurveyed(t *testing.T) {
	gaps := func(p image.Point) float64 { return map[int]float64{1: math.NaN()}[p.X*p.X+p.Y*p.Y] }
	in, channels := calm(sum(sum(box(100, 0, 0, 1, 1), gaps), sum(box(100, -9, -9, -8, -8), box(100, -20, 15, 20, 16))))
	if o := Survey(in, channels, 1); len(o) != 1 {
		t.Errorf("%v", o)
	}
}
