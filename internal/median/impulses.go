package median

import (
	"sprestore/internal/median/detector"
	"sprestore/internal/median/impulse/levels"
)

// impulses is the default. It examines the image once, flags the levels that are noise, and names the
// mode for any impulses of many values, or None.
func impulses(in detector.Input) (Result, Mode) {
	e := levels.Examine(in.Image, in.Outside, [2]bool{})
	r := named(SaltPepper, levels.Detector{}.Flag(in, e), in)
	outliers, proven := e.Outliers()
	more := [...]Mode{levels.NoOutliers: None, levels.Sharp: Random, levels.Smeared: Smeared}[outliers]
	switch {
	case proven:
		return r, more
	case more != None:
		r.Advice = Advice{Modes{more}, "many dots that go one way are left; unless they are part of the scene, try --detect " + string(more)}
	case r.Found == nil && e.Suspect():
		r.Advice = Advice{Modes{Salt, Pepper}, "black and white dots are left; unless they were drawn, try --detect salt,pepper"}
	}
	return r, None
}

// ImpulsesLeft is Advise for the noise that the default removes.
func ImpulsesLeft(restored detector.Input, ran Modes) Advice {
	if ran.Has(SaltPepper) {
		return Advice{}
	}
	e := levels.Examine(restored.Image, restored.Outside, [2]bool{})
	if _, proven := e.Outliers(); !proven && !e.Proven() {
		return Advice{}
	}
	return Advice{Modes{SaltPepper}, "impulses are left; try --detect salt-pepper, which is the default"}
}
