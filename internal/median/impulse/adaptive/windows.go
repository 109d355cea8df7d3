package adaptive

import (
	"cmp"
	"image"

	"sprestore/internal/raster"
	"sprestore/internal/stats"
	"sprestore/internal/tile"
)

// windows runs the adaptive median in one block. Windows are clipped at the image's border, and
// leave out missing samples.
//
// A window's median lies strictly between its extremes if neither of them fills half of it. Impulses
// are the block's extremes, so running totals find the right window, and only its mid-tones are read.
type windows[T raster.Sample] struct {
	*raster.Grid[T]
	radius    int
	reach     image.Rectangle // of the block's windows
	low, high T
	Totals                // over reach, once prepared
	midTones  raster.Mask // likewise
	gathered  []T
}

// eachBlock calls work for every sample that wanted flags, block by block.
func eachBlock[T raster.Sample](g *raster.Grid[T], wanted *raster.Mask, maxWindow int, work func(w *windows[T], x, y int)) {
	radius := min(max(1, cmp.Or(maxWindow, DefaultMaxWindow)/2), max(g.Width, g.Height))
	// Cores are whole words of a mask, so that work may change its own bits.
	blocks := tile.Blocks{Width: g.Width, Height: g.Height, Side: 64 * tile.Count(max(192, 2*radius), 64), Halo: radius}
	scratch := func() *windows[T] { return &windows[T]{Grid: g, radius: radius} }
	tile.EachWith(blocks.Len(), scratch, func(w *windows[T], i int) {
		b := blocks.At(i)
		w.reach = b.Window
		for y := b.Core.Min.Y; y < b.Core.Max.Y; y++ {
			for x := range raster.Columns(wanted.Row(y), b.Core.Min.X, b.Core.Max.X) {
				work(w, x, y)
			}
		}
	})
}

// prepare counts the block, unless that is done. Light noise never needs it.
func (w *windows[T]) prepare() {
	if w.block != w.reach {
		w.classify()
	}
}

func (w *windows[T]) classify() {
	low, high := stats.BoundsIn(w.Grid, w.reach)
	w.low, w.high = T(low), T(high)
	w.midTones.Resize(w.reach.Dx(), w.reach.Dy())
	clear(w.midTones.Bits)
	w.Sum(w.reach, func(dst []Tally, y int) {
		words := w.midTones.Row(y - w.reach.Min.Y)
		for x, v := range w.Row(y)[w.reach.Min.X:][:len(dst)] {
			k := Tally{uint32(raster.Bit(v == w.low)), uint32(raster.Bit(v == w.high)), uint32(raster.Bit(v-v != 0))}
			dst[x] = k
			words[x>>6] |= uint64(1^(k.Low|k.High|k.Missing)) << (x & 63)
		}
	})
}

// holdsMedian reports whether so many lowest or highest among n samples take in the median, sorted[n/2].
func holdsMedian(n, lowest, highest int) bool { return lowest > n/2 || highest >= n-n/2 }

// median returns the median of the first window in which it lies strictly between the extremes,
// or else of the largest.
func (w *windows[T]) median(x, y int) T {
	if v, ok := w.smallest(x, y); ok {
		return v
	}
	w.prepare()
	var seen image.Rectangle
	var ends extremes[T]
	w.gathered = w.gathered[:0]
	for r := 1; ; r++ {
		window := w.Around(x, y, r)
		n, low, high := w.Count(window)
		if holdsMedian(n, low, high) {
			switch {
			case r < w.radius:
				// No window is worth a look until it is twice the size of this majority.
				for r+1 < w.radius && (2*r+3)*(2*r+3) < 2*max(low, high) {
					r++
				}
				continue
			case n == 0:
				return w.Row(y)[x]
			case low > n/2:
				return w.low
			}
			return w.high
		}
		before := len(w.gathered)
		w.gather(window, seen)
		seen = window
		if low == 0 || high == 0 {
			ends.add(w.gathered[before:])
			if r < w.radius && holdsMedian(n, ends.lows*raster.Bit(low == 0), ends.highs*raster.Bit(high == 0)) {
				continue
			}
		}
		return raster.Nth(w.gathered, n/2-low)
	}
}

// smallest tries the 3x3 window, which nearly always serves up to 50% noise.
func (w *windows[T]) smallest(x, y int) (median T, ok bool) {
	if x == 0 || y == 0 || x == w.Width-1 || y == w.Height-1 {
		return 0, false
	}
	at := y*w.Width + x - 1
	low, median, high := raster.MedianOfNine(w.Pix[at-w.Width:], w.Pix[at:], w.Pix[at+w.Width:])
	return median, low < median && median < high && low-low == 0 && high-high == 0
}

// gather adds the mid-tones of a window, but for those of a smaller one that it has seen.
func (w *windows[T]) gather(window, seen image.Rectangle) {
	take := func(y, from, to int) {
		row := w.Row(w.block.Min.Y + y)[w.block.Min.X:]
		for x := range raster.Columns(w.midTones.Row(y), from, to) {
			w.gathered = append(w.gathered, row[x])
		}
	}
	for y := window.Min.Y; y < window.Max.Y; y++ {
		if y < seen.Min.Y || y >= seen.Max.Y {
			take(y, window.Min.X, window.Max.X)
			continue
		}
		take(y, window.Min.X, seen.Min.X)
		take(y, seen.Max.X, window.Max.X)
	}
}

// extremes follows the lowest and highest of some samples, and how often each occurs.
type extremes[T raster.Sample] struct {
	low, high   T
	lows, highs int
}

func (e *extremes[T]) add(samples []T) {
	for _, v := range samples {
		if e.lows == 0 || v < e.low {
			e.low, e.lows = v, 0
		}
		if e.highs == 0 || v > e.high {
			e.high, e.highs = v, 0
		}
		e.lows += raster.Bit(v == e.low)
		e.highs += raster.Bit(v == e.high)
	}
}
