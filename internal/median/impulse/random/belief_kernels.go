package random

import "sprestore/internal/raster"

// kernels are the passes of one round of belief. Each runs over the length of its first slice.
// Every product is rounded on its own, so that all processors and the assembly give the same bits.
type kernels struct {
	begin             func(estimate, trust, above, row, below []float32)
	sumThree, sumFive func(dst, src []float32, step int)
	misfit            func(dst, before, here, after, trust []float32)
	vote              func(influence, misfits, own, trusts, trust []float32)
	predict           func(guess, bend, above, row, below, across, rising, down, falling []float32)
	weigh             func(trust, estimate, guess, seen, misfits, own, trusts, bends, credit []float32, priorOdds, widest float32)
	compare           func(credit, before, guess, seen, misfits, own, trusts, trust, bends []float32, flat, widest, colourless float32)
	mend              func(estimate, guess, seen, trust []float32)
}

var portable = kernels{begin, sumThree, sumFive, misfit, vote, predict, weigh, compare, mend}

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

// begin starts from the 3x3 median, and distrusts the samples far from it. The rows start a column early.
func begin(estimate, trust, above, row, below []float32) {
	for i := range estimate {
		_, estimate[i], _ = raster.MedianOfNine(above[i:], row[i:], below[i:])
		trust[i] /= min(1+fourth((estimate[i]-row[i+1])*(1.0/16)), mostAgainst)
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

// vote weighs one direction by how well it served for the samples around.
func vote(influence, misfits, own, trusts, trust []float32) {
	for i := range influence {
		influence[i] = 1 / fourth(others(misfits[i], own[i])+others(trusts[i], trust[i])+0.5)
	}
}

// predict sets guess to the weighted mean of the four pairs of opposite neighbours, and bend to the
// estimate's distance from its 3x3 mean. The rows start a column early.
func predict(guess, bend, above, row, below, across, rising, down, falling []float32) {
	for i := range guess {
		sum, total, weight := row[i+1], float32(0), float32(0)
		pairs := [...]float32{row[i] + row[i+2], above[i+2] + below[i], above[i+1] + below[i+1], above[i] + below[i+2]}
		for j, influence := range [...]float32{across[i], rising[i], down[i], falling[i]} {
			sum, total, weight = sum+pairs[j], total+float32(influence*pairs[j]), weight+influence
		}
		guess[i], bend[i] = total/(weight+weight), raster.Abs(float32(sum*(1.0/9))-row[i+1])
	}
}

// surprise returns how many spreads a sample is off, and the inverse of the density there of
// Student's t with seven degrees of freedom, times studentPeak.
func surprise(off, misfits, trusts, bends, widest float32) (z, rarity float32) {
	spread := min(float32((misfits+2.5)/(trusts+0.5)*0.8)+float32(0.029*bends), widest) + 0.3
	z = min(raster.Abs(off)/spread, 1000)
	return z, float32(spread * fourth(1+float32(float32(z*z)*(1.0/7))))
}

// mostAgainst bounds what one component can say against a sample, so that no trust is denormal, which is slow.
const mostAgainst = 1e8

// compare divides the credit by how much likelier a colour difference is in an impulse than in the scene.
// In the share colourless of the impulses it is as likely, and the others have the density flat.
func compare(credit, before, guess, seen, misfits, own, trusts, trust, bends []float32, flat, widest, colourless float32) {
	for i := range credit {
		_, rarity := surprise(seen[i]-guess[i], others(misfits[i], own[i]), others(trusts[i], trust[i]), bends[i], widest)
		credit[i] = before[i] / min(colourless+float32(flat*rarity), mostAgainst)
	}
}

// weigh sets trust to the posterior probability that a sample is clean, and mends the estimate.
// priorOdds are those of an impulse, times its density. It leaves in guess how many spreads the sample is off.
func weigh(trust, estimate, guess, seen, misfits, own, trusts, bends, credit []float32, priorOdds, widest float32) {
	for i := range trust {
		off := seen[i] - guess[i]
		z, rarity := surprise(off, others(misfits[i], own[i]), others(trusts[i], trust[i]), bends[i], widest)
		trust[i] = credit[i] / (credit[i] + min(float32(priorOdds*rarity), mostAgainst))
		estimate[i], guess[i] = guess[i]+float32(trust[i]*off), z
	}
}

// mend moves the guess towards what was seen, as far as that is trusted.
func mend(estimate, guess, seen, trust []float32) {
	for i := range estimate {
		estimate[i] = guess[i] + float32(trust[i]*(seen[i]-guess[i]))
	}
}
