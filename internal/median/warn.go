package median

import "sprestore/internal/noise"

// warnings names the flag to try when the image holds impulses that are not salt and pepper.
func warnings(e noise.Estimate, mode Mode) []string {
	var specks [2]noise.Specks
	var removed float64
	hopeless, channels := true, float64(len(e.Channels))
	for _, c := range e.Channels {
		hopeless = hopeless && c.Hopeless
		for side, l := range c.Levels {
			s := &specks[side]
			s.Sharp, s.Tall, s.Alone = s.Sharp+l.Specks.Sharp/channels, s.Tall+l.Specks.Tall/channels, s.Alone+l.Specks.Alone/channels
			s.Values, s.Spread = max(s.Values, l.Specks.Values), max(s.Spread, l.Specks.Spread)
			removed += l.Density / channels
		}
	}
	bright, dark := specks[noise.Salt], specks[noise.Pepper]
	// Dense noise strands a few clean samples among impulses. A drawing's dots share a few values,
	// follow one another, and are all dark or all bright.
	least := max(2e-4, removed/100)
	both := min(bright.Sharp, dark.Sharp) >= max(6e-4, removed/200) && min(bright.Values, dark.Values) >= 6
	many := func(s noise.Specks) bool {
		return s.Values >= 6 && s.Spread > 0.6 && (s.Alone >= least || s.Tall >= 25*least || both)
	}
	switch {
	case hopeless:
		return []string{"the image is all noise, with nothing clean left to restore from, and was left as it is"}
	case !many(bright) && !many(dark):
		return nil
	case dark.Sharp < bright.Sharp/16 && mode != Pepper:
		return []string{"bright specks of many values remain: if they are noise, try --detect hot, or --detect random"}
	case bright.Sharp < dark.Sharp/16 && mode != Salt:
		return []string{"dark specks of many values remain: if they are noise, try --detect dead, or --detect random"}
	}
	return []string{"impulses of many values remain, as after JPEG compression: try --detect random"}
}
