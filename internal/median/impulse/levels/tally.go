package levels

import (
	"math"

	"sprestore/internal/raster"
)

// Block is the side of the squares in which a density is kept.
const Block = 16

// A site is a sample whose surroundings say that the scene is not at a level. Noise strikes sites at its
// own rate, and the scene can only add to that. Wider clearings admit less of the scene, and leave fewer sites.
const (
	anywhere   = iota
	clearSides // nothing close to the level on the four sides, and a mid-tone within two
	clear3x3
	clear5x5
	clearings
)

// tally counts, for each clearing, the sites in part of a plane and those that are at the level.
type tally[T uint16 | float32] [clearings]struct{ sites, hits T }

// interval returns bounds on the mean of a Poisson count, about 3.5 deviations either way.
func interval(count float64) (low, high float64) {
	const half = 1.75
	low, high = max(math.Sqrt(count)-half, 0), math.Sqrt(count+1)+half
	return low * low, high * high
}

// rate returns the rate of hits in the clearing that bounds it best from above, and its interval.
func (t *tally[T]) rate() (rate, low, high float64) {
	high = math.Inf(1)
	for _, c := range t[clearSides:] {
		sites := float64(c.sites)
		l, h := interval(float64(c.hits))
		// The misses bound a high rate far better, and white paper has few sites.
		if misses, _ := interval(sites - float64(c.hits)); sites > 0 && min(h, sites-misses) < high*sites {
			h = min(h, sites-misses)
			rate, low, high = float64(c.hits)/sites, l/sites, h/sites
		}
	}
	return rate, low, high
}

// grid holds a value for each square of a plane.
type grid[T any] struct {
	width, height int
	cells         []T
}

func newGrid[T any](width, height int) grid[T] {
	return grid[T]{width, height, raster.Alloc[T](width * height)}
}

func (g *grid[T]) at(i, j int) *T { return &g.cells[j*g.width+i] }

func (g *grid[T]) row(j int) []T { return g.cells[j*g.width:][:g.width] }

// halve adds up each 2x2 of a grid's tallies.
func halve[T uint16 | float32](fine grid[tally[T]]) grid[tally[float32]] {
	g := newGrid[tally[float32]]((fine.width+1)/2, (fine.height+1)/2)
	for j := range fine.height {
		sums, row := g.row(j/2), fine.row(j)
		for i := range row {
			for k := range clearings {
				sums[i/2][k].sites += float32(row[i][k].sites)
				sums[i/2][k].hits += float32(row[i][k].hits)
			}
		}
	}
	return g
}
