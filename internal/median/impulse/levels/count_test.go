package levels

import (
	"image"
	"math/rand/v2"
	"slices"
	"testing"

	"sprestore/internal/raster"
	"sprestore/internal/simd"
	"sprestore/internal/stats"
)

// plainCount is count, a sample at a time, for a level of 255 that 250 is close to.
func plainCount(p *raster.Grid[uint8], outside *raster.Mask) (g grid[tally[uint16]], rows, columns []int32) {
	g, rows, columns = newGrid[tally[uint16]]((p.Width+Block-1)/Block, (p.Height+Block-1)/Block), make([]int32, p.Height), make([]int32, p.Width)
	for x, y := range cellsOf(image.Rect(0, 0, p.Width, p.Height)) {
		if outside.Has(x, y) {
			continue
		}
		site, tone := [clearings]bool{true, true, true, true}, false
		for u, v := range cellsOf(image.Rect(x-2, y-2, x+3, y+3).Intersect(image.Rect(0, 0, p.Width, p.Height))) {
			dx, dy, value := max(u-x, x-u), max(v-y, y-v), p.Row(v)[u]
			if value >= 250 && dx+dy > 0 {
				site = [...]bool{true, site[clearSides] && dx+dy > 1, site[clear3x3] && max(dx, dy) > 1, false}
			}
			tone = tone || value > 0 && value < 250 && (dy > 0 && dx < 2 || dy == 0 && dx == 2)
		}
		site[clearSides] = site[clearSides] && tone
		hit := raster.Bit(p.Row(y)[x] == 255)
		for k := range site {
			if c := &g.at(x/Block, y/Block)[k]; site[k] {
				c.sites, c.hits = c.sites+1, c.hits+uint16(hit)
			}
		}
		if site[clear3x3] {
			rows[y], columns[x] = rows[y]+int32(hit), columns[x]+int32(hit)
		}
	}
	return g, rows, columns
}

func TestCountsAgreeWithAPlainTwin(t *testing.T) {
	defer func(level simd.Level) { simd.Active = level }(simd.Active)
	rng := rand.New(rand.NewPCG(1, 2))
	for _, size := range []image.Point{{1, 1}, {16, 3}, {64, 17}, {65, 300}, {128, 32}, {200, 35}} {
		p, outside := raster.NewGrid[uint8](size.X, size.Y), raster.NewMask(size.X, size.Y)
		for i := range p.Pix {
			p.Pix[i] = [40]uint8{255, 255, 255, 250, 100, 100, 100}[rng.IntN(40)]
			if rng.IntN(20) == 0 {
				outside.Set(i%size.X, i/size.X)
			}
		}
		m := Masks{At: stats.Equal(p, 255), Opposite: stats.Equal(p, 0), Close: []Close{within(p, 250, 255)}, Outside: outside}
		blocks, rows, columns := plainCount(p, outside)
		for _, simd.Active = range simd.Available() {
			if b, r, c := m.count(); !slices.Equal(b.cells, blocks.cells) || !slices.Equal(r, rows) || !slices.Equal(c, columns) {
				t.Errorf("%v counts otherwise at size %v", simd.Active, size)
			}
		}
	}
}
