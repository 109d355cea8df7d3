package median

import (
	"fmt"
	"slices"
	"strings"

	"sprestore/internal/median/classify"
	"sprestore/internal/median/impulse/levels"
	"sprestore/internal/raster"
	"sprestore/internal/scene"
)

// Advice names the modes that would remove the noise which a run left. The zero value has nothing to say.
type Advice struct {
	Modes   Modes
	Warning string
}

// Advise looks at the image that r's masks were restored in.
func (r *Result) Advise(restored *raster.Image) Advice { return r.adviseOn(r.Scene.Showing(restored)) }

func (r *Result) adviseOn(restored *scene.Scene) Advice {
	v := r.verdict
	if v == nil || raster.Count(r.Masks) > 0 {
		v = classify.Judge(restored, levels.Find(restored).Values())
	}
	// What a mode for impulses has left is the scene's, or is beyond it.
	tried := slices.ContainsFunc(r.Found, func(m Mode) bool { return m == SaltPepper || m == Random || m == Smeared })
	if !r.Ran.Has(SaltPepper) && v.Certain() && !tried {
		return Advice{Modes{SaltPepper}, "impulses are left; try --detect salt-pepper, which is the default"}
	}
	var serving Modes
	for _, m := range modes {
		if m.name.OneSided() && v.Likely(m.kind) {
			serving = append(serving, m.name)
		}
	}
	// Under salt and pepper there may be impulses of many values too.
	noisy, many := impulsesIn(v, restored)
	beneath := v.Certain() && many != "" && !slices.Contains(r.Found, Random) && !slices.Contains(r.Found, Smeared)
	if serving == nil && v.Likely(classify.Impulses) && (!tried || beneath) {
		if serving = (Modes{many}); many == "" {
			serving = slices.DeleteFunc(Modes{Salt, Pepper}, func(m Mode) bool { return !noisy[raster.Bit(m == Pepper)] })
		}
	}
	return adviceFor(serving, r.Ran)
}

// adviceFor names the fewest of the serving modes that cover all, less those that ran.
func adviceFor(serving, ran Modes) (a Advice) {
	var faults []string
	for _, m := range modes {
		covered := slices.ContainsFunc(m.coveredBy, func(other Mode) bool { return slices.Contains(serving, other) })
		if slices.Contains(serving, m.name) && !covered && !ran.Has(m.name) {
			a.Modes, faults = append(a.Modes, m.name), append(faults, m.fault)
		}
	}
	if a.Modes != nil {
		a.Warning = fmt.Sprintf("%s are left; unless they are part of the scene, try --detect %s", strings.Join(faults, " and "), a.Modes)
	}
	return a
}
