package detail

// The revision's constants. They were tuned on crops of 128x128 pixels, at densities from 0.5% to 60%: from Set12's
// Cameraman, House, Peppers, Monarch, Parrot, Barbara and Man, and scikit-image's text, coffee, motorcycle and ihc.
// Those for lines also had its page, phantom and camera.
const (
	// cleanVariance is that of a clean sample about the scene. Grain adds grainGain times its own.
	cleanVariance, grainGain = 1.6, 0.7
	// A prediction counts for less where its variance is large, but those below quiet are all alike.
	quiet = 3
	// disagreementGain weighs the scatter of a sample's predictions against their own variance.
	disagreementGain = 1.8
	// A spread is calibrated by the misfits around it, which count up to mostMisfit, and by priorWeight samples with priorMisfit.
	mostMisfit, priorWeight, priorMisfit = 20, 3, 0.67
	leastScale                           = 0.1
	// doubtGain scales the variance that a doubted sample gains.
	doubtGain = 0.85
	// A sample ends up in the mask below the trust leastClean. Above it, replacing it would gain next to nothing.
	// With much grain it is leastGrainy, because what is in the mask is then lost to the last stages.
	leastClean, leastGrainy = 0.75, 0.5

	// A sample is tried as part of a line if its posterior odds of being clean are below lineDoubt.
	// The priors are the odds of a straight line in one direction, and of a bending one in one octant.
	lineDoubt, straightPrior, bendingPrior = 3, 5e-4, 5e-4
	// A line's samples differ on the scale of lineScale, plus the share lineFade of its contrast.
	lineScale, lineFade = 4, 0.03
	// A line ends at each step with the chance lineEnd, and is not followed once its Bayes factor is below lineGiveUp.
	lineEnd, lineGiveUp = 0.03, 0.08
	// lineMost bounds what one neighbour can say.
	lineMost = 300

	// The impulses' values are drawn towards a flat distribution by flatShare of their number, and flatImpulses more.
	flatShare, flatImpulses = 0.4, 500
	// leastColourless bounds what a colour that fits can say for a pixel whose brightness does not.
	leastColourless = 1e-3
	// unevenness is the departure from the mean density that is half believed.
	unevenness = 0.07

	// lastWidening multiplies the spreads in the last pass.
	lastWidening = 0.86
	// These are pairs of a value without noise, and its growth with the density.
	fewestPasses, passesByDensity     = 6, 12
	earlyWidening, earlyByDensity     = 0.13, 0.5
	leastPace, paceByDensity          = 0.93, 1.05
	smallUntil, smallUntilByDensity   = 0.1, 0.4 // the share of the passes that have small patches
	middleUntil, middleUntilByDensity = 0.55, 0.4
	// Whole pixels are easier to judge, and a product over components overstates the evidence.
	wholePasses, wholeWidening = 0.4, 1.5
	// These are as in a recipe.
	revisionRecency, revisionTrust, revisionFocus, revisionFade = 0.5, 6, 0.9, 0.05
)

// schedule is the course of a revision.
type schedule struct {
	passes int
	// channels is how many a patch spans, and joint how many an impulse takes.
	channels, joint int
	density         float32
}

// annealing is how one pass judges.
type annealing struct {
	// widening multiplies the spreads. While the estimate is poor they are wide, so that it can still move.
	widening float32
	// pace and recency are as in a recipe.
	pace, recency float32
}

func revisionFor(channels, joint int, density float32) schedule {
	s := schedule{channels: channels / joint, joint: joint, density: density}
	growth := float32(passesByDensity)
	if joint > 1 {
		growth *= wholePasses
	}
	s.passes = int(s.grown(fewestPasses, growth))
	return s
}

func (s schedule) grown(value, growth float32) float32 { return value + float32(growth*s.density) }

func (s schedule) progress(done int) float32 { return float32(done) / float32(s.passes-1) }

// recipe has the patches grow. Small ones find their like in a poor estimate, and large ones predict better.
func (s schedule) recipe(done int) *recipe {
	r := &recipe{fade: revisionFade, matchTrust: revisionTrust, focus: revisionFocus}
	small := s.progress(done) < s.grown(smallUntil, smallUntilByDensity)
	switch {
	case s.channels > 1 && small:
		r.long, r.short, r.overlap, r.rim, r.members = 3, 3, 0, 1, 32
	case s.channels > 1:
		r.long, r.short, r.overlap, r.rim, r.members = 4, 4, 0, 1, 48
	case small:
		r.long, r.short, r.overlap, r.rim, r.members = 4, 4, 0, 1, 32
	case s.progress(done) < s.grown(middleUntil, middleUntilByDensity):
		r.long, r.short, r.overlap, r.rim, r.members = 6, 6, 1, 1, 32
	default:
		r.long, r.short, r.overlap, r.rim, r.members = 8, 8, 1, 0, 48
	}
	return r
}

func (s schedule) annealing(done int) annealing {
	a := annealing{pace: s.grown(leastPace, paceByDensity), recency: max(revisionRecency, 1/float32(done+1))}
	a.widening = lastWidening + float32((1-s.progress(done))*s.grown(earlyWidening, earlyByDensity))
	if s.joint > 1 {
		a.widening *= wholeWidening
	}
	return a
}
