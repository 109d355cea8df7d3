package median

import "sprestore/internal/noise"

// warnings names the flag to try when the image holds impulses that are not salt and pepper.
func warnings(e noise.Estimate, mode Mode) []string {
	var strays [2]noise.Strays
	var removed float64
	hopeless := true
	for _, c := range e.Channels {
		hopeless = hopeless && c.Hopeless
		for side, l := range c.Levels {
			strays[side].Share += l.Strays.Share / float64(len(e.Channels))
			strays[side].Values = max(strays[side].Values, l.Strays.Values)
			removed += l.Density / float64(len(e.Channels))
		}
	}
	// Dense noise strands a few clean samples among impulses, and a drawing's dots share a few values.
	least := max(2e-4, removed/100)
	many := func(s noise.Strays) bool { return s.Share >= least && s.Values >= 8 }
	bright, dark := strays[noise.Salt], strays[noise.Pepper]
	switch {
	case hopeless:
		return []string{"the image is all noise, with nothing clean left to restore from, and was left as it is"}
	case !many(bright) && !many(dark):
		return nil
	case dark.Share < bright.Share/16 && mode != Pepper:
		return []string{"bright specks of many values remain: if they are noise, try --detect hot, or --detect random"}
	case bright.Share < dark.Share/16 && mode != Salt:
		return []string{"dark specks of many values remain: if they are noise, try --detect dead, or --detect random"}
	}
	return []string{"impulses of many values remain, as after JPEG compression: try --detect random"}
}
