package random

import "sprestore/internal/raster"

// kernels are the passes of one round of belief. Each runs over the length of its first slice.
// Every product is rounded on its own, so that all processors and the assembly give the same bits.
type kernels struct {
	begin             func(estimate, trust, above, row, below []float32)
	sumThree, sumFive func(dst, src []float32, step int)
	misfit            func(dst, before, here, after, trust []float32)
	vote              func(total, weight, before, after, misfits, own, trusts, trust []float32)
	predict           func(guess, misfit, bend, weight, seen, estimate, trust []float32)
	weigh             func(trust, estimate, guess, seen, misfits, own, trusts, bends []float32, odds, widest float32)
}

var portable = kernels{begin, sumThree, sumFive, misfit, vote, predict, weigh}

func fourth(v float32) float32 {
	square := float32(v * v)
	return float32(square * square)
}

// others returns a sum over a window without its centre, kept from falling below 0 by rounding.
func others(sum, own float32) float32 {
	if sum > own {
		return sum - own
	}
	return 0
}

// begin starts from the 3x3 median, and trusts the samples near it. The rows start a column early.
func begin(estimate, trust, above, row, below []float32) {
	for i := range estimate {
		_, estimate[i], _ = raster.MedianOfNine(above[i:], row[i:], below[i:])
		trust[i] = 1 / (1 + fourth((estimate[i]-row[i+1])*(1.0/16)))
	}
}

func sumThree(dst, src []float32, step int) {
	a, b, c := src[:len(dst)], src[step:][:len(dst)], src[2*step:][:len(dst)]
	for i := range dst {
		dst[i] = a[i] + b[i] + c[i]
	}
}

func sumFive(dst, src []float32, step int) {
	n := len(dst)
	a, b, c, d, e := src[:n], src[step:][:n], src[2*step:][:n], src[3*step:][:n], src[4*step:][:n]
	for i := range dst {
		dst[i] = a[i] + b[i] + c[i] + d[i] + e[i]
	}
}

// misfit measures how badly the mean of two opposite neighbours predicts each trusted sample.
func misfit(dst, before, here, after, trust []float32) {
	for i := range dst {
		dst[i] = raster.Abs(float32((before[i]+after[i])*0.5)-here[i]) * trust[i]
	}
}

// vote adds one direction's prediction, weighted by how well it served for the samples around.
func vote(total, weight, before, after, misfits, own, trusts, trust []float32) {
	for i := range total {
		say := 1 / fourth(others(misfits[i], own[i])+others(trusts[i], trust[i])+0.5)
		total[i] += float32(say * float32((before[i]+after[i])*0.5))
		weight[i] += say
	}
}

// predict turns the votes in guess into their mean, and measures its misfit. It turns the 3x3 sums
// in bend into the estimate's distance from their mean.
func predict(guess, misfit, bend, weight, seen, estimate, trust []float32) {
	for i := range guess {
		guess[i] /= weight[i]
		misfit[i] = raster.Abs(guess[i]-seen[i]) * trust[i]
		bend[i] = raster.Abs(float32(bend[i]*(1.0/9)) - estimate[i])
	}
}

// weigh sets trust to the chance that a sample is clean, if clean samples miss the guess by
// Student's t with seven degrees of freedom. It leaves in guess how many spreads they miss by.
func weigh(trust, estimate, guess, seen, misfits, own, trusts, bends []float32, odds, widest float32) {
	for i := range trust {
		mean := (others(misfits[i], own[i]) + 2.5) / (others(trusts[i], trust[i]) + 0.5)
		spread := min(float32(mean*0.8)+float32(0.029*bends[i]), widest) + 0.3
		off := seen[i] - guess[i]
		z := min(raster.Abs(off)/spread, 1000)
		tail := fourth(1 + float32(float32(z*z)*(1.0/7)))
		trust[i] = 1 / (1 + float32(float32(odds*spread)*tail))
		estimate[i], guess[i] = guess[i]+float32(trust[i]*off), z
	}
}
