package chart

import (
	"math"
	"strconv"
)

// Scale is how an axis spaces its values.
type Scale uint8

// The scales.
const (
	Linear Scale = iota
	Ratio        // logarithmic, for values from 1 up
	Count        // logarithmic in 1 + v, for whole numbers from 0 up
)

// Axis is one side of a chart. Its range is that of the points, widened to a tick at each end.
type Axis struct {
	Label string
	Scale Scale
	// From and To, where they differ, are a range that the axis covers whatever the points are.
	From, To float64
}

// ruler is an axis with its ticks chosen. The first and the last are its ends.
type ruler struct {
	Axis
	ticks []float64
}

// ruler returns about n ticks that cover the values from low to high.
func (a Axis) ruler(low, high float64, n int) ruler {
	if a.From != a.To {
		low, high = min(low, a.From), max(high, a.To)
	}
	if low > high { // there are no points
		low, high = 0, 1
	}
	switch a.Scale {
	case Ratio:
		return ruler{a, ratios(high, n)}
	case Count:
		return ruler{a, append([]float64{0}, oneThreeTen(high)...)}
	}
	return ruler{a, multiples(low, high, n)}
}

// ratios returns about n ticks from 1 to beyond high, so that a step at high does not hide in the edge.
func ratios(high float64, n int) []float64 {
	switch {
	case high < 2:
		return []float64{1, 1.25, 1.5, 2}
	case high < 4:
		return []float64{1, 1.5, 2, 3, 4}
	}
	factor := math.Exp2(math.Ceil(math.Log2(high) / float64(n)))
	ticks := []float64{1}
	for v := 1.0; v <= high; {
		v *= factor
		ticks = append(ticks, v)
	}
	return ticks
}

// oneThreeTen returns 1, 3, 10, 30, ... up to high.
func oneThreeTen(high float64) (ticks []float64) {
	for decade := 1.0; ; decade *= 10 {
		for _, v := range []float64{decade, 3 * decade} {
			if ticks = append(ticks, v); v >= high {
				return ticks
			}
		}
	}
}

// multiples returns the multiples of a round step that cover low to high.
func multiples(low, high float64, n int) (ticks []float64) {
	if least := 1e-3 * max(math.Abs(high), 1); high-low < least {
		low, high = low-least, high+least
	}
	rough := (high - low) / float64(n)
	step := math.Pow(10, math.Floor(math.Log10(rough)))
	for _, round := range []float64{1, 2, 5, 10} {
		if round*step >= rough {
			step *= round
			break
		}
	}
	const slack = 1e-9 // an end that is on a tick but for rounding needs no tick beyond it
	for i := math.Floor(low/step + slack); i <= math.Ceil(high/step-slack); i++ {
		ticks = append(ticks, i*step)
	}
	return ticks
}

func (r ruler) end() float64 { return r.ticks[len(r.ticks)-1] }

// place returns where v lies, from 0 at the first tick to 1 at the last.
func (r ruler) place(v float64) float64 {
	warp := func(v float64) float64 {
		switch r.Scale {
		case Ratio:
			return math.Log(v)
		case Count:
			return math.Log1p(v)
		}
		return v
	}
	return (warp(v) - warp(r.ticks[0])) / (warp(r.end()) - warp(r.ticks[0]))
}

func tickLabel(v float64) string { return strconv.FormatFloat(v, 'g', 6, 64) }
