package levels

import (
	"image"
	"math"

	"sprestore/internal/raster"
)

// Frames, rules and axes are thin rows and columns of true black or white among mid-tones. Noise hides
// them from any small window, but leaves them without a mid-tone along their whole length.
const (
	// strip is half the shortest line, so that every line fills an aligned strip.
	strip = 32
	// lineGap is how far beside a line its surroundings are looked at. Wider lines are areas.
	lineGap = 2
	// A line has no more of the opposite level than noise gives, within so many deviations.
	missDeviations = 2.5
	// Chance makes one in a picture with a log-chance of about -lineCertainty.
	lineCertainty = 10
	// Its level must be likelier than the opposite one by log-odds of lineLead.
	lineLead = 2
	// Its ends are in doubt as far as a run of impulses has a log-chance above -endDoubt.
	endDoubt = 3
)

// lines returns the samples at the level that lie on a line of it, or nil if there are none.
func (g *saturation) lines() (kept *raster.Mask) {
	opposite := g.levels[g.side.opposite()].At
	// Rows outside the image count as bare of mid-tones.
	bare := func(i, y int) uint64 {
		if y < 0 || y >= g.at.Height {
			return math.MaxUint64
		}
		return g.at.Bits[y*g.at.Stride+i] | opposite.Bits[y*g.at.Stride+i]
	}
	follow := func(p, step image.Point) image.Point { return g.follow(&kept, p, step) }
	for y := range g.at.Height {
		others, past := opposite.Row(y), 0
		for i, word := range g.at.Row(y) {
			if word |= others[i]; uint32(word) != math.MaxUint32 && word>>strip != math.MaxUint32 {
				continue
			}
			for x := max(64*i, past); x < 64*(i+1); x += strip {
				if uint32(word>>(x&63)) == math.MaxUint32 && uint32((bare(i, y-lineGap)&bare(i, y+lineGap))>>(x&63)) != math.MaxUint32 {
					x = follow(image.Pt(x, y), image.Pt(1, 0)).X &^ (strip - 1)
					past = x + strip
				}
			}
		}
	}
	full, next := make([]uint64, g.at.Stride), make([]int, g.at.Width)
	isFull := func(x int) bool { return x < 0 || x >= len(next) || full[x>>6]>>(x&63)&1 != 0 }
	for y := 0; y+strip <= g.at.Height; y += strip {
		for i := range full {
			full[i] = math.MaxUint64
			for dy := 0; dy < strip && full[i] != 0; dy++ {
				full[i] &= bare(i, y+dy)
			}
		}
		for x := range raster.Columns(full, 0, len(next)) {
			if y >= next[x] && !(isFull(x-lineGap) && isFull(x+lineGap)) {
				next[x] = follow(image.Pt(x, y), image.Pt(0, 1)).Y
			}
		}
	}
	return kept
}

// follow judges the run without mid-tones through p, and returns the first point past it.
func (g *saturation) follow(kept **raster.Mask, p, step image.Point) (end image.Point) {
	bounds, opposite := image.Rect(0, 0, g.at.Width, g.at.Height), g.levels[g.side.opposite()].At
	isBare := func(p image.Point) bool { return p.In(bounds) && (g.at.Has(p.X, p.Y) || opposite.Has(p.X, p.Y)) }
	own, other := g.blockDensities(p.X, p.Y)
	for isBare(p.Sub(step)) {
		p = p.Sub(step)
	}
	var n, hits int
	var beside [2]int
	gap := image.Pt(step.Y, step.X).Mul(lineGap)
	for end = p; isBare(end); end, n = end.Add(step), n+1 {
		hits += raster.Bit(g.at.Has(end.X, end.Y))
		for i, q := range [2]image.Point{end.Sub(gap), end.Add(gap)} {
			beside[i] += raster.Bit(!q.In(bounds) || isBare(q))
		}
	}
	density, misses := min(float64(own+other), 0.99), float64(n-hits)
	expected := float64(float64(n) * float64(other))
	// These are the log-odds of a line at each level against chance.
	odds, rival := float64(float64(hits)*math.Log(float64((1-other)/max(own, 1e-4)))), float64(misses*math.Log(float64((1-own)/max(other, 1e-4))))
	switch {
	case odds < math.Log(float64(g.at.Width)*float64(g.at.Height))+lineCertainty:
		return end // chance gives such a run somewhere
	case rival+lineLead > odds:
		return end // dense noise has left half of the other level's line at this one
	case misses > expected+float64(missDeviations*math.Sqrt(expected+1)):
		return end // it is partly black and partly white
	case float64(min(beside[0], beside[1])) > float64(n)*(1+float64(2*density))/3:
		return end // it is the edge of an area
	}
	if *kept == nil {
		*kept = raster.NewMask(g.at.Width, g.at.Height)
	}
	// Impulses beyond the line's ends lengthen the run.
	doubtful := func(past image.Point) int { return raster.Bit(past.In(bounds)) * int(-endDoubt/math.Log(density)) }
	for i := doubtful(p.Sub(step)); i < n-doubtful(end); i++ {
		if q := p.Add(step.Mul(i)); g.at.Has(q.X, q.Y) {
			(*kept).Set(q.X, q.Y)
		}
	}
	return end
}
