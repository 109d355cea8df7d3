package levels

import (
	"cmp"
	"image"
	"math"
	"slices"

	"sprestore/internal/raster"
	"sprestore/internal/stats"
)

// Impulses of many values have no level to give them away. But they go both ways, and strike the calm
// parts of a picture as often as the busy ones, which glints, clouds and print do not.
//
// These were tuned on scikit-image's pictures, Set12 and crops of Landsat and MODIS scenes: clean, sharpened, grainy and
// dithered, and with salt and pepper that was then compressed, resized or rotated.
const (
	mostPatches = 192
	// A caption or a palette has fewer than fewestValues each way.
	fewestValues = 5
	// An outlier lies leastScore deviations and leastHeight from its ground, and reaches leastReach of the way to a level.
	leastScore, leastHeight, leastReach = 5, 0.06, 1.0 / 3
	// Outliers are sought each way among the patches whose tone leaves them room, and must show in leastShare of those.
	room, leastShare = 0.3, 0.12
	// They are noise if nearlyAll of the calmest patches are struck, or chanceShare of those that chance would have.
	nearlyAll, chanceShare = 0.93, 0.85
	// So are outliers that go both ways in a widespread share of all patches.
	widespread = 0.28
	// Where ripple has left no patch calmer than roughGrain, roughShare will do: grain alone has no such tails.
	roughGrain, roughShare = 0.035, 0.03
	// So are outliers of sureHeight with less than sureHalo, if they go both ways in sureShare of the patches, all calm.
	sureHeight, sureHalo, calmRelief, sureShare = 0.17, 0.25, 0.06, 0.08
	// Strewn outliers are mostly of tallHeight, with less than sharpHalo. The variance of their counts over the mean is 1 by chance.
	tallHeight, sharpHalo, leastDispersion, mostDispersion = 0.5, 0.12, 0.3, 2.5
	// Shadows have less halo than what casts them by unlikeHalos, and shadowShare of those that chance would leave alone lie beside it.
	unlikeHalos, shadowShare = 0.1, 0.3
	// From crowded in a patch, those that go one way are too many for the detectors of spots.
	crowded = 5
)

// Outliers describes impulses of many values.
type Outliers uint8

const (
	// NoOutliers means that nothing of the kind shows.
	NoOutliers Outliers = iota
	// Sharp impulses have left their neighbours alone.
	Sharp
	// Smeared impulses have been compressed or resampled.
	Smeared
)

// Outliers looks in each channel for impulses that the proven levels leave. If they go only one way, as on a
// dark picture, they may be stars or counts, and are not proven.
func (e *Estimate) Outliers() (found Outliers, proven bool) {
	for i := range e.Channels {
		if e.Channels[i].grazesLevels() {
			return Smeared, true
		}
		// The survey's spikes spare most pictures a closer look.
		var ways [2]int
		for _, s := range e.Channels[i].Spikes {
			ways[s.Side()] += raster.Bit(s.Score >= leastScore/2)
		}
		if min(ways[Salt], ways[Pepper]) < 2 && max(ways[Salt], ways[Pepper]) < 4*plenty {
			continue
		}
		patches := e.Channels[i].patches(e.Proven())
		if shadowed(patches) {
			break
		}
		mean, both := strewn(patches)
		if proven = min(ways[Salt], ways[Pepper]) >= 2 && goBothWays(patches) || both; proven || mean >= crowded {
			if found = Sharp + Outliers(raster.Bit(e.smeared(patches))); proven {
				break
			}
		}
	}
	return found, proven
}

// shadowed reports whether the dark outliers are only the shadows or fringes of softer bright ones,
// as in a field of small clouds. Impulses fall where they will, and have one shape both ways.
func shadowed(patches []patch) bool {
	var halos [2][]float32
	var beside, chance float32
	for _, p := range patches {
		for way, outliers := range p.outliers {
			for _, o := range outliers {
				halos[way] = append(halos[way], o.halo)
			}
		}
		beside, chance = beside+float32(p.shadows), chance+float32(float32(len(p.outliers[Pepper]))*p.nearBright)
	}
	bright, dark := halos[Salt], halos[Pepper]
	return len(bright) > 0 && beside-chance > shadowShare*(float32(len(dark))-chance) && raster.Nth(bright, len(bright)/2)-raster.Nth(dark, len(dark)/2) > unlikeHalos
}

