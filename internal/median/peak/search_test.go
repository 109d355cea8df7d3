package peak

import (
	"image"
	"math"
	"slices"
	"testing"

	"sprestore/internal/median/detector"
	"sprestore/internal/noise"
	"sprestore/internal/raster"
	"sprestore/internal/scenetest"
)

// calm returns planes of a ground of 100 with more on it, about their middle, and a sensor whose deviation is 1.
func calm(more ...func(p image.Point) float64) (in detector.Input, channels []Channel) {
	var planes []func(x, y int) float64
	for i, f := range more {
		planes = append(planes, func(x, y int) float64 { return 100 + f(image.Pt(x-30, y-30)) })
		channels = append(channels, Channel{i, noise.EstimateVariance(nil, 0, 0, 0)})
	}
	return detector.Input{Image: scenetest.Paint(61, 61, raster.Float, 0, planes...)}, channels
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
