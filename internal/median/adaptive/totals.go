package adaptive

import (
	"image"
	"slices"
)

// totals counts the samples of three kinds in any window of a block, in constant time.
type totals struct {
	block         image.Rectangle
	width, height int
	sums          []tallies // of the samples above and left of each point
}

// tallies counts samples by kind. Differences are right even if the sums wrap around.
type tallies struct{ low, high, missing uint32 }

// sum counts a block. classify fills dst with the kinds of the block's samples in the image's row y.
func (t *totals) sum(block image.Rectangle, classify func(dst []tallies, y int)) {
	t.block, t.width, t.height = block, block.Dx(), block.Dy()
	stride := t.width + 1
	t.sums = slices.Grow(t.sums[:0], stride*(t.height+1))[:stride*(t.height+1)]
	clear(t.sums[:stride])
	for y := range t.height {
		above, here := t.sums[y*stride+1:][:t.width], t.sums[(y+1)*stride+1:][:t.width]
		classify(here, block.Min.Y+y)
		var run tallies
		t.sums[(y+1)*stride] = run
		for x, k := range here {
			run = tallies{run.low + k.low, run.high + k.high, run.missing + k.missing}
			here[x] = tallies{above[x].low + run.low, above[x].high + run.high, above[x].missing + run.missing}
		}
	}
}

// around returns the window of radius r about a sample of the image, in the block's coordinates.
func (t *totals) around(x, y, r int) image.Rectangle {
	x, y = x-t.block.Min.X, y-t.block.Min.Y
	return image.Rectangle{
		Min: image.Point{max(0, x-r), max(0, y-r)},
		Max: image.Point{min(t.width, x+r+1), min(t.height, y+r+1)},
	}
}

// count returns how many samples of a window are not missing, and how many are low and high.
func (t *totals) count(r image.Rectangle) (n, low, high int) {
	stride := t.width + 1
	a, b := &t.sums[r.Min.Y*stride+r.Min.X], &t.sums[r.Min.Y*stride+r.Max.X]
	c, d := &t.sums[r.Max.Y*stride+r.Min.X], &t.sums[r.Max.Y*stride+r.Max.X]
	n = r.Dx()*r.Dy() - int(d.missing-c.missing-b.missing+a.missing)
	return n, int(d.low - c.low - b.low + a.low), int(d.high - c.high - b.high + a.high)
}
