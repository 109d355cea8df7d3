package levels

import (
	"image"
	"iter"
	"slices"

	"sprestore/internal/raster"
)

// These were tuned on photographs, scanned pages and a Landsat scene with even and uneven noise.
const (
	// A count is off what a density gives by so many variances: plausibleVariances at most, or excessVariances for an excess.
	plausibleVariances, excessVariances = 9, 20
	// An excess is sought in squares of up to widestExcess blocks a side. One in shownOneIn of its samples, and
	// fewestShown more, must show that the scene reaches the level.
	widestExcess, shownOneIn, fewestShown = 4, 4, 4
	// The steps of a map of uneven noise can lie unevenSlack below its slopes.
	unevenSlack = 0.2
	// Below sparse, noise does not make small squares by chance.
	sparse = 0.01
	// A level refutes another's density if it has less than refutingShare of the hits.
	refutingShare = 1.0 / 3
	// A line's own impulses touch, the more the denser they are: its density is its lone share, times 1 + lineGrowth times that.
	lineGrowth, densestLine = 24, 0.5
)

// Density is a map of the share of samples that noise set to one level.
type Density struct {
	// Mean is that share over the whole plane.
	Mean float64

	// uneven says that much of the plane has refuted the density of the whole.
	uneven  bool
	masks   Masks
	tallies grid[tally[uint16]]
	// blocks errs on the high side: a block at the edge of a noisy part has that part's density.
	blocks, exact grid[float32]
	// rows and columns are 0, but where one line is far noisier than those around it.
	rows, columns []float32
}

// MapDensity estimates the density from the whole plane down to single blocks. Each square keeps the
// value of the larger one around it, unless its own sites refute that: the intersection of confidence
// intervals of Goldenshluger and Nemirovski (1997). So even noise gets one exact number.
func MapDensity(m Masks) *Density {
	blocks, rows, columns := m.count()
	pyramid := []grid[tally[float32]]{halve(blocks)}
	for top := pyramid[0]; len(top.cells) > 1; pyramid = append(pyramid, top) {
		top = halve(top)
	}
	whole := &pyramid[len(pyramid)-1].cells[0]
	rate, _, high := whole.rate()
	// The count of all samples at the level is the most exact, unless the sites refute that it is all noise.
	if all := float64(whole[anywhere].hits / max(whole[anywhere].sites, 1)); all < high {
		rate = all
	}
	coarse := grid[float32]{1, 1, []float32{float32(rate)}}
	for _, tallies := range slices.Backward(pyramid[:len(pyramid)-1]) {
		coarse = refine(coarse, tallies)
	}
	coarse = refine(coarse, blocks)
	d := &Density{masks: m, tallies: blocks, blocks: dilate(coarse), exact: coarse}
	d.rows, d.columns = lineDensities(rows, len(columns)), lineDensities(columns, len(rows))
	revised := 0
	for i, density := range coarse.cells {
		revised += raster.Bit(density != float32(rate))
		d.Mean += float64(density * float32(blocks.cells[i][anywhere].sites))
	}
	d.uneven = 4*revised > len(coarse.cells)
	d.Mean /= float64(m.At.Width) * float64(m.At.Height)
	return d
}

// refine hands each square's density down to its quarters.
func refine[T uint16 | float32](coarse grid[float32], tallies grid[tally[T]]) grid[float32] {
	fine := newGrid[float32](tallies.width, tallies.height)
	for j := range fine.height {
		from, to, row := coarse.row(j/2), fine.row(j), tallies.row(j)
		for i := range to {
			to[i] = row[i].revise(from[i/2])
		}
	}
	return fine
}

// revise returns a density, or the tally's own if that refutes it.
func (t *tally[T]) revise(density float32) float32 {
	plausible := true
	for _, c := range t[clearSides:] {
		expected := float32(density * float32(c.sites))
		off := float32(c.hits) - expected
		plausible = plausible && off*off < plausibleVariances*(expected+1)
	}
	if plausible {
		return density // spares the roots
	}
	if rate, low, high := t.rate(); float64(density) < low || float64(density) > high {
		return float32(rate)
	}
	return density
}

// lineDensities takes the lone hits of each row or column, and finds those that hold far more than the ones around.
func lineDensities(counts []int32, length int) []float32 {
	densities := make([]float32, len(counts))
	for i, n := range counts {
		if n < fewest {
			continue
		}
		around, sum := counts[max(0, i-Block/2):min(i+Block/2, len(counts))], int32(0)
		for _, v := range around {
			sum += v
		}
		if low, _ := interval(float64(n)); float32(low)*float32(len(around)) > float32(sum) {
			share := float32(n) / float32(length)
			densities[i] = min(share*(1+float32(lineGrowth*share)), densestLine)
		}
	}
	return densities
}

