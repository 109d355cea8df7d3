package stats

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"sprestore/internal/raster"
)

// DeviationsPerMedian turns the median absolute value of Gaussian noise into its deviation.
const DeviationsPerMedian = 1.4826

const (
	// probesPerLevel measure a deviation to about 7%.
	probesPerLevel = 256
	// medianInflation is the deviation of unit noise about the median of eight other samples.
	medianInflation = 1.08
	// commonSteps is the share of neighbours that must differ for their differences to be the
	// sensor's steps, and not impulses on a flat ground.
	commonSteps = 0.04
	// In photographs over commonDips of the samples lie dip deviations below their surroundings.
	dip, commonDips = 4, 0.01
)

// Variance is a sensor's variance as a function of brightness: its noise level function, as in
// Liu, Freeman, Szeliski and Kang, "Noise estimation from a single image" (2006). It is linear
// between the measured levels, as read noise plus shot noise is, and constant beyond them.
type Variance struct {
	levels []float32
	// variances are wider, since fluxes may come in units whose squares float32 cannot hold.
	variances []float64
	// step is the least deviation that is believed: one count, or one grey level.
	step float32
	// Low is the least brightness that was met, impulses aside, and Span the range.
	Low, Span float32
	// Sparse reports that the plane holds so few counts that zeros lie scattered among them.
	Sparse bool
	// Busy reports fine detail, as in a photograph: many samples lie far below their surroundings, which
	// neither noise nor a bright source explains.
	Busy bool
}

// Deviation returns the noise's standard deviation at a brightness. It is above zero.
func (v *Variance) Deviation(level float32) float32 {
	i := 0
	for i < len(v.levels) && v.levels[i] <= level {
		i++
	}
	variance := v.variances[max(i-1, 0)]
	if i > 0 && i < len(v.levels) {
		variance += float64((v.variances[i] - variance) * float64((level-v.levels[i-1])/(v.levels[i]-v.levels[i-1])))
	}
	return max(float32(math.Sqrt(variance)), v.step)
}

// Least returns the smallest deviation at any brightness.
func (v *Variance) Least() float32 {
	return max(float32(math.Sqrt(slices.Min(v.variances))), v.step)
}

// probe compares one sample with those about it.
type probe struct {
	value, level, toNext float32
}

// EstimateVariance measures a plane at about the given number of places. Only the samples' values count, not their type.
//
// Each sample is set against the median of eight that lie two pixels away, so that noise which optics
// or compression have spread over neighbours counts in full, and impulses count little.
func EstimateVariance(read raster.Reader, width, height, places int) *Variance {
	probes := make([]probe, 0, min(places, width*height))
	rng, line, ring := rand.NewPCG(0xe220a8397b1dcdaf, 0xa706dd2f4d197e6f), make([]float32, 5), make([]float32, 0, 8)
	for i := range cap(probes) {
		// One place at random in each equal run of samples: even, and in step with no pattern.
		run := width * height / cap(probes)
		at := i*width*height/cap(probes) + int(rng.Uint64()%uint64(run))
		x, y := at%width, at/width
		var p probe
		left, right := max(x-2, 0), min(x+3, width)
		ring = ring[:0]
		for j := y - 2; j <= y+2; j += 2 {
			if j < 0 || j >= height {
				continue
			}
			read(line[:right-left], left, j)
			for k := (x - left) % 2; k < right-left; k += 2 {
				if j == y && left+k == x {
					p.value, p.toNext = line[k], raster.Abs(line[k]-line[min(k+1, right-left-1)])
				} else if raster.Finite(line[k]) {
					ring = append(ring, line[k])
				}
			}
		}
		if len(ring) > 0 && raster.Finite(p.value) {
			slices.Sort(ring)
			p.level = float32(ring[(len(ring)-1)/2]/2) + float32(ring[len(ring)/2]/2)
			probes = append(probes, p)
		}
	}
	return fitVariance(probes)
}

func fitVariance(probes []probe) *Variance {
	if len(probes) == 0 {
		return &Variance{levels: []float32{0}, variances: []float64{0}, step: 1}
	}
	slices.SortFunc(probes, func(a, b probe) int { return cmp.Compare(a.level, b.level) })
	v, bins := &Variance{step: step(probes), Low: probes[0].level, Span: probes[len(probes)-1].level - probes[0].level}, min(max(len(probes)/probesPerLevel, 1), 16)
	zeros, dips := 0, 0
	for _, p := range probes {
		zeros += raster.Bit(p.value == 0 && p.toNext > 0 && p.toNext <= 4*v.step)
	}
	v.Sparse = float64(zeros) > commonSteps*float64(len(probes))
	var misses []float32
	for i := range bins {
		bin := probes[i*len(probes)/bins : (i+1)*len(probes)/bins]
		misses = misses[:0]
		for _, p := range bin {
			misses = append(misses, raster.Abs(p.value-p.level))
		}
		deviation := raster.Nth(misses, len(misses)/2) * (DeviationsPerMedian / medianInflation)
		v.levels, v.variances = append(v.levels, bin[len(bin)/2].level), append(v.variances, float64(deviation)*float64(deviation))
		for _, p := range bin {
			dips += raster.Bit(p.level-p.value > dip*max(deviation, v.step))
		}
	}
	v.Busy = float64(dips) > commonDips*float64(len(probes))
	return v
}

// step returns the size of one count. Where most samples are equal, as in sparse counts, a median
// sees no noise at all, and the smaller of the differences that do occur stand in for it.
func step(probes []probe) float32 {
	var steps []float32
	low, high, whole := probes[0].value, probes[0].value, true
	for _, p := range probes {
		low, high, whole = min(low, p.value), max(high, p.value), whole && float64(p.value) == math.Trunc(float64(p.value))
		if p.toNext > 0 {
			steps = append(steps, p.toNext)
		}
	}
	// A picture of two values is a drawing, whose one step is its whole contrast.
	drawing := !slices.ContainsFunc(probes, func(p probe) bool { return p.value != low && p.value != high })
	switch {
	case float64(len(steps)) > commonSteps*float64(len(probes)) && !drawing:
		return raster.Nth(steps, len(steps)/10)
	case whole:
		return 1
	}
	return max(high-low, raster.Abs(high)/16) / 4096
}
