package restore

import (
	"fmt"
	"math"
	"slices"

	"sprestore/internal/functional"
	"sprestore/internal/median"
	"sprestore/internal/raster"
	"sprestore/internal/scene"
	"sprestore/internal/stats"
)

const (
	// An estimate looks at this many blocks of each plane, and the glance that every run takes at fewer.
	grainBlocks, glanceBlocks = 1024, 32
	// Grain is worth a warning from this deviation, if it is all there is to see in this share of the picture.
	plainGrain, plainShare = 7, 0.3
)

// coarseGain is how much more detail must remove of grain whose neighbours are wholly correlated, for each colour
// that demosaicing has mixed it with. TestTuneGrain searches for it.
var coarseGain = 0.68

// leastGrain is the deviation of rounding to 8 bits.
const leastGrain = 0.29

// estimateGrain measures each plane's clean samples. sigma is the white noise that the models should assume, on the 0..255 scale.
func (d *detection) estimateGrain(scale functional.Scale, noData *float64, blurred bool) (sigma float64, planes []stats.Grain) {
	var sum float64
	unknown := raster.Union(d.Masks)
	for i, p := range d.Image.Planes {
		var absent *raster.Mask
		if noData != nil {
			absent = stats.At(p, float32(*noData))
			unknown[i].Add(absent)
		}
		if outside := d.OutsideOf(i); outside != nil {
			unknown[i].Add(outside)
		}
		g := stats.EstimateGrain(p, scene.New(d.Image, unknown).Sensor(i), blurred, grainBlocks, unknown[i])
		if slices.Contains(d.Found, median.Random) {
			g.Deviation *= stats.Truncation(p, d.Masks[i], d.locked(i), absent)
		}
		white := g.Deviation * (1 + float64(coarseGain*float64(min(len(d.Masks), 3))*g.Correlation))
		sum, planes = sum+float64(white*white), append(planes, g)
	}
	sigma = math.Sqrt(sum/float64(len(d.Masks))) / float64(scale.Unit())
	return math.Round(100*min(sigma, 255)) / 100, planes
}

// shotNoise has a variance of gain·v + offset, on the 0..255 scale. Its zero value is noise that is the same everywhere.
type shotNoise struct {
	gain, offset float32
	// deviation is what the noise has once it is stabilised.
	deviation float32
}

func newShotNoise(g stats.Grain, scale functional.Scale) shotNoise {
	unit := float64(scale.Unit())
	return shotNoise{float32(g.Gain / unit), float32((g.Offset + float64(g.Gain*float64(scale.Low))) / unit / unit), float32(g.Deviation / unit)}
}

// stabilise makes the noise in a window the same everywhere, by the generalised Anscombe transform.
func (n shotNoise) stabilise(w *functional.Window) {
	for y := 0; n.gain > 0 && y < w.Height; y++ {
		for x, v := range w.Row(y) {
			w.Row(y)[x] = 2 * n.deviation * float32(math.Sqrt(float64(max((v+n.offset/n.gain)/n.gain+0.375, 0))))
		}
	}
}

// invert undoes stabilise once the noise has gone. It is the unbiased inverse of Mäkitalo and Foi (2013), so faint light keeps its flux.
func (n shotNoise) invert(w *functional.Window) {
	const root = 1.2247449 // of 3/2
	for y := 0; n.gain > 0 && y < w.Height; y++ {
		for x, v := range w.Row(y) {
			t := max(v/n.deviation, root)
			counts := float32(t*t/4) - 0.125 + (root/4+(5*root/8/t-1.375)/t)/t
			w.Row(y)[x] = float32(counts*n.gain) - n.offset/n.gain
		}
	}
}

// grainWarning describes plain grain that is left in an 8-bit picture after its impulses have gone, or is empty.
// In deeper data, which comes from instruments, noise is expected and belongs to the measurement.
func (d *detection) grainWarning(j *job) string {
	img, middle := d.Image, len(d.Masks)/2
	impulses := slices.ContainsFunc(d.Found, func(m median.Mode) bool { return m == median.SaltPepper || m == median.Random })
	if !impulses || j.plan.everywhere || j.opt.Model == Nearest || img.Kind != raster.Unsigned || img.Max != 255 {
		return ""
	}
	g := stats.EstimateGaussian(img.Planes[middle], glanceBlocks, j.masks[middle], d.OutsideOf(middle))
	if g.Deviation < plainGrain || g.Plain < plainShare {
		return ""
	}
	return fmt.Sprintf("grain with a deviation of about %.0f is left; try --model detail --sigma auto", g.Deviation)
}
