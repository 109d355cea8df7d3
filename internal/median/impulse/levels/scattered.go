package levels

import (
	"math"

	"sprestore/internal/scene"
)

const (
	// Lone impulses count from so many, in so many blocks that have room for them.
	fewestScattered, fewestBlocks = 20, 16
	// Their index of dispersion may be off 1 by so many deviations, and by dispersionSlack more.
	dispersionDeviations, dispersionSlack = 3, 0.1
)

// Scattered reports, for each side, whether its lone samples fall as a Poisson process does. Those of a scene crowd
// together, and those of a dither keep apart. The classifier's tiles are too few to see that.
func (channels Levels) Scattered(s *scene.Scene) (even [2]bool) {
	channels.locate(s)
	for side := range Side(2) {
		var counts [][2]float64 // of sites and of hits
		var sites, hits float64
		for i, c := range channels {
			if c.inner[side] {
				continue // a map's class may be scattered too
			}
			blocks, _, _ := Masks{c.at[side], c.at[side.opposite()], []Close{c.Close(c.plane, side)}, s.OutsideOf(i)}.count()
			for _, t := range blocks.cells {
				if n := t[clear3x3]; 4*n.sites >= Block*Block {
					counts, sites, hits = append(counts, [2]float64{float64(n.sites), float64(n.hits)}), sites+float64(n.sites), hits+float64(n.hits)
				}
			}
		}
		if hits < fewestScattered || len(counts) < fewestBlocks {
			continue
		}
		var dispersion float64
		rate, n := hits/sites, float64(len(counts))
		for _, c := range counts {
			off := c[1] - float64(rate*c[0])
			dispersion += off * off / (rate * c[0]) / n
		}
		// A hit takes away the sites around it, which adds to the dispersion of dense noise.
		slack := float64(dispersionDeviations*math.Sqrt(2/n)) + dispersionSlack
		even[side] = dispersion > 1-slack && dispersion < 1+slack+float64(4*rate)
	}
	return even
}
