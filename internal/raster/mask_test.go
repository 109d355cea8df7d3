package raster

import (
	"image"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestMaskAgreesWithASetOfPoints(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var crop Mask // reused, as windows reuse theirs
	for range 500 {
		width, height := 1+random.IntN(200), 1+random.IntN(6)
		m, points := NewMask(width, height), map[image.Point]bool{}
		for range random.IntN(12) {
			p := image.Pt(random.IntN(width), random.IntN(height))
			m.Set(p.X, p.Y)
			points[p] = true
		}
		x0, y0 := random.IntN(width), random.IntN(height)
		r := image.Rect(x0, y0, x0+1+random.IntN(width-x0), y0+1+random.IntN(height-y0))
		crop.CropFrom(m, r)
		inside := 0
		for p := range points {
			if p.In(r) {
				inside++
				if !slices.Contains(slices.Collect(crop.Columns(p.Y-y0)), p.X-x0) {
					t.Fatalf("%v is lost from the crop to %v", p, r)
				}
			}
		}
		if m.Count() != len(points) || crop.Count() != inside || m.Any(r) != (inside > 0) {
			t.Fatalf("%v in %v: counts %d and %d, any %v", points, r, m.Count(), crop.Count(), m.Any(r))
		}
		if crop.Fill(); crop.Count() != r.Dx()*r.Dy() {
			t.Fatalf("a full mask of %v counts %d", r.Size(), crop.Count())
		}
	}
}