// strewn is for pictures that are mostly black or white, in which a patch has room for one way only. If tall and
// sharp outliers are spread as evenly as chance would, it returns how many a patch has, and whether the picture has both ways.
// A dither is as dense as its tone is dark, or else more even than chance.
func strewn(patches []patch) (mean float64, both bool) {
	var ways [2]int
	var hit, all, squares, plain int
	values := map[float32]bool{}
	for _, p := range patches {
		n := 0
		for way, outliers := range p.outliers {
			n, ways[way] = n+len(outliers), ways[way]+raster.Bit(len(outliers) > 0)
			for _, o := range outliers {
				plain, values[o.value] = plain+raster.Bit(o.height > tallHeight && o.halo < sharpHalo), true
			}
		}
		hit, all, squares = hit+raster.Bit(n > 0), all+n, squares+n*n
	}
	if 3*hit < 2*max(len(patches), mostPatches/2) || 2*plain < all || len(values) < 2*plenty {
		return 0, false
	}
	mean = float64(all) / float64(hit)
	if dispersion := float64(squares)/float64(all) - mean; dispersion < leastDispersion || dispersion > mostDispersion {
		return 0, false
	}
	return mean, min(ways[Salt], ways[Pepper]) >= hit/8
}

// patches describes a sample of the channel's blocks, from the calmest up.
func (c *Channel) patches(known bool) (patches []patch) {
	width, height := c.plane.Size()
	across := (width + Block/2) / Block
	for n := range stats.Scattered(across * ((height + Block/2) / Block)) {
		var w window
		corner := image.Pt(max(min(n%across*Block-rim, width-len(w)), 0), max(min(n/across*Block-rim, height-len(w)), 0))
		// A flat margin may have been added after the noise.
		if w.load(c, corner, known); slices.ContainsFunc(w[:], func(row [len(w)]float32) bool { return row != w[0] }) {
			patches = append(patches, w.describe(corner))
		}
		if len(patches) == mostPatches {
			break
		}
	}
	slices.SortStableFunc(patches, func(a, b patch) int { return cmp.Compare(a.relief, b.relief) })
	return patches
}

// goBothWays reports whether the patches' outliers are noise.
func goBothWays(patches []patch) bool {
	values := [2]map[[2]float32]bool{{}, {}}
	var both, struck, once, twice, halos int
	for i, p := range patches {
		for way, outliers := range p.outliers {
			for _, o := range outliers {
				values[way][[2]float32{o.value, o.shoulder}], halos = true, halos+1-2*raster.Bit(o.halo < leastHalo)
			}
		}
		both, struck = both+raster.Bit(len(p.outliers[Salt]) > 0 && len(p.outliers[Pepper]) > 0), struck+raster.Bit(p.struck && i < len(patches)/3)
		once, twice = once+raster.Bit(p.sure() > 0), twice+raster.Bit(p.sure() > 1)
	}
	// A halftone has soft dark dots on its light tones only, and light ones on its dark tones.
	if min(len(values[Salt]), len(values[Pepper])) < fewestValues || both < fewest && halos > 0 {
		return false
	}
	// A dense band is a few patches, each with several.
	if float64(once) >= sureShare*float64(max(len(patches), mostPatches/2)) || twice >= fewest && 4*twice >= 3*once {
		return true
	}
	everywhere := float64(struck) >= nearlyAll*float64(max(len(patches)/3, plenty))
	rough := 8*len(slices.DeleteFunc(slices.Clone(patches), func(p patch) bool { return p.grain > roughGrain })) <= len(patches)
	if share := float64(both) / float64(max(len(patches), mostPatches/2)); share >= widespread || everywhere && share >= sureShare || rough && share >= roughShare {
		return true
	}
	for way := range Side(2) {
		roomy := slices.DeleteFunc(slices.Clone(patches), func(p patch) bool {
			return min(p.tone, 1-p.tone) < leastHeight/2 || raster.Abs(float32(way.Opposite())-p.tone) < room
		})
		calm, hit, count := float64(len(roomy)/2), 0.0, 0.0
		for _, p := range roomy[:len(roomy)/2] {
			hit, count = hit+float64(min(len(p.outliers[way]), 1)), count+float64(len(p.outliers[way]))
		}
		sure := max(math.Sqrt(hit)-1, 0)
		byChance := hit >= chanceShare*calm*(1-math.Exp(-count/calm))
		if sure*sure <= leastShare*calm || len(roomy) < 2*plenty || !everywhere && !byChance {
			return false
		}
	}
	return true
}
