package adaptive

import (
	"image"
	"slices"
)

// Totals counts the samples of three kinds in any window of a block, in constant time.
type Totals struct {
	block         image.Rectangle
	width, height int
	sums          []Tally // of the samples above and left of each point
}

// Tally counts samples by kind. Differences are right even if the sums wrap around.
type Tally struct{ Low, High, Missing uint32 }

// Sum counts a block. classify fills dst with the kinds of the block's samples in the image's row y.
func (t *Totals) Sum(block image.Rectangle, classify func(dst []Tally, y int)) {
	t.block, t.width, t.height = block, block.Dx(), block.Dy()
	stride := t.width + 1
	t.sums = slices.Grow(t.sums[:0], stride*(t.height+1))[:stride*(t.height+1)]
	clear(t.sums[:stride])
	for y := range t.height {
		above, here := t.sums[y*stride+1:][:t.width], t.sums[(y+1)*stride+1:][:t.width]
		classify(here, block.Min.Y+y)
		var run Tally
		t.sums[(y+1)*stride] = run
		for x, k := range here {
			run = Tally{run.Low + k.Low, run.High + k.High, run.Missing + k.Missing}
			here[x] = Tally{above[x].Low + run.Low, above[x].High + run.High, above[x].Missing + run.Missing}
		}
	}
}

// Around returns the window of radius r about a sample of the image, in the block's coordinates.
func (t *Totals) Around(x, y, r int) image.Rectangle {
	x, y = x-t.block.Min.X, y-t.block.Min.Y
	return image.Rectangle{
		Min: image.Point{max(0, x-r), max(0, y-r)},
		Max: image.Point{min(t.width, x+r+1), min(t.height, y+r+1)},
	}
}

// Count returns how many samples of a window are not missing, and how many are low and high.
func (t *Totals) Count(r image.Rectangle) (n, low, high int) {
	stride := t.width + 1
	a, b := &t.sums[r.Min.Y*stride+r.Min.X], &t.sums[r.Min.Y*stride+r.Max.X]
	c, d := &t.sums[r.Max.Y*stride+r.Min.X], &t.sums[r.Max.Y*stride+r.Max.X]
	n = r.Dx()*r.Dy() - int(d.Missing-c.Missing-b.Missing+a.Missing)
	return n, int(d.Low - c.Low - b.Low + a.Low), int(d.High - c.High - b.High + a.High)
}