// dilate gives each cell the highest value of its 3x3.
func dilate[T float32 | uint8](g grid[T]) grid[T] {
	out, down := newGrid[T](g.width, g.height), make([]T, g.width+2)
	highest := func(dst, a, b, c []T) {
		for i := range dst {
			if dst[i] = a[i]; b[i] != a[i] || c[i] != a[i] { // most are equal, and a float's max is slow
				dst[i] = max(a[i], b[i], c[i])
			}
		}
	}
	for j := range g.height {
		highest(down[1:g.width+1], g.row(max(j-1, 0)), g.row(j), g.row(min(j+1, g.height-1)))
		highest(out.row(j), down, down[1:], down[2:])
	}
	return out
}

// InBlock returns the density in a sample's block. A nil map is 0 everywhere.
func (d *Density) InBlock(x, y int) float32 {
	if d == nil {
		return 0
	}
	return *d.blocks.at(x/Block, y/Block)
}

// At is InBlock, with the noise of the sample's own row and column.
func (d *Density) At(x, y int) float32 {
	if d == nil {
		return 0
	}
	return *d.blocks.at(x/Block, y/Block) + d.rows[y] + d.columns[x]
}

// Borrow gives d the map of another level, unless d's sites have far too few hits for that.
func (d *Density) Borrow(other *Density) bool {
	for k := range clear3x3 {
		var hits, expected float64
		for i, t := range d.tallies.cells {
			hits, expected = hits+float64(t[k].hits), expected+float64(float32(t[k].sites)*other.exact.cells[i])
		}
		if _, high := interval(hits); high < refutingShare*expected {
			return false
		}
	}
	d.Mean, d.uneven, d.blocks, d.rows, d.columns = other.Mean, other.uneven, other.blocks, other.rows, other.columns
	return true
}

// Excess reports for a sample whether there are more at the level near it than noise explains. It is nil if there
// are nowhere. Small squares speak for the scene where noise is too sparse to make them, unless it is of mixed sizes.
func (d *Density) Excess(mixed bool) func(x, y int) bool {
	// Each cell has the count, and what noise would give.
	counts := newGrid[[2]float32](d.tallies.width, d.tallies.height)
	rows, columns := make([]float32, counts.height), make([]float32, counts.width)
	for y, density := range d.rows {
		rows[y/Block] += density / Block
	}
	for x, density := range d.columns {
		columns[x/Block] += density / Block
	}
	allowance := float32(1)
	if d.uneven {
		allowance += unevenSlack
	}
	for j, across := range rows {
		cells, tallies, densities := counts.row(j), d.tallies.row(j), d.blocks.row(j)
		for i, down := range columns {
			all := tallies[i][anywhere]
			cells[i] = [2]float32{float32(all.hits), float32(all.sites) * min(float32(allowance*densities[i])+across+down, 1)}
		}
	}
	excess := newGrid[uint8](counts.width, counts.height)
	shows, scratch := newGrid[int16](counts.width, counts.height), newSurround(2)
	for side := 1; side <= widestExcess; side *= 2 {
		coarse, area := newGrid[[2]float32]((counts.width+1)/2, (counts.height+1)/2), float32(side*side*Block*Block)
		for j := range counts.height {
			for i := range counts.width {
				c, sum := counts.at(i, j), coarse.at(i/2, j/2)
				sum[0], sum[1] = sum[0]+c[0], sum[1]+c[1]
				over, variance := c[0]-c[1]-min(3, 64*c[1]), c[1]*(1-c[1]/area)
				if over <= 0 || over*over <= excessVariances*variance {
					continue
				}
				square, shown := image.Rect(i*side, j*side, min((i+1)*side, excess.width), min((j+1)*side, excess.height)), 0
				for u, v := range cellsOf(square) {
					if *shows.at(u, v) == 0 {
						*shows.at(u, v) = 1 + int16(d.masks.shows(u, v, !mixed && c[1] < sparse*area, scratch))
					}
					shown += int(*shows.at(u, v)) - 1
				}
				for u, v := range cellsOf(square) {
					*excess.at(u, v) |= uint8(raster.Bit(float32(shownOneIn*(shown-fewestShown)) >= c[0]-c[1]))
				}
			}
		}
		counts = coarse
	}
	if !slices.Contains(excess.cells, 1) {
		return nil
	}
	excess = dilate(excess)
	return func(x, y int) bool { return *excess.at(x/Block, y/Block) != 0 }
}

func cellsOf(r image.Rectangle) iter.Seq2[int, int] {
	return func(yield func(int, int) bool) {
		for n := 0; n < r.Dx()*r.Dy() && yield(r.Min.X+n%r.Dx(), r.Min.Y+n/r.Dx()); n++ {
		}
	}
}
