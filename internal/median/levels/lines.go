package levels

import (
	"image"
	"math"
	"math/bits"

	"sprestore/internal/noise"
	"sprestore/internal/raster"
	"sprestore/internal/tile"
)

// lines finds thin rows and columns of true black or white among mid-tones: frames, rules and axes.
// Noise hides them from any small window, but leaves them without a mid-tone along their whole length.
type lines struct {
	at      [2]*raster.Mask // by side
	density [2]float64
	bounds  image.Rectangle
	// need is the log-likelihood that chance gives no run in an image of this size.
	need float64
	// strip is at most half the shortest run that can show that much, so every such run fills an aligned strip.
	strip int
	kept  []image.Point
}

// lineGap is how far beside a line its surroundings are looked at. Wider lines are left to the guard.
const lineGap = 2

// onLines returns the samples at either level that lie on a line of that level.
func onLines(levels *[2]noise.Level) []image.Point {
	salt, pepper := &levels[noise.Salt], &levels[noise.Pepper]
	l := lines{
		at: [2]*raster.Mask{salt.At, pepper.At}, density: [2]float64{salt.Density, pepper.Density},
		bounds: image.Rect(0, 0, salt.At.Width, salt.At.Height), strip: 8,
	}
	l.need = math.Log(float64(salt.At.Width)*float64(salt.At.Height)) + 8
	for l.strip < 64 && -4*float64(l.strip)*math.Log(salt.Density+pepper.Density) < l.need {
		l.strip *= 2
	}
	down := l
	searches := [...]func(){l.searchRows, down.searchColumns}
	tile.Each(len(searches), func(i int) { searches[i]() })
	return append(l.kept, down.kept...)
}

// bare returns a word of the samples that are at either level. Rows outside the image count as bare.
func (l *lines) bare(y, i int) uint64 {
	if y < 0 || y >= l.bounds.Max.Y {
		return math.MaxUint64
	}
	i += y * l.at[0].Stride
	return l.at[0].Bits[i] | l.at[1].Bits[i]
}

func (l *lines) searchRows() {
	starts := math.MaxUint64 / (uint64(1)<<l.strip - 1)
	full := func(word uint64) uint64 {
		for n := 1; n < l.strip; n *= 2 {
			word &= word >> n
		}
		return word & starts
	}
	for y := range l.bounds.Max.Y {
		next := 0
		for i := range l.at[0].Stride {
			found := full(l.bare(y, i))
			if found != 0 {
				found &^= full(l.bare(y-lineGap, i) & l.bare(y+lineGap, i))
			}
			for ; found != 0; found &= found - 1 {
				if x := i<<6 + bits.TrailingZeros64(found); x >= next {
					next = l.follow(image.Pt(x, y), image.Pt(1, 0)).X
				}
			}
		}
	}
}

func (l *lines) searchColumns() {
	full, next := make([]uint64, l.at[0].Stride), make([]int, l.bounds.Max.X)
	isFull := func(x int) bool { return x < 0 || x >= len(next) || full[x>>6]>>(x&63)&1 != 0 }
	for y := 0; y+l.strip <= l.bounds.Max.Y; y += l.strip {
		for i := range full {
			full[i] = math.MaxUint64
			for dy := 0; dy < l.strip && full[i] != 0; dy++ {
				full[i] &= l.bare(y+dy, i)
			}
		}
		for x := range raster.Columns(full, 0, len(next)) {
			if y >= next[x] && !(isFull(x-lineGap) && isFull(x+lineGap)) {
				next[x] = l.follow(image.Pt(x, y), image.Pt(0, 1)).Y
			}
		}
	}
}

func (l *lines) isBare(p image.Point) bool {
	return p.In(l.bounds) && l.bare(p.Y, p.X>>6)>>(p.X&63)&1 != 0
}

// follow judges the run of bare samples through p, and returns the first point past it.
func (l *lines) follow(p, step image.Point) (end image.Point) {
	for l.isBare(p.Sub(step)) {
		p = p.Sub(step)
	}
	var counts, beside [2]int
	gap, n := image.Pt(step.Y, step.X).Mul(lineGap), 0
	for end = p; l.isBare(end); end, n = end.Add(step), n+1 {
		counts[raster.Bit(l.at[noise.Pepper].Has(end.X, end.Y))]++
		for i, q := range [2]image.Point{end.Sub(gap), end.Add(gap)} {
			beside[i] += raster.Bit(!q.In(l.bounds) || l.isBare(q))
		}
	}
	// The noise here may be denser than elsewhere, as it is in a damaged band.
	overall := l.density[0] + l.density[1]
	local := max(overall, float64(min(beside[0], beside[1]))/float64(n)-math.Sqrt(overall*(1-overall)/float64(n)))
	side, ok := l.level(counts, local)
	if !ok || local > (1+2*overall)/3 { // the second is the edge of an area, which the guard judges better
		return end
	}
	// Impulses beyond the line's ends lengthen the run.
	doubtful := func(past image.Point) int { return raster.Bit(past.In(l.bounds)) * int(-3/math.Log(local)) }
	for i := doubtful(p.Sub(step)); i < n-doubtful(end); i++ {
		if q := p.Add(step.Mul(i)); l.at[side].Has(q.X, q.Y) {
			l.kept = append(l.kept, q)
		}
	}
	return end
}

// level returns the side that a bare run is a line of, given its samples at each and the noise's density there.
func (l *lines) level(counts [2]int, density float64) (side noise.Side, ok bool) {
	var share, evidence [2]float64
	for s := range share {
		share[s] = max(density*l.density[s]/(l.density[0]+l.density[1]), 1e-4)
	}
	for s := range evidence {
		evidence[s] = float64(counts[s]) * math.Log((1-share[1-s])/share[s])
	}
	side = noise.Side(raster.Bit(evidence[noise.Pepper] > evidence[noise.Salt]))
	other := side.Opposite()
	// More of the other level than noise would put there means that the run is partly black and partly white.
	chance := float32(float64(counts[0]+counts[1]) * share[other])
	return side, evidence[side] > l.need && evidence[side]-evidence[other] > 4 && deviations(float32(counts[other]), chance) < 2.5
}
