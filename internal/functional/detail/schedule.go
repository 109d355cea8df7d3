package detail

// The constants of the revision.
const (
	cleanVariance    = 2
	grainGain        = 1
	grainShrink      = 0.5
	quiet            = 3
	disagreementGain = 1
	priorWeight      = 4
	priorMisfit      = 0.7
	mostMisfit       = 20
	leastScale       = 0.1
	doubtGain        = 1
	leastClean       = 0.7
	lineDoubt        = 3
	linePrior        = 2e-4
	lineScale        = 5
	lineMost         = 1e3
	flatShare        = 0.5
	flatImpulses     = 500
	leastColourless  = 1e-3
	unevenness       = 0.06

	fewestPasses          = 4
	passesByDensity       = 20
	lastWidening          = 1.05
	lastWideningByDensity = 0.1
	firstWidening         = 0.1
	wideningByDensity     = 1
	leastPace             = 1
	paceByDensity         = 0.6
	revisionRecency       = 0.5
	smallUntil            = 0.35
	largeFrom             = 0.75
	revisionTrust         = 6
	revisionFocus         = 1.5
	smallStep             = 4
	middleStep            = 5
	largeStep             = 7
	smallRim              = 1
	middleRim             = 1
	smallMembers          = 32
	middleMembers         = 32
	largeMembers          = 48
)

const lineReach = 4

// schedule is the course of a revision.
type schedule struct {
	passes, channels int
	density          float32
}

// temperament is how one pass judges.
type temperament struct {
	// widening multiplies the spreads. While the estimate is poor they are wide, so that it can still move.
	widening float32
	// pace and recency are as in a recipe.
	pace, recency float32
}

func revisionFor(channels int, density float32) schedule {
	return schedule{int(fewestPasses + float32(passesByDensity*density)), channels, density}
}

func (s schedule) progress(done int) float32 { return float32(done) / float32(s.passes-1) }

// recipe has the patches grow. Small ones find their like in a poor estimate, and large ones predict better.
func (s schedule) recipe(done int) *recipe {
	r := &recipe{matchTrust: revisionTrust, focus: revisionFocus}
	switch t := s.progress(done); {
	case s.channels > 1 && t < smallUntil:
		r.side, r.step, r.rim, r.members = 3, 3, 1, 32
	case s.channels > 1:
		r.side, r.step, r.rim, r.members = 4, 4, 1, 48
	case t < smallUntil:
		r.side, r.step, r.rim, r.members = 4, int(smallStep), int(smallRim), int(smallMembers)
	case t < largeFrom:
		r.side, r.step, r.rim, r.members = 6, int(middleStep), int(middleRim), int(middleMembers)
	default:
		r.side, r.step, r.rim, r.members = 8, int(largeStep), 0, int(largeMembers)
	}
	return r
}

func (s schedule) temper(done int) temperament {
	t := temperament{pace: leastPace + float32(paceByDensity*s.density), recency: max(revisionRecency, 1/float32(done+1))}
	t.widening = lastWidening + float32(lastWideningByDensity*s.density) + float32((1-s.progress(done))*(firstWidening+float32(wideningByDensity*s.density)))
	return t
}
