package restore

import (
	"fmt"
	"math"
	"slices"

	"sprestore/internal/functional"
	"sprestore/internal/median"
	"sprestore/internal/raster"
	"sprestore/internal/stats"
)

const (
	// An estimate looks at this many blocks of each plane, and the glance that every run takes at fewer.
	grainBlocks, glanceBlocks = 1024, 32
	// Grain is worth a warning from this deviation, if it is all there is to see in this share of the picture.
	plainGrain, plainShare = 7, 0.3
)

// estimateSigma returns the deviation of the Gaussian noise under the impulses, on the 0..255 scale, to two decimals.
func (d *detection) estimateSigma(scale functional.Scale, noData *float64) float64 {
	var sum float64
	for i, p := range d.input.Image.Planes {
		var void *raster.Mask
		if noData != nil {
			void = stats.At(p, float32(*noData))
		}
		deviation := stats.EstimateGaussian(p, grainBlocks, d.Masks[i], d.input.OutsideOf(i), void).Deviation
		if slices.Contains(d.Found, median.Random) {
			deviation *= stats.Truncation(p, d.Masks[i], d.firm(i), void)
		}
		sum += float64(deviation * deviation)
	}
	sigma := math.Sqrt(sum/float64(len(d.Masks))) * 255 / (float64(scale.High) - float64(scale.Low))
	return math.Round(100*min(sigma, 255)) / 100
}

// grainWarning describes plain grain that is left in an 8-bit picture after its impulses have gone, or is empty.
// In deeper data, which comes from instruments, noise is expected and belongs to the measurement.
func (d *detection) grainWarning(j *job) string {
	img, middle := d.input.Image, len(d.Masks)/2
	impulses := slices.ContainsFunc(d.Found, func(m median.Mode) bool { return m == median.SaltPepper || m == median.Random })
	if !impulses || j.plan.everywhere || j.opt.Model == Nearest || img.Kind != raster.Unsigned || img.Max != 255 {
		return ""
	}
	g := stats.EstimateGaussian(img.Planes[middle], glanceBlocks, j.masks[middle], d.input.OutsideOf(middle))
	if g.Deviation < plainGrain || g.Plain < plainShare {
		return ""
	}
	return fmt.Sprintf("grain with a deviation of about %.0f is left; try --model detail --sigma auto", g.Deviation)
}
