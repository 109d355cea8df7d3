package median

import "sprestore/internal/median/detector"

// Advice names the modes that would remove the noise which a run left. The zero value has nothing to say.
type Advice struct {
	Modes   Modes
	Warning string
}

// Advise looks at an image that the given modes have restored.
func Advise(restored detector.Input, ran Modes) Advice { return Advice{} }
