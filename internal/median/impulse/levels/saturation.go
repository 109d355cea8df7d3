package levels

import (
	"image"
	"math/bits"

	"sprestore/internal/raster"
	"sprestore/internal/tile"
)

// These were tuned on clipped photographs, a Landsat scene and scanned pages, at 0.2% to 90% noise.
const (
	// Above denseNoise, only whole areas of true black or white still show.
	denseNoise = 0.66
	// An impulse that is kept spreads into its flagged neighbours. So the scene must be likelier than
	// noise by caution, and by cautionGrowth times the square of the density more.
	caution, cautionGrowth = 1.6, 8
	// leastOdds is the lowest that can be learnt for a sample with little company.
	leastOdds = 0.003
)

// saturation is the classifier that finds the samples at one level that their surroundings explain: true black and white.
type saturation struct {
	*layer
	side   Side
	at     *raster.Mask
	excess func(x, y int) bool
}

// densities returns those of the noise at this level and at the opposite one.
func (g *saturation) densities(x, y int) (own, opposite float32) {
	return min(g.levels[g.side].density.At(x, y), 0.99), min(g.levels[g.side.opposite()].density.At(x, y), 0.99)
}

func (g *saturation) blockDensities(x, y int) (own, opposite float32) {
	return g.levels[g.side].density.InBlock(x, y), g.levels[g.side.opposite()].density.InBlock(x, y)
}

// A cell is a word of a mask wide.
const cellWidth, cellHeight = 64, 2 * Block

// cell is the part of the plane that one goroutine works on.
type cell struct {
	image.Point
	rows int
	// doubtful flags, for each row of blocks, the columns in which the model is needed.
	doubtful [cellHeight / Block]uint64
}

// cells lists those with an excess that the model can explain.
func (g *saturation) cells() (cells []cell) {
	for y := 0; y < g.at.Height; y += cellHeight {
		for x := 0; x < g.at.Width; x += cellWidth {
			c := cell{Point: image.Pt(x, y), rows: min(cellHeight, g.at.Height-y)}
			for v := 0; v < c.rows; v += Block {
				for u := 0; u < min(cellWidth, g.at.Width-x); u += Block {
					if own, opposite := g.blockDensities(x+u, y+v); g.excess(x+u, y+v) && own+opposite <= denseNoise {
						c.doubtful[v/Block] |= (1<<min(Block, g.at.Width-x-u) - 1) << u
					}
				}
			}
			if c.doubtful != [len(c.doubtful)]uint64{} {
				cells = append(cells, c)
			}
		}
	}
	return cells
}

// company returns, for n from 0 to 8, the doubtful columns of a cell's row that have at least n neighbours at the level.
func (g *saturation) company(c *cell, row int) (atLeast [9]uint64) {
	atLeast[0] = c.doubtful[row/Block]
	for i := range 9 {
		if i != 4 {
			on := g.at.Word(c.X/cellWidth, raster.Mirror(c.Y+row+i/3-1, g.at.Height), i%3-1)
			for n := len(atLeast) - 1; n > 0; n-- {
				atLeast[n] |= atLeast[n-1] & on
			}
		}
	}
	return atLeast
}

// keepExplained flags in kept the samples that the model takes for scene.
func (g *saturation) keepExplained(kept *raster.Mask) {
	cells := g.cells()
	if len(cells) == 0 {
		return
	}
	model := newLogistic(g.others != nil)
	model.learn(g.examples(cells))
	tile.EachWith(len(cells), g.newShades, func(s *shades, i int) {
		c := &cells[i]
		var open, lonely [cellHeight]uint64
		var rows uint64
		for row := range c.rows {
			if hits := g.at.Row(c.Y + row)[c.X/cellWidth] & c.doubtful[row/Block]; hits != 0 {
				company := g.company(c, row)
				kept.Row(c.Y + row)[c.X/cellWidth] |= hits & company[8]
				open[row], lonely[row] = hits&^company[8], ^company[2]
				rows |= uint64(raster.Bit(open[row] != 0)) << row
			}
		}
		s.load(c, rows)
		var surroundings context
		for row, word := range open {
			for y := c.Y + row; word != 0; word &= word - 1 {
				x := bits.TrailingZeros64(word)
				own, opposite := g.densities(c.X+x, y)
				limit := (caution + float32(cautionGrowth*float32((own+opposite)*(own+opposite)))) * own / (1 - opposite)
				if lonely[row]>>x&1 != 0 {
					limit = max(limit, leastOdds)
				}
				s.describe(&surroundings, x, row)
				kept.Row(y)[c.X/cellWidth] |= uint64(raster.Bit(model.odds(&surroundings) > limit)) << x
			}
		}
	})
}
