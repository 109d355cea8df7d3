package detail

import (
	"image"

	"sprestore/internal/raster"
)

// certain bounds the evidence either way.
const certain = 1e20

// prediction is what the other samples say about one. Its spread is 0 until they have said anything.
type prediction struct {
	residual, spread float32
	// misfit is the residual in spreads, times weight, which is the trust. Neighbours calibrate their spreads by them.
	misfit, weight float32
	// scale is the calibrated spread.
	scale float32
}

// judge turns the tallies into new verdicts, and those into a new estimate.
func (r *revision) judge(a annealing) {
	r.eachSquare(r.collect)
	r.eachSquare(func(channel int, square image.Rectangle) {
		for _, at := range r.every(channel, square) {
			if r.predictions[at].spread > 0 {
				r.compare(channel, at, a.widening)
			}
		}
	})
	r.eachSquare(func(channel int, square image.Rectangle) {
		for p, at := range r.every(channel, square) {
			if r.predictions[at].spread > 0 {
				r.weigh(channel, p, at, a)
			}
		}
	})
	r.impulses.learn(r)
	r.mirror()
	r.mirrorFlags()
}

// collect empties a region's tallies into its predictions. A sample that no patch covered keeps its last.
func (r *revision) collect(channel int, square image.Rectangle) {
	for _, first := range r.every(channel, square) {
		v := &r.verdicts[first]
		for at := first; at < first+r.joint*r.plane; at += r.plane {
			t, p := &r.tallies[at], &r.predictions[at]
			if v.open && t.weight > 0 && raster.Finite(t.square) {
				p.residual = t.residual / t.weight
				disagreement := max(t.square/t.weight-float32(p.residual*p.residual), 0)
				p.spread = sqrt(t.places/t.weight + float32(disagreementGain*disagreement) + float32(r.grain*r.grain))
			}
			if *t = (tally{}); p.spread > 0 {
				p.misfit, p.weight = v.trust*min(raster.Abs(p.residual)/p.spread, mostMisfit), v.trust
			}
		}
	}
}

// student is the density of Student's t with five degrees of freedom, given the residual's square.
func student(square, scale float32) float32 {
	t := 1 + min(square/(5*scale*scale), 1e6)
	return 0.38 / (scale * t * t * t)
}

// compare sets a sample's evidence.
func (r *revision) compare(channel, first int, widening float32) {
	var brightness, colour float64 = 1, 1 // likelihoods as an impulse, over those as scene
	for i := range r.joint {
		const radius = 2
		at := first + i*r.plane
		own := &r.predictions[at]
		misfit, weight := float32(priorWeight*priorMisfit)-own.misfit, priorWeight-own.weight
		for row := at - radius*r.stride; row <= at+radius*r.stride; row += r.stride {
			for j := range (*[2*radius + 1]prediction)(r.predictions[row-radius:]) {
				near := &r.predictions[row-radius+j]
				misfit, weight = misfit+near.misfit, weight+near.weight
			}
		}
		own.scale = widening*own.spread*misfit/weight + leastScale
		ratio := float64(r.impulses.values[channel+i].at(r.readings[at].value) / student(own.residual*own.residual, own.scale))
		if i == 0 {
			brightness = ratio
		} else {
			colour *= ratio
		}
	}
	share := float64(r.impulses.colourless)
	colour = share + float64((1-share)*colour)
	r.verdicts[first].evidence = float32(min(max(1/(brightness*colour), 1/certain), certain))
	r.verdicts[first].colourless = float32(share / colour)
}

// weigh sets a sample's trust, and by that its variance and its estimate.
func (r *revision) weigh(channel int, p image.Point, first int, a annealing) {
	v, priorOdds := &r.verdicts[first], r.impulses.priorOdds(channel, p)
	evidence := v.evidence
	if evidence < lineDoubt*priorOdds {
		evidence += r.lineEvidence(channel, first, priorOdds)
	}
	v.trust = evidence / (evidence + priorOdds)
	v.settled += float32(a.recency * (v.trust - v.settled))
	r.unknown.put(first, uint32(raster.Bit(v.trust < 0.5)))
	for i := range r.joint {
		at := first + i*r.plane
		seen, predicted, values := &r.readings[at], &r.predictions[at], &r.impulses.values[channel+i]
		seen.variance = r.variance(v.trust, float32(doubtGain*predicted.scale*predicted.scale))
		estimate := seen.value - float32((1-v.trust)*predicted.residual)
		r.average[at] += float32(a.recency * (values.bound(estimate) - r.average[at]))
		r.pix[at] = values.bound(r.pix[at] + float32(a.pace*(estimate-r.pix[at])))
	}
}

// variance is that at which a Gaussian reading moves a prediction of the given variance by the share trust of what a clean one does.
func (r *revision) variance(trust, predicted float32) float32 {
	clean := cleanVariance + float32(grainGain*r.grain*r.grain)
	return min(clean+float32((1-trust)/(trust+1e-9)*(predicted+clean)), ignored)
}
