package nearest

import (
	"slices"
	"testing"

	"sprestore/internal/raster"
	"sprestore/internal/scenetest"
)

// filled cuts gaps in a map of two halves, classes 10 and 200, and fills them.
func filled(width, height int, gap func(x, y int) bool) (got, want []uint8) {
	whole := scenetest.Grey(width, height, func(x, _ int) float64 { return []float64{10, 200}[2*x/width] })
	img, gaps := whole.Clone(), raster.NewMask(width, height)
	got = img.Planes[0].(*raster.Grid[uint8]).Pix
	for i := range got {
		if gap(i%width, i/width) {
			got[i] = 0
			gaps.Set(i%width, i/width)
		}
	}
	Fill(img.Planes, gaps)
	return got, whole.Planes[0].(*raster.Grid[uint8]).Pix
}

func TestABoundaryRunsOnThroughAGap(t *testing.T) {
	for name, gap := range map[string]func(x, y int) bool{
		"lone pixels": func(x, y int) bool { return (x+2*y)%5 == 0 },
		"a wide band": func(_, y int) bool { return y >= 10 && y < 30 },
		"an edge":     func(_, y int) bool { return y < 25 },
	} {
		if got, want := filled(130, 40, gap); !slices.Equal(got, want) {
			t.Errorf("%s: the map differs", name)
		}
	}
}

func TestOnePixelFillsAnySizeAndNoneFillsNothing(t *testing.T) {
	for _, size := range [][2]int{{1, 1}, {1, 70}, {70, 1}, {64, 9}} {
		if got, _ := filled(size[0], size[1], func(x, y int) bool { return x+y > 0 }); slices.Min(got) != 10 || slices.Max(got) != 10 {
			t.Errorf("%v from one pixel: %v", size, got)
		}
		if got, _ := filled(size[0], size[1], func(_, _ int) bool { return true }); slices.Max(got) != 0 {
			t.Errorf("%v from none: %v", size, got)
		}
	}
}
