package levels

import (
	"math"

	"sprestore/internal/raster"
	"sprestore/internal/stats"
)

// logistic is a model of whether the scene itself is at a level, given a context. It learns
// from the noisy image alone: noise of density p adds p to the rate in every context, so whatever
// a context shows beyond p is the scene's.
//
// Every product is rounded on its own, so that all processors learn the same weights.
type logistic struct {
	weights  [weightCount]float32 // in bits of log-odds
	features int                  // how many of a context's are in use
}

// newLogistic returns a model that believes company and near mid-tones to speak for the scene. It is
// all there is to go by in contexts too rare to learn.
func newLogistic(colour bool) *logistic {
	o := &logistic{features: greyFeatures}
	if colour {
		o.features = contextSize
	}
	byTone := [8]float32{-4, -2, -4, -6, -8, -10, -11}
	for sides := range 5 {
		for corners := range 5 {
			for tone, base := range byTone {
				o.weights[tableTouch+(sides*5+corners)*8+tone] = base + float32(2*sides+corners)/2
			}
		}
	}
	return o
}

// odds returns the odds that the scene is at the level.
func (o *logistic) odds(c *context) float32 {
	var sums [2]float32
	for i := 0; i < o.features; i += 2 {
		sums[0] += o.weights[c[i]%weightCount]
		sums[1] += o.weights[c[i+1]%weightCount]
	}
	z := min(max(sums[0]+sums[1], -20), 20)
	// 2^z, straight between whole powers, by writing z into the exponent.
	return math.Float32frombits(uint32(int32(z*(1<<23)) + 127<<23))
}

// learn climbs the examples' likelihood, in one pass: more would learn the impulses by heart.
func (o *logistic) learn(examples []example) {
	const rate = 0.09
	for i := range stats.Scattered(len(examples)) {
		e := &examples[i]
		scene := o.odds(&e.context)
		scene /= 1 + scene
		// Allowing for a little more noise than was measured drives the odds down where there is only noise.
		density := e.density + float32(0.15*float32(e.density*(1-2*e.density)))
		spared := max(1-density-e.opposite, 0.01)
		hit, miss := density+float32(spared*scene), e.opposite+float32(spared*(1-scene))+1e-6
		surprise := float32(raster.Bit(e.hit)) - float32(e.bias*hit)/(float32(e.bias*hit)+miss)
		// This is the likelihood's slope, less a factor that would stall learning under dense noise.
		step := float32(rate * float32(surprise*(float32(scene*(1-scene))/float32(hit*miss))))
		step = min(max(step, -1), 1)
		for _, row := range e.context[:o.features] {
			o.weights[row%weightCount] += step
		}
	}
}
