package noise

import (
	"math"
	"math/bits"
	"slices"

	"sprestore/internal/raster"
	"sprestore/internal/tile"
)

// A cell is one word of a mask wide. Cells are numbered row by row.
const (
	CellWidth  = 64
	CellHeight = 32
)

// cell counts the flagged samples in one cell, and how often they touch.
type cell struct {
	width, height int32
	count         int32
	lonely        int32 // see lonelyBits
	pairs         int32 // side by side, or one above the other
	squares       int32 // 2x2
}

func countCells(m *raster.Mask) []cell {
	bands := tile.Count(m.Height, CellHeight)
	cells := make([]cell, bands*m.Stride)
	tile.Rows(bands, tile.Count(bandRows(m.Width), CellHeight), func(_, from, to int) {
		for i := from * m.Stride; i < to*m.Stride; i++ {
			cells[i] = countCell(m, i%m.Stride, i/m.Stride*CellHeight)
		}
	})
	return cells
}

func countCell(m *raster.Mask, column, top int) cell {
	height := min(CellHeight, m.Height-top)
	var count, lonely, pairs, squares int
	var above, beside uint64
	for i, at := 0, top*m.Stride+column; i < height; i, at = i+1, at+m.Stride {
		word := m.Bits[at]
		count += bits.OnesCount64(word)
		lonely += bits.OnesCount64(lonelyBits(word, above))
		pairs += bits.OnesCount64(word&(word>>1)) + bits.OnesCount64(word&above)
		squares += bits.OnesCount64(word & (word >> 1) & beside)
		above, beside = word, word&(word>>1)
	}
	width := min(CellWidth, m.Width-column*CellWidth)
	return cell{int32(width), int32(height), int32(count), int32(lonely), int32(pairs), int32(squares)}
}

// lonelyBits keeps the bits with no flagged side among those that a cell's scan has at hand.
func lonelyBits(word, above uint64) uint64 { return word &^ (word<<1 | word>>1 | above) }

func (c cell) area() float64 { return float64(c.width * c.height) }

func (c cell) density() float64 { return float64(c.count) / c.area() }

func (c cell) pairSites() float64 { return 2*c.area() - float64(c.width+c.height) }

func (c cell) squareSites() float64 { return float64((c.width - 1) * (c.height - 1)) }

func squareDispersion(p float64) float64 { return 1 + 4*p + 12*p*p }

// clustered reports whether c holds more than independent impulses of density p would give,
// by z deviations.
func (c cell) clustered(p, z float64) bool {
	// Pairs and squares overlap, which widens their spread.
	return exceeds(float64(c.count), c.area()*p, 1-p, z) ||
		exceeds(float64(c.pairs), c.pairSites()*p*p, 1+6*p, z) ||
		exceeds(float64(c.squares), c.squareSites()*p*p*p*p, squareDispersion(p), z)
}

// independent reports whether the samples of c touch as often as chance has it, given their number.
func (c cell) independent() bool {
	p := c.density()
	expected := c.pairSites() * p * p
	return math.Abs(float64(c.pairs)-expected) <= 1+3.5*(1-p)*math.Sqrt(expected)
}

// exceeds reports whether a count lies z deviations above its mean. Its variance is dispersion
// times the mean. Square roots make the test hold for small means as well.
func exceeds(count, mean, dispersion, z float64) bool {
	return count > mean && 2*(math.Sqrt(count)-math.Sqrt(mean)) > z*math.Sqrt(dispersion)
}

// clusterLimit is how many deviations make a cell suspect, so that chance rarely gives one among n.
func clusterLimit(n int) float64 { return 3.2 + 0.1*float64(bits.Len(uint(n))) }

// overall sums the cells of a zone. A nil zone is the whole plane.
type overall struct{ area, count, lonely, pairs, chancePairs float64 }

func sumCells(cells []cell, zone []bool) overall {
	var o overall
	for i, c := range cells {
		if zone == nil || zone[i] {
			o.area += c.area()
			o.count += float64(c.count)
			o.lonely += float64(c.lonely)
			o.pairs += float64(c.pairs)
			o.chancePairs += c.pairSites() * float64(c.count) * float64(c.count-1) / max(1, c.area()*(c.area()-1))
		}
	}
	return o
}

// fits reports whether c could be independent impulses of density p and nothing else, within z deviations.
func (c cell) fits(p, z float64) bool {
	return !c.clustered(p, z) && !exceeds(c.area()*p, float64(c.count), 1, z+1) &&
		!exceeds(c.squareSites()*p*p*p*p, float64(c.squares), squareDispersion(p), z+1)
}

// typical counts the cells that fit a density.
func typical(cells []cell, p float64) (n int) {
	z := clusterLimit(len(cells))
	for _, c := range cells {
		n += int(bit(c.fits(p, z)))
	}
	return n
}

// thinnest returns a density that the emptier cells do not refute. Dense noise blurs a census's small
// windows, but not these. Cells far below the census's density are padding, and have no say.
func thinnest(cells []cell, density float64) float64 {
	var bounds []float64
	for _, c := range cells {
		if p := c.density(); density > 0.1 && p > density/2 {
			bounds = append(bounds, p+1.3*math.Sqrt(p*(1-p)/c.area()))
		}
	}
	if len(bounds) < 10 {
		return 1
	}
	slices.Sort(bounds)
	return bounds[len(bounds)/10]
}

// striped reports whether rows with far too few flags for a density come and go, as between lines of text.
func striped(m *raster.Mask, density float64) bool {
	expected := density * float64(m.Width)
	if expected < 6 {
		return false
	}
	changes, wasEmpty := 0, false
	for y := range m.Height {
		n := 0
		for _, word := range m.Row(y) {
			n += bits.OnesCount64(word)
		}
		// Rows in between, such as those that cross a no-data corner, change nothing.
		empty := float64(n) < expected/4 && exceeds(expected, float64(n), 1, 4.5)
		if empty != wasEmpty && (empty || float64(n) > 0.7*expected) {
			changes, wasEmpty = changes+1, empty
		}
	}
	return changes > 6+m.Height/32
}

// uniform reports whether the cells, which add up to o, look like independent impulses of one density and nothing else.
func uniform(cells []cell, o overall) bool {
	return !exceeds(o.pairs, o.chancePairs, 1, 4) && !exceeds(o.chancePairs, o.pairs, 1, 4) &&
		typical(cells, o.count/o.area) == len(cells)
}
