package sighting

import (
	"image"
	"slices"
	"testing"

	"sprestore/internal/median/defect/peak"
	"sprestore/internal/median/detector"
	"sprestore/internal/raster"
	"sprestore/internal/scene"
	"sprestore/internal/scenetest"
)

// looked returns what is seen in a picture that is painted about its middle.
func looked(paint func(p image.Point) int) []Sighting {
	img := scenetest.Paint(121, 121, raster.Unsigned, 65535, func(x, y int) float64 { return float64(paint(image.Pt(x-60, y-60))) })
	return Look(detector.Input{Scene: scene.New(img, nil)}, func([]Sighting) bool { return true })[0]
}

func in(p image.Point, x0, y0, x1, y1 int) int { return raster.Bit(p.In(image.Rect(x0, y0, x1, y1))) }

func grain(p image.Point) int { return ((p.X+99)*7 + (p.Y+99)*(p.Y+99)*3) % 5 }

func TestWhatASightingIs(t *testing.T) {
	for name, c := range map[string]struct {
		paint func(p image.Point) int
		want  []Kind
	}{
		"a spot is seen once":        {func(p image.Point) int { return 100 + grain(p) + 500*in(p, 0, 0, 3, 3) }, []Kind{Spot}},
		"a dot on a drawing":         {func(p image.Point) int { return 100 + 500*in(p, 0, 0, 1, 1) }, []Kind{Spot}},
		"a mark on a drawing":        {func(p image.Point) int { return 100 + 500*in(p, 0, 0, 3, 3) }, []Kind{Scene}},
		"two marks on a drawing":     {func(p image.Point) int { return 100 + 500*(in(p, 0, 0, 2, 2)+in(p, 12, 0, 14, 2)) }, []Kind{Scene, Scene}},
		"an event in an empty frame": {func(p image.Point) int { return 500 * in(p, 0, 0, 1, 1) }, []Kind{Scene}},
		"a clump of sparse counts":   {func(p image.Point) int { return grain(p)/4 + in(p, 40, -60, 61, 61) + 15*in(p, 0, 0, 1, 1) }, nil},
		"a hit in sparse counts":     {func(p image.Point) int { return grain(p)/4 + in(p, 40, -60, 61, 61) + 90*in(p, 0, 0, 1, 1) }, []Kind{Spot}},
		"a line":                     {func(p image.Point) int { return 100 + grain(p) + 500*in(p, -30, 0, 30, 1) }, []Kind{Line}},
		"the inside of a patch":      {func(p image.Point) int { return 100 + grain(p) + 500*in(p, -9, -9, 9, 9) }, nil},
	} {
		var got []Kind
		for _, s := range looked(c.paint) {
			got = append(got, s.Kind)
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%s: %v", name, got)
		}
	}
}

func TestARuleBesideAFlatAreaIsNoFault(t *testing.T) {
	for _, side := range []int{1, -1} {
		seen := looked(func(p image.Point) int { return 100 + grain(p)*raster.Bit(p.Y != side) + 500*in(p, -30, 0, 30, 1) })
		if slices.ContainsFunc(seen, func(s Sighting) bool { return s.Kind == Line }) {
			t.Errorf("side %d: %+v", side, seen)
		}
	}
}

func TestOnlyABrightSpotBlinds(t *testing.T) {
	for _, sign := range []int{1, -1} {
		if seen := looked(func(p image.Point) int { return 900 + grain(p) + sign*500*in(p, 0, 0, 1, 1) }); len(seen) != 1 || seen[0].Blinding != (sign > 0) {
			t.Errorf("sign %d: %+v", sign, seen)
		}
	}
}

func TestTheLookIsBounded(t *testing.T) {
	if n := len(looked(func(p image.Point) int { return 100 + grain(p) + 500*raster.Bit(p.X%7 == 0 && p.Y%7 == 0) })); n != manyExamined {
		t.Errorf("%d sightings", n)
	}
	outliers := make([]outlier, 500)
	outliers[333].promise = 1
	if first := slices.Collect(likeliest(outliers))[0]; first != 333 {
		t.Errorf("outlier %d is taken for the likeliest", first)
	}
}

func TestALineFurtherAlongIsNotThisOutlier(t *testing.T) {
	for _, from := range []int{-14, 5} {
		img := scenetest.Paint(41, 41, raster.Unsigned, 65535, func(x, y int) float64 {
			p := image.Pt(x-20, y-20)
			return float64(100 + grain(p) + 500*in(p, from, 0, from+10, 1))
		})
		input, w := detector.Input{Scene: scene.New(img, nil)}, peak.Window{}
		w.Load(input, peak.Channel{Sensor: input.Sensor(0)}, input.Bounds(), 1)
		for at, want := range map[int]bool{0: false, from: true} {
			if _, _, ok := measureLine(&w, image.Pt(20+at, 20), image.Pt(1, 0), reach); ok != want {
				t.Errorf("a line from %d is seen at %d: %v", from, at, ok)
			}
		}
	}
}
