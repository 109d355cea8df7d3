package random

import (
	"image"
	"math/bits"
	"slices"

	"sprestore/internal/raster"
	"sprestore/internal/stats"
	"sprestore/internal/tile"
)

// A line one sample wide loses every vote of its neighbours, so it is flagged from end to end.
// Unlike a run of impulses, its samples agree with one another.
const (
	// A sample is looked at if it is flagged for runReach either way, and judged by those within lineReach.
	runReach, lineReach = 3, 6
	// A line needs fewestAgreeing samples, and a Bayes factor against chance of lineFactor.
	fewestAgreeing, lineFactor = 5, 1e9
	// A bending line is sought where under sparse of a word's samples are flagged. At each step it has turns ways to go,
	// and it has at most thickness samples for each of its length.
	sparse, turns, thickness = 10, 3, 1.4
	// valueSamples is how many flagged samples tell which values are common among them.
	valueSamples = 1024
)

// spareLines unflags the samples of thin lines. Those along the rows, columns and diagonals may be broken by impulses.
func (f finder[T]) spareLines(flagged *raster.Mask) {
	if min(f.size.X, f.size.Y) < 3 { // no line has the scene on either side
		return
	}
	usual := f.usualImpulses(flagged)
	const rows = 64
	spared := make([][]image.Point, tile.Count(f.size.Y, rows))
	tile.Rows(f.size.Y, rows, func(band, y0, y1 int) {
		for y := y0; y < y1; y++ {
			for i := range flagged.Stride {
				for links := chained(flagged, i, y); links != 0; links &= links - 1 {
					spared[band] = f.appendChain(spared[band], flagged, &usual, image.Pt(i<<6+bits.TrailingZeros64(links), y))
				}
			}
			for _, d := range neighbours[:4] {
				for i, runs := range flagged.Row(y) {
					for k := -runReach; k <= runReach && runs != 0; k++ {
						runs &= flagged.Word(i, y+k*d.Y, k*d.X)
					}
					for ; runs != 0; runs &= runs - 1 {
						spared[band] = f.appendLine(spared[band], flagged, &usual, image.Pt(i<<6+bits.TrailingZeros64(runs), y), d)
					}
				}
			}
		}
	})
	for _, p := range slices.Concat(spared...) {
		flagged.Clear(p.X, p.Y)
	}
}

// value returns a sample on a belief's scale.
func (c channel[T]) value(p image.Point) float32 {
	return float32((float32(c.Row(p.Y)[p.X]) - c.centre) * c.gain)
}

// usual describes some of the flagged samples.
type usual struct {
	// values are the first channel's, in order.
	values []float32
	// clump is how many agreeing samples one impulse typically has: more than 1 in an enlarged picture.
	clump int
}

func (f *finder[T]) usualImpulses(flagged *raster.Mask) (u usual) {
	var sizes []int
	var chain []image.Point
	for i := range stats.Scattered(len(flagged.Bits)) {
		for word := flagged.Bits[i]; word != 0; word &= word - 1 {
			p := image.Pt(i%flagged.Stride<<6+bits.TrailingZeros64(word), i/flagged.Stride)
			u.values = append(u.values, f.channels[0].value(p))
			if chain = f.follow(chain[:0], flagged, p); len(chain) < fewestAgreeing {
				sizes = append(sizes, len(chain))
			}
		}
		if len(u.values) >= valueSamples {
			break
		}
	}
	slices.Sort(u.values)
	// Where most are in long chains, the few clumps are scraps of lines.
	if u.clump = 1; 2*len(sizes) > len(u.values) {
		slices.Sort(sizes)
		u.clump = sizes[len(sizes)/3]
	}
	return u
}

// agrees reports whether q is flagged, and has p's value.
func (f *finder[T]) agrees(flagged *raster.Mask, p, q image.Point) bool {
	return q.In(image.Rectangle{Max: f.size}) && flagged.Has(q.X, q.Y) &&
		!slices.ContainsFunc(f.channels, func(c channel[T]) bool { return !(raster.Abs(c.value(q)-c.value(p)) <= lineTolerance) })
}

// appendLine appends the samples in direction d that agree with the one at p, if they are too many for chance.
func (f *finder[T]) appendLine(spared []image.Point, flagged *raster.Mask, usual *usual, p, d image.Point) []image.Point {
	before := len(spared)
	for k := -lineReach; k <= lineReach; k++ {
		if q := p.Add(d.Mul(k)); f.agrees(flagged, p, q) {
			spared = append(spared, q)
		}
	}
	if !f.beyondChance(flagged, usual, p, len(spared)-before, 1) {
		return spared[:before]
	}
	return spared
}

// chained returns the flagged samples of a word that have two flagged neighbours, if the noise around them is sparse.
func chained(flagged *raster.Mask, i, y int) uint64 {
	word := flagged.Word(i, y, 0)
	if word == 0 || bits.OnesCount64(flagged.Word(i, y-3, 0))+bits.OnesCount64(flagged.Word(i, y+3, 0)) >= 2*sparse {
		return 0
	}
	var one, two uint64
	for _, d := range neighbours {
		near := flagged.Word(i, y+d.Y, d.X)
		one, two = one|near, two|one&near
	}
	return word & two
}

var neighbours = [...]image.Point{{1, 0}, {0, 1}, {1, 1}, {-1, 1}, {-1, 0}, {0, -1}, {-1, -1}, {1, -1}}

// follow appends p and the nearest samples that are joined to it and agree with it.
func (f *finder[T]) follow(points []image.Point, flagged *raster.Mask, p image.Point) []image.Point {
	before := len(points)
	points = append(points, p)
	for i := before; i < len(points) && len(points)-before <= 2*lineReach; i++ {
		for _, d := range neighbours {
			if q := points[i].Add(d); f.agrees(flagged, p, q) && !slices.Contains(points[before:], q) {
				points = append(points, q)
			}
		}
	}
	return points
}

// appendChain appends the samples that follow from p, if they are a thin line, and too many for chance.
func (f *finder[T]) appendChain(spared []image.Point, flagged *raster.Mask, usual *usual, p image.Point) []image.Point {
	before, extent := len(spared), square(p, 0)
	spared = f.follow(spared, flagged, p)
	for _, q := range spared[before:] {
		extent = extent.Union(square(q, 0))
	}
	if n := len(spared) - before; float64(n) > thickness*float64(max(extent.Dx(), extent.Dy())) || !f.beyondChance(flagged, usual, p, n, turns) {
		return spared[:before]
	}
	return spared
}

func square(centre image.Point, radius int) image.Rectangle {
	return image.Rectangle{centre, centre.Add(image.Pt(1, 1))}.Inset(-radius)
}

// beyondChance reports whether n samples that agree with p, each of which had some places to lie in, must be a line.
// An impulse agrees as often as there is one nearby, times the share of them that have such a value.
func (f *finder[T]) beyondChance(flagged *raster.Mask, usual *usual, p image.Point, n int, places float64) bool {
	if n < fewestAgreeing {
		return false
	}
	around := square(p, lineReach).Intersect(image.Rectangle{Max: f.size})
	density := float64(max(flagged.CountIn(around)-n, 0)+1) / float64(around.Dx()*around.Dy())
	v := f.channels[0].value(p)
	first, _ := slices.BinarySearch(usual.values, v-lineTolerance)
	end, _ := slices.BinarySearch(usual.values, v+lineTolerance)
	factor := 1.0
	for range n/usual.clump - 1 {
		factor *= (1 + (1-density)/density*float64(len(usual.values))/float64(end-first+1)) / places
	}
	return factor >= lineFactor
}
