package restore

import (
	"slices"

	"sprestore/internal/raster"
	"sprestore/internal/stats"
)

// layout maps an image's channels to the planes that are restored: themselves, or
// for a colour mosaic four half-size planes each, one for each position in the 2x2 pattern.
type layout struct {
	img    *raster.Image
	mosaic bool
}

const positions = 4

func (l layout) halfSize() (width, height int) { return (l.img.Width + 1) / 2, (l.img.Height + 1) / 2 }

// visit pairs each sample (x, y) of a position's plane with its sample (u, v) of the mosaic. Where an odd
// side leaves the plane a sample short, the one before stands in for it, and real is false.
func (l layout) visit(position int, pair func(x, y, u, v int, real bool)) {
	inside := func(i, n int) int {
		if i < n {
			return i
		}
		return max(i-2, 0)
	}
	width, height := l.halfSize()
	for y := range height {
		for x := range width {
			u, v := 2*x+position%2, 2*y+position/2
			pair(x, y, inside(u, l.img.Width), inside(v, l.img.Height), u < l.img.Width && v < l.img.Height)
		}
	}
}

// split returns the planes to restore.
func (l layout) split() *raster.Image {
	if !l.mosaic {
		return l.img
	}
	width, height := l.halfSize()
	planes := raster.New(width, height, positions*len(l.img.Planes), l.img.Kind, l.img.Max)
	for i, p := range planes.Planes {
		move := raster.Mover(p, l.img.Planes[i/positions])
		l.visit(i%positions, func(x, y, u, v int, _ bool) { move(x, y, u, v) })
	}
	return planes
}

// join undoes split.
func (l layout) join(planes *raster.Image) *raster.Image {
	if !l.mosaic {
		return planes
	}
	whole := raster.New(l.img.Width, l.img.Height, len(l.img.Planes), l.img.Kind, l.img.Max)
	whole.Extra = l.img.Extra
	for i, p := range planes.Planes {
		move := raster.Mover(whole.Planes[i/positions], p)
		l.visit(i%positions, func(x, y, u, v int, real bool) {
			if real {
				move(u, v, x, y)
			}
		})
	}
	return whole
}

func (l layout) splitMasks(whole []*raster.Mask) []*raster.Mask {
	if !l.mosaic || whole == nil {
		return whole
	}
	masks := make([]*raster.Mask, positions*len(whole))
	for i := range masks {
		masks[i] = raster.NewMask(l.halfSize())
		l.visit(i%positions, func(x, y, u, v int, _ bool) {
			if whole[i/positions].Has(u, v) {
				masks[i].Set(x, y)
			}
		})
	}
	return masks
}

func (l layout) joinMasks(masks []*raster.Mask) (whole []*raster.Mask) {
	if !l.mosaic {
		return masks
	}
	for i, m := range masks {
		if i%positions == 0 {
			whole = append(whole, raster.NewMask(l.img.Width, l.img.Height))
		}
		l.visit(i%positions, func(x, y, u, v int, real bool) {
			if real && m.Has(x, y) {
				whole[i/positions].Set(u, v)
			}
		})
	}
	return whole
}

// repeatsEveryTwo reports whether a 2x2 pattern explains the mosaic. Any that cameras use repeats within 12 pixels.
func (l layout) repeatsEveryTwo() bool {
	const period, mostBlocks, fewestBlocks = 12, 1024, 32
	// A vote says whether a sample lies above the one two to its right, which has its colour in a 2x2 pattern.
	var votes [period][period]int
	var row [period + 2]float32
	blocks := 0
	for i, j := range stats.Points(max(l.img.Width-2, 0)/period, l.img.Height/period, mostBlocks) {
		for y := range votes {
			l.img.Planes[0].Floats(row[:], i*period, j*period+y)
			for x := range votes[y] {
				votes[y][x] += raster.Bit(row[x] > row[x+2]) - raster.Bit(row[x] < row[x+2])
			}
		}
		blocks++
	}
	// A slope moves all the votes one way, and another pattern moves some each way.
	least, most := 0, 0
	for _, row := range votes {
		least, most = min(least, slices.Min(row[:])), max(most, slices.Max(row[:]))
	}
	sure := min(-least, most)
	return blocks < fewestBlocks || 4*sure < blocks || sure*sure < 25*blocks
}
