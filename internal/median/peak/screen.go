package peak

import (
	"image"

	"sprestore/internal/raster"
)

// Tuned on photographs with made spots, to halve the grounds that are fitted and lose few spots.
const (
	// leeway is the share of the threshold that the quick tests ask for.
	leeway = 0.65
	// busyRange turns the range of three means into a spread.
	busyRange = 1.5
	// rangeOfEight samples, in spreads, is a little under that of Gaussian noise.
	rangeOfEight = 2.2
	// A rim of 1/rimShows of a spot's height can be seen.
	rimShows = 25
)

// Peaks lists the samples in r that are as high as the eight beside them, and rise out of what lies at a distance.
// The list holds until the next call.
func (w *Window) Peaks(r image.Rectangle, distance int, threshold float32) []image.Point {
	w.peaks = w.peaks[:0]
	r, width := r.Intersect(w.Rect), w.Rect.Dx()
	rise := float32(threshold * w.Sensor.Least() * leeway)
	rowAt := func(y int) []float32 { return w.row(w.Rect.Min.Y + raster.Mirror(y-w.Rect.Min.Y, w.Rect.Dy())) }
	columns := make([]int32, r.Dx()+1)
	for y := r.Min.Y; y < r.Max.Y; y++ {
		// Each test thins the list without a branch, and is so written that an absent neighbour objects to nothing.
		row, up, down, above, below := w.row(y), rowAt(y-1), rowAt(y+1), rowAt(y-distance), rowAt(y+distance)
		found, n := crests(columns, row, up, down, r.Min.X-w.Rect.Min.X, r.Max.X-w.Rect.Min.X), 0
		for _, at := range found {
			x := int(at)
			left, right, before, after := x-1, x+1, x-distance, x+distance
			if before < 0 || after >= width {
				left, right, before, after = raster.Mirror(left, width), raster.Mirror(right, width), raster.Mirror(before, width), raster.Mirror(after, width)
			}
			v := row[x]
			higher := raster.Bit(up[left] > v) + raster.Bit(up[right] > v) + raster.Bit(down[left] > v) + raster.Bit(down[right] > v)
			low := v - rise
			level := raster.Bit(row[before] > low) + raster.Bit(row[after] > low) + raster.Bit(above[x] > low) + raster.Bit(below[x] > low)
			found[n] = at
			n += raster.Bit(3*higher+level < 3) & raster.Bit(v == v)
		}
		for _, x := range found[:n] {
			w.peaks = append(w.peaks, image.Pt(w.Rect.Min.X+int(x), y))
		}
	}
	return w.peaks
}

// crests lists, in columns, those of [from, to) in which row is as high as the four samples beside it.
func crests(columns []int32, row, up, down []float32, from, to int) []int32 {
	n, left := 0, row[max(from-1, 0)]
	v := row[from]
	for i, right := range row[from+1 : min(to+1, len(row))] {
		columns[n] = int32(from + i)
		n += raster.Bit(!(left > v)) & raster.Bit(!(right > v))
		left, v = v, right
	}
	if to == len(row) && !(left > v) {
		columns[n] = int32(to - 1)
		n++
	}
	kept := 0
	for _, x := range columns[:n] {
		columns[kept] = x
		kept += raster.Bit(!(up[x] > row[x])) & raster.Bit(!(down[x] > row[x]))
	}
	return columns[:kept]
}

func (w *Window) isPeak(p image.Point) bool {
	v, higher := w.At(p), 0
	for _, step := range Around {
		higher += raster.Bit(w.At(p.Add(step)) > v)
	}
	return higher == 0 && v == v
}

// MayRise is a quick test, on eight samples, of whether p could lie threshold spreads above its Ground.
func (w *Window) MayRise(p image.Point, radius int, threshold float32) bool {
	// The mean of two opposite samples is blind to a slope.
	if !Square(p, radius+1).In(w.Rect) {
		return true
	}
	at, width := w.index(p), w.Rect.Dx()
	var means [4]float32
	for i, step := range [...]int{radius + 1, (radius + 1) * width, radius * (width + 1), radius * (width - 1)} {
		means[i] = (w.pix[at+step] + w.pix[at-step]) / 2
	}
	lowA, highA, lowB, highB := min(means[0], means[1]), max(means[0], means[1]), min(means[2], means[3]), max(means[2], means[3])
	lowest, second := min(lowA, lowB), min(max(lowA, lowB), highA, highB)
	// Among crowded spots only the lower two are likely to be ground. In a photograph the third is texture too.
	texture := (second - lowest) / 2
	if w.Sensor.Busy {
		texture = busyRange * (max(min(highA, highB), lowA, lowB) - lowest)
	}
	height := (w.At(p) - second) / (leeway * threshold)
	return !(height < texture || height < w.Deviation(second))
}

// isPinpoint reports whether p alone lies threshold spreads above the eight samples beside it, and leaves
// those as they were. That is the commonest fault. It needs no ground, so it shows even in texture.
func (w *Window) isPinpoint(p image.Point, threshold float32) bool {
	if !Square(p, 2).In(w.Rect) {
		return false
	}
	at, width := w.index(p), w.Rect.Dx()
	low, high := w.pix[at+1], w.pix[at+1]
	var sides, beyond float32
	for _, step := range [...]int{1, -1, width, -width} {
		sides, beyond = sides+w.pix[at+step], beyond+w.pix[at+2*step]
		low, high = min(low, w.pix[at+step]), max(high, w.pix[at+step])
	}
	height := w.pix[at] - float32(sides/4)
	if !(height*rangeOfEight > threshold*(high-low)) {
		return false
	}
	for _, step := range [...]int{width + 1, width - 1, 1 - width, -1 - width} {
		low, high = min(low, w.pix[at+step]), max(high, w.pix[at+step])
	}
	noise := w.Deviation(sides / 4)
	return height > threshold*max(noise, (high-low)/rangeOfEight) && (sides-beyond)/4 < max(noise, height/rimShows)
}
