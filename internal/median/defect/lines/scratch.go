package lines

import (
	"cmp"
	"slices"

	"sprestore/internal/raster"
)

// A film transport's scratch is soft, and a scan leaves it slightly tilted.
const (
	// A scratch is compared with the lines that lie scratchReach from its middle.
	scratchReach = 4
	// Its evidence must come to that of shortestScratch clear bins, and of one in scratchOneIn of the line's.
	shortestScratch, scratchOneIn = 8, 4
	// Moving to the next line costs stepCost of evidence, and a bin that hides it hiddenCost.
	stepCost, hiddenCost = 1, 0.5
	// The lines beside its middle go if they have rimShare of its height.
	// On both sides they have softSide, and on one they lack as much.
	rimShare, softSide = 0.06, 0.12
)

// scratches follows ridges of one sign through the lines' bins, and adds them to each line's faults.
// It finds the best paths as Smith and Waterman's local alignment does (1981).
func (s search) scratches(coarse [][]float32, sign float32, faults [][]Stretch) {
	// In an instrument's frame, a soft ridge is a sky line or a spectrum.
	if len(coarse) <= 2*scratchReach || s.in.Measured && len(s.in.Image.Planes) == 1 && !s.Sensor.Busy {
		return
	}
	_, length := s.size()
	bins := len(coarse[0])
	rise := func(line, i int) float32 {
		return float32(sign*coarse[line][i]) - max(sign*coarse[line-scratchReach][i], sign*coarse[line+scratchReach][i])
	}
	type end struct {
		line, bin int
		score     float32
	}
	var ends []end
	scores, need := raster.NewGrid[float32](len(coarse), bins+1), float32(max(shortestScratch, bins/scratchOneIn))
	for i := range bins {
		before, here := scores.Row(i), scores.Row(i+1)
		for line := scratchReach; line < len(coarse)-scratchReach; line++ {
			evidence := float32(-hiddenCost)
			if r := rise(line, i); r > 0 {
				a, b := coarse[line-scratchReach][i], coarse[line+scratchReach][i]
				bar := float32(s.threshold * (float32(s.Sensor.Deviation(a)/2) + float32(raster.Abs(a-b)/4)))
				evidence = max((r-bar)/(r+bar), evidence)
			}
			if here[line] = max(max(before[line], before[line-1]-stepCost, before[line+1]-stepCost)+evidence, 0); here[line] > need && evidence > 0 {
				ends = append(ends, end{line, i, here[line]})
			}
		}
	}
	slices.SortStableFunc(ends, func(a, b end) int { return cmp.Compare(b.score, a.score) })
	taken := raster.NewMask(len(coarse), bins)
	for _, e := range ends {
		// The path runs back to where its score began, unless it is a branch of a better one.
		path, line := []int(nil), e.line
		for i := e.bin; i >= 0 && scores.Row(i + 1)[line] > 0; i-- {
			if taken.Has(line, i) {
				path = nil
				break
			}
			path = append(path, line)
			before := scores.Row(i)
			if step := 2*raster.Bit(before[line+1] > before[line-1]) - 1; before[line+step]-stepCost > before[line] {
				line += step
			}
		}
		if path == nil {
			continue
		}
		first, last, soft := width(coarse, path, e.bin, sign)
		for back, line := range path {
			i := e.bin - back
			for near := line - scratchReach; near <= line+scratchReach; near++ {
				if taken.Set(near, i); soft && near >= line+first && near <= line+last {
					faults[near] = append(faults[near], Stretch{i * bin, min((i+1)*bin, length)})
				}
			}
		}
	}
}

// width returns the first and the last line of a scratch, from its middle, and whether it is soft, as a failed line is not.
// The path runs back from a bin.
func width(coarse [][]float32, path []int, from int, sign float32) (first, last int, soft bool) {
	height := func(offset int) float32 {
		var heights []float32
		for back, line := range path {
			at := func(offset int) float32 { return coarse[line+offset][from-back] }
			if h := sign * (at(offset) - float32((at(-scratchReach)+at(scratchReach))/2)); h == h {
				heights = append(heights, h)
			}
		}
		if heights == nil {
			return 0
		}
		// A tilted scratch reaches a line beside it for only part of its way.
		return raster.Nth(heights, 3*len(heights)/4)
	}
	least := rimShare * height(0)
	for first > 1-scratchReach && height(first-1) > least {
		first--
	}
	for last < scratchReach-1 && height(last+1) > least {
		last++
	}
	side := min(height(-1), height(1)) / height(0)
	return first, last, side > softSide && side < 1-softSide
}
