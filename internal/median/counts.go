package median

import (
	"fmt"

	"sprestore/internal/median/detector"
	"sprestore/internal/raster"
	"sprestore/internal/tile"
)

// largeShare of a frame's counts is more than hot pixels and rays usually hold.
const largeShare = 0.05

// WarnOfLostCounts returns a warning if the modes that remove bright peaks took a large share of a frame's
// counts, or else nothing. Diffraction spots and lone photons are as sharp as any fault.
func WarnOfLostCounts(before detector.Input, after *raster.Image, ran Modes) string {
	if !ran.Has(Hot) && !ran.Has(Cosmic) {
		return ""
	}
	const band = 64
	zero, width := zeroOf(after), after.Width
	sums := make([]struct{ had, lost float64 }, tile.Count(after.Height, band))
	tile.Rows(after.Height, band, func(i, y0, y1 int) {
		was, is, sum := make([]float32, width), make([]float32, width), sums[i]
		for plane, p := range after.Planes {
			for y := y0; y < y1; y++ {
				before.Floats(was, plane, 0, y)
				p.Floats(is, 0, y)
				for x, v := range was {
					if v > zero && raster.Finite(v) {
						if sum.had += float64(v - zero); is[x] < v {
							sum.lost += float64(v - max(is[x], zero))
						}
					}
				}
			}
		}
		sums[i] = sum
	})
	var had, lost float64
	for _, sum := range sums {
		had, lost = had+sum.had, lost+sum.lost
	}
	if lost <= largeShare*had {
		return ""
	}
	return fmt.Sprintf("the bright spots that were removed held %.0f%% of the frame's counts: check that they were not signal", 100*lost/had)
}

// zeroOf is how an image's planes store no counts at all.
func zeroOf(img *raster.Image) float32 {
	return float32(raster.SignedBias * raster.Bit(img.Kind == raster.Signed))
}
