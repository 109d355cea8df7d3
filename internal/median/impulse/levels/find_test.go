package levels

import (
	"testing"

	"sprestore/internal/raster"
	"sprestore/internal/scene"
	"sprestore/internal/scenetest"
	"sprestore/internal/stats"
)

func TestSamplesOutsideTheSceneSetNoTones(t *testing.T) {
	outside := raster.NewMask(200, 200)
	img := scenetest.Grey(200, 200, func(x, y int) float64 {
		if x >= 30 {
			outside.Set(x, y)
			return float64(150 + (x+y)%100)
		}
		return float64(20 + min(y/2, 40) + y/5*raster.Bit(y >= 80))
	})
	c := Find(scene.New(img, []*raster.Mask{outside}))[0]
	if _, high := stats.Bounds(c.plane.(*raster.Grid[uint8])); high > 100 || c.Median < 70 {
		t.Errorf("the highest sample is %g, and the median %g", high, c.Median)
	}
}
