package median

import (
	"fmt"
	"image"
	"slices"

	"sprestore/internal/raster"
	"sprestore/internal/tile"
)

const (
	// largeShare of a frame's light is more than hot pixels and rays usually hold.
	largeShare = 0.05
	// Light counts from so many sigmas above the sky, which is looked up once for a run of samples.
	lightSigmas, skyRun = 3, 16
)

// removesSpots reports whether a mode's noise is bright, as signal is.
func removesSpots(m Mode) bool { return m == Hot || m == Cosmic || m == Specks }

// WarnOfLostLight returns a warning if the spots that were removed held a large share of the light above the sky, or
// else nothing. Diffraction spots and lone photons are as sharp as any fault. masks flag what after has restored.
func (r *Result) WarnOfLostLight(after *raster.Image, masks []*raster.Mask) string {
	if !slices.ContainsFunc(r.Found, removesSpots) {
		return ""
	}
	const band = 64
	var had, lost float64
	for plane, p := range after.Planes {
		sky, sensor, spots := r.Background(plane), r.Sensor(plane), masks[plane].Clone()
		for _, others := range [...][]*raster.Mask{r.notSpots, r.Given} {
			if others != nil {
				spots.Remove(others[plane])
			}
		}
		sums := make([]struct{ kept, lost float64 }, tile.Count(after.Height, band))
		tile.Rows(after.Height, band, func(i, y0, y1 int) {
			row, sum := make([]float32, after.Width), sums[i]
			for y := y0; y < y1; y++ {
				p.Floats(row, 0, y)
				for from := 0; from < len(row); from += skyRun {
					to := min(from+skyRun, len(row))
					level := sky.At((from+to)/2, y)
					least := level + float32(lightSigmas*sensor.Deviation(level))
					var kept float32
					for _, v := range row[from:to] {
						if v > least && raster.Finite(v) {
							kept += v - level
						}
					}
					sum.kept += float64(kept)
					for x := range raster.Columns(spots.Row(y), from, to) {
						if fall := r.At(plane, image.Pt(x, y)) - max(row[x], level); fall > 0 && raster.Finite(fall) {
							sum.lost += float64(fall)
						}
					}
				}
			}
			sums[i] = sum
		})
		for _, sum := range sums {
			had, lost = had+sum.kept+sum.lost, lost+sum.lost
		}
	}
	if lost <= largeShare*had {
		return ""
	}
	return fmt.Sprintf("the bright spots that were removed held %.0f%% of the counts above the sky: check that they were not signal", 100*lost/had)
}
