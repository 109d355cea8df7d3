package detail

import "sprestore/internal/raster"

// A thin line that was taken for noise is missing from all the similar patches too, so they cannot bring it back.
// What gives it away is that its samples agree with one another, and that the estimate does not explain them.

// lineReach is how far a line is followed either way.
const lineReach = 5

// thinLine is the hypothesis that a sample lies on a thin line.
type thinLine struct {
	*revision
	at int
	// scale is that of the differences along it, and impulse the density of the impulses at its value.
	scale, impulse, priorOdds float32
}

// lineEvidence is the evidence for all the lines through a sample, each times its prior odds.
func (r *revision) lineEvidence(channel, at int, priorOdds float32) float32 {
	// The histogram cannot tell how often impulses agree more closely than its bins.
	values := &r.impulses.values[channel]
	scale := max(lineScale, float32(values.width/2)) + float32(lineFade*raster.Abs(r.predictions[at].residual))
	l := thinLine{r, at, sqrt(float32(scale*scale) + float32(2*r.grain*r.grain)), values.at(r.readings[at].value), priorOdds}
	if !l.hinted() {
		return 0
	}
	steps := [...]int{1, r.stride + 1, r.stride, r.stride - 1, -1, -r.stride - 1, -r.stride, 1 - r.stride}
	var straight, bending [len(steps)]float64
	for i, step := range steps {
		straight[i], bending[i] = l.follow(step, steps[(i+1)%len(steps)])
	}
	var evidence float64
	for i := range len(steps) / 2 {
		// A curve may leave by an octant next to the opposite one.
		opposite := bending[i+4] + float64((bending[i+3]+bending[(i+5)%len(steps)])/2)
		evidence += float64(float64(straightPrior)*straight[i]*straight[i+4]) + float64(float64(bendingPrior)*bending[i]*opposite)
	}
	return float32(min(evidence, certain))
}

// hinted reports whether two samples nearby agree with this one, and are ill explained. Most impulses have none.
func (l *thinLine) hinted() bool {
	value, near, hints := l.readings[l.at].value, 2*l.scale, 0
	explained := student(near*near, l.scale) / l.impulse
	for row := l.at - 2*l.stride; row <= l.at+2*l.stride; row += l.stride {
		for at := row - 2; at <= row+2; at++ {
			hints += raster.Bit(raster.Abs(l.readings[at].value-value) < near) & raster.Bit(l.verdicts[at].evidence < explained)
		}
	}
	return hints > 2 // with itself
}

// follow returns the Bayes factor of the path that takes the first step every time, and the mean of all that
// take either. A path may end after any step.
func (l *thinLine) follow(first, second int) (straight, bending float64) {
	// paths[i] is for those that have taken the second step i times, and along for the straight one.
	paths, along, all := [lineReach + 1]float32{1}, float32(1), float32(1)
	for taken := 1; taken <= lineReach && max(along, all) > lineGiveUp; taken++ {
		straight, bending = straight+float64(float32(lineEnd*along)), bending+float64(float32(lineEnd*all))
		var before float32
		all = 0
		for i := range taken + 1 {
			factor := l.factor(l.at + (taken-i)*first + i*second)
			if before, paths[i] = paths[i], float32((before+paths[i])*factor/2); i == 0 {
				along = float32(along * factor)
			}
			all += paths[i]
		}
	}
	return straight + float64(along), bending + float64(all)
}

// factor is how much likelier another sample's value is if it lies on the line than if it does not.
func (l *thinLine) factor(other int) float32 {
	if !l.verdicts[other].open {
		return 1
	}
	var square float32
	for i := range l.joint {
		d := l.readings[other+i*l.plane].value - l.readings[l.at+i*l.plane].value
		square += float32(d * d)
	}
	return min((student(square, l.scale)/l.impulse+l.priorOdds)/(l.verdicts[other].evidence+l.priorOdds), lineMost)
}
