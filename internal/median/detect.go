// Package median is phase one: it finds the samples that are noise.
package median

import (
	"slices"

	"sprestore/internal/median/classify"
	"sprestore/internal/median/defect/spots"
	"sprestore/internal/median/detector"
	"sprestore/internal/median/impulse/levels"
	"sprestore/internal/raster"
	"sprestore/internal/scene"
	"sprestore/internal/tile"
)

// Detect flags the noisy samples of a scene, which it does not change. These are phase one's passes.
func Detect(s *scene.Scene, opt Options) *Result {
	modes := slices.Clone(opt.Modes.orDefault())
	if modes.Has(Auto) && !modes.Has(SaltPepper) {
		modes = append(modes, SaltPepper)
	}

	// 1. Unless the user has named the noise, the classifier does.
	var p plan
	if modes.Has(SaltPepper) {
		p = decide(s)
	}

	// 2. Each mode's detector finds its samples.
	r := &Result{Scene: s, Ran: modes, verdict: p.verdict}
	r.run(s, p, modes, opt)

	// 3. Impulses that touch a margin have passed for part of it, so they are sought again without it.
	if s.Given == nil && slices.Contains(r.Found, SaltPepper) {
		if inner := s.WithoutMargins(r.Masks); inner != nil {
			r, p.levels = &Result{Scene: inner, Ran: modes, verdict: p.verdict}, levels.Find(inner)
			r.run(inner, p, modes, opt)
		}
	}

	// 4. What the user named is added, and so are NaN and infinities.
	r.addKnown()
	r.Settle()

	// 5. Salt and pepper can hide impulses of many values, which show once it is restored.
	if p.many == "" && slices.Contains(r.Found, SaltPepper) && max(p.verdict[classify.Random], p.verdict[classify.Smeared]) > conceivable && opt.Preview != nil {
		if beneath := decide(r.Scene.Showing(opt.Preview(r))); beneath.many != "" {
			r.run(r.Scene, plan{many: beneath.many}, nil, opt)
			r.Settle()
		}
	}

	// 6. auto runs the modes that are advised once all that is restored.
	if modes.Has(Auto) && opt.Preview != nil {
		restored := r.Scene.Showing(opt.Preview(r))
		// Impulses that are only likely stay a matter for the user.
		if more := r.adviseOn(restored).Modes; slices.ContainsFunc(more, Mode.OneSided) {
			r.Ran, r.verdict = append(r.Ran, more...), nil
			r.run(restored, plan{}, more, Options{})
			r.Settle()
		}
	}
	return r
}

// conceivable is the log-odds from which a kind deserves a second look.
const conceivable = -4

// plan is what the default does about impulses. The zero value does nothing.
type plan struct {
	verdict *classify.Verdict
	levels  levels.Levels
	// noisy names the levels that have impulses, and many is the mode for those of many values, or empty.
	noisy [2]bool
	many  Mode
}

func decide(s *scene.Scene) plan {
	p := plan{levels: levels.Find(s)}
	if p.verdict = classify.Judge(s, p.levels.Values()); p.verdict.Certain() {
		p.noisy, p.many = impulsesIn(p.verdict, s)
	} else if _, many := impulsesIn(p.verdict, s); many == "" && p.verdict[classify.Impulses] > 0 {
		p.noisy = p.levels.Scattered(s)
	}
	return p
}

// impulsesIn prefers smeared impulses, then fixed levels, if either is possible. Otherwise it takes the likeliest kind.
func impulsesIn(v *classify.Verdict, s *scene.Scene) (noisy [2]bool, many Mode) {
	best := slices.Max(v[classify.Salt : classify.Smeared+1])
	has := func(k classify.Kind) bool { return v[k] >= min(best, 0) }
	// Ripple that is left does more harm than ripple that is sought in vain.
	smeared := v[classify.Smeared] >= min(best, classify.Possible)
	atLevels := [2]bool{v[classify.Salt] > classify.Possible, v[classify.Pepper] > classify.Possible}
	switch {
	case smeared && !s.Measured:
		many = Smeared
	case atLevels != [2]bool{}:
		// The levels come first, and what they leave is judged again.
		return atLevels, ""
	case max(v[classify.Random], v[classify.Smeared]) == best:
		many = Random
	}
	return [2]bool{has(classify.Salt), has(classify.Pepper)}, many
}

// rippleBytes is what each sample of a Ripple takes, with phase two's copy.
const rippleBytes = 17

// MayAsk returns the most that Afford can be asked for, in all, on an image of so many samples.
func (o Options) MayAsk(samples int64) int64 {
	if o.Modes.Has(SaltPepper) || o.Modes.Has(Auto) || o.Modes.Has(Smeared) {
		return rippleBytes * samples
	}
	return 0
}

// run adds what a plan and some modes find in s.
func (r *Result) run(s *scene.Scene, p plan, wanted Modes, opt Options) {
	if p.noisy != [2]bool{} {
		r.add(SaltPepper, p.levels.Flag(s, p.noisy, [2]bool{true, true}))
	}
	wanted = append(slices.Clone(wanted), p.many)
	img := s.Image
	if wanted.Has(Smeared) && opt.Afford != nil && !opt.Afford(rippleBytes*int64(img.Width)*int64(img.Height)*int64(len(img.Planes))) {
		wanted = append(slices.DeleteFunc(wanted, func(m Mode) bool { return m == Smeared }), Random)
		r.Warnings = append(r.Warnings, "there is too little memory to restore the ripple around the impulses, so only their peaks were")
	}
	for _, m := range modes {
		if wanted.Has(m.name) && m.detector != nil {
			in := detector.Input{Scene: s, MaxWindow: opt.MaxWindow}
			if opt.Modes.Has(m.name) { // the settings are meant for the modes that were named
				in.Threshold, in.Size = opt.Threshold, opt.Size
			}
			found := m.detector.Detect(in)
			if s.Mosaic && (m.name == Hot || m.name == Dead || m.name == Cosmic) {
				spots.SpareStars(s, found.Masks)
			}
			r.add(m.name, found)
		}
	}
	for len(r.Masks) < len(img.Planes) {
		r.Masks = append(r.Masks, raster.NewMask(img.Width, img.Height))
	}
}

func (r *Result) addKnown() {
	for i, p := range r.Image.Planes {
		known := r.Masks[i]
		if r.Locked != nil {
			known = r.Locked[i]
		}
		if g, ok := p.(*raster.Grid[float32]); ok && !r.Ran.Has(None) {
			flagMissing(g, known)
			if outside := r.OutsideOf(i); outside != nil {
				known.Remove(outside)
			}
		}
		if r.Given != nil {
			known.Add(r.Given[i])
		}
		if r.Locked != nil {
			r.Masks[i].Add(known)
		}
	}
	if r.HasMissing {
		r.Found = append(r.Found, Missing)
	}
}

func flagMissing(g *raster.Grid[float32], m *raster.Mask) {
	tile.Rows(g.Height, 256, func(_, y0, y1 int) {
		for y := y0; y < y1; y++ {
			for x, v := range g.Row(y) {
				if !raster.Finite(v) {
					m.Set(x, y)
				}
			}
		}
	})
}
