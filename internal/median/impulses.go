package median

import (
	"sprestore/internal/median/detector"
	"sprestore/internal/median/levels"
	"sprestore/internal/noise"
)

// impulses is the default. It examines the image once, flags the levels that are noise, and names the
// mode for any impulses of many values, or None.
func impulses(in detector.Input) (Result, Mode) {
	e := noise.Examine(in.Image, in.Outside, [2]bool{})
	r := named(SaltPepper, levels.Detector{}.Flag(in, e), in)
	if r.Found == nil && e.Suspect() {
		r.Advice = Advice{Modes{Salt, Pepper}, "black and white dots are left; unless they were drawn, try --detect salt,pepper"}
	}
	return r, [...]Mode{noise.NoOutliers: None, noise.Sharp: Random, noise.Smeared: Smeared}[e.Outliers()]
}

// ImpulsesLeft is Advise for the noise that the default removes.
func ImpulsesLeft(restored detector.Input, ran Modes) Advice {
	if ran.Has(SaltPepper) {
		return Advice{}
	}
	if e := noise.Examine(restored.Image, restored.Outside, [2]bool{}); !e.Proven() && e.Outliers() == noise.NoOutliers {
		return Advice{}
	}
	return Advice{Modes{SaltPepper}, "impulses are left; try --detect salt-pepper, which is the default"}
}
