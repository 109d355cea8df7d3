package frames

import (
	"image"
	"math"
)

// blurReach is the furthest that a blur inside a patch reaches, and rim is that many rows.
const blurReach, rim = 6, 6 * side

// rimmed is a patch between rows of zeros, which a blur reads.
type rimmed [rim + len(patch{}) + rim]float32

func (r *rimmed) inside() *patch { return (*patch)(r[rim:]) }

// trial is a guess at a patch, being compared with the patch's own readings.
type trial struct {
	// support is how far each guess rests on readings, from 0 to 1.
	guess, support patch
	miss, weight   rimmed
	// These are miss and weight, blurred.
	misses, weights patch
}

// ballot sums the guesses at a patch. full is what weight would be if every guess were a reading.
type ballot struct{ total, weight, full patch }

// predictor is one goroutine's memory for predicting patches. It holds no pointer, so that it starts on a cache line.
type predictor struct {
	trial
	ballot            ballot
	alone             trial
	own, clean, spare patch
	// wide holds a patch between columns of zeros, half a patch on each side.
	wide [2*len(patch{}) + side]float32
	sampler
}

// blurs are the taps of Gaussians whose middle is 1.
type blurs struct{ level, variance, mean, alone []float32 }

// blursFor widens the blurs with the gaps between readings. The narrow ones need their tails, to reach a reading at all.
func blursFor(density float64) *blurs {
	gap := 1 / math.Sqrt(max(1-density, 0.05))
	return &blurs{bell(levelBlur*gap, 2), bell(varianceBlur*gap, 1.8), bell(meanBlur*gap, 3.2), bell(aloneBlur*gap, 3.2)}
}

func bell(sigma, cutoff float64) []float32 {
	reach := min(int(math.Round(cutoff*sigma)), blurReach)
	taps := make([]float32, 2*reach+1)
	for i := range taps {
		d := float64(i-reach) / sigma
		taps[i] = float32(math.Round(65536*math.Exp(-d*d/2)) / 65536) // rounded, as in lanczos
	}
	return taps
}

func (p *predictor) blur(t *trial, taps []float32) {
	k, reach := active(), len(taps)/2
	one := func(dst *patch, src *rimmed) {
		k.filter(p.wide[side:], 2*side, src[rim-reach*side:], side, side, side, taps)
		k.filter(dst[:], side, p.wide[side-reach:], 2*side, 1, side, taps)
	}
	one(&t.misses, &t.miss)
	one(&t.weights, &t.weight)
}

// load starts on the patch at corner.
func (p *predictor) load(own *layer, corner image.Point) {
	p.cut(&p.own, &own.values, corner, 1)
	p.cut(&p.clean, &own.clean, corner, 1)
	p.ballot = ballot{}
}

// correct brings a guess to the level of the readings around each sample.
func (p *predictor) correct(t *trial, taps []float32, offset, doubt float32) {
	active().compare(t, &p.own, &p.clean, offset, missFloor)
	p.blur(t, taps)
	active().level(t, &p.own, doubt)
}

// hear adds a neighbour's patch to the ballot.
func (p *predictor) hear(l *link, plane int, corner image.Point, v vector, b *blurs) {
	p.sharp(&p.guess, &l.planes[plane].values, corner, v, l.gain)
	p.linear(&p.support, &l.planes[plane].clean, corner, v)
	p.correct(&p.trial, b.level, l.offset, levelDoubt)
	p.blur(&p.trial, b.variance)
	active().vote(&p.ballot, &p.trial, priorMiss, leastVariance, voteFloor)
}

// advantage corrects the guess, and returns how many times smaller its variance is than that of a flat guess, corrected alike.
func (p *predictor) advantage(b *blurs) float32 {
	variance := func(t *trial) float32 {
		return p.dot(t.miss.inside(), window())/(p.dot(t.weight.inside(), window())+tiny) + varianceFloor
	}
	p.alone.guess, p.alone.support = patch{}, p.support
	active().weigh(&p.spare, &p.clean, window(), tiny)
	p.correct(&p.alone, b.alone, p.dot(&p.own, &p.spare)/p.dot(&p.spare, ones()), aloneDoubt)
	p.correct(&p.trial, b.mean, 0, meanDoubt)
	return variance(&p.alone) / variance(&p.trial)
}
