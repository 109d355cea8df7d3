package peak

import (
	"image"

	"sprestore/internal/raster"
)

// leeway is the share of the threshold that the quick tests ask for.
const leeway = 0.65

// Peaks lists the samples in r that are as high as the four beside them, and rise out of what lies at a distance.
func (w *Window) Peaks(r image.Rectangle, distance int, threshold float32) (peaks []image.Point) {
	r, width := r.Intersect(w.Rect), w.Rect.Dx()
	rise := float32(threshold * w.Sensor.Least() * leeway)
	rowAt := func(y int) []float32 { return w.row(w.Rect.Min.Y + raster.Mirror(y-w.Rect.Min.Y, w.Rect.Dy())) }
	found := make([]int, r.Dx())
	for y := r.Min.Y; y < r.Max.Y; y++ {
		row, up, down, above, below, n := w.row(y), rowAt(y-1), rowAt(y+1), rowAt(y-distance), rowAt(y+distance), 0
		for x := r.Min.X - w.Rect.Min.X; x < r.Max.X-w.Rect.Min.X; x++ {
			left, right, before, after := x-1, x+1, x-distance, x+distance
			if before < 0 || after >= width {
				left, right, before, after = raster.Mirror(left, width), raster.Mirror(right, width), raster.Mirror(before, width), raster.Mirror(after, width)
			}
			// These are written without branches, and so that an absent neighbour objects to nothing.
			v := row[x]
			higher := raster.Bit(row[left] > v) + raster.Bit(row[right] > v) + raster.Bit(up[x] > v) + raster.Bit(down[x] > v)
			low := v - rise
			level := raster.Bit(row[before] > low) + raster.Bit(row[after] > low) + raster.Bit(above[x] > low) + raster.Bit(below[x] > low)
			found[n] = x
			n += raster.Bit(3*higher+level < 3)
		}
		for _, x := range found[:n] {
			if p := image.Pt(w.Rect.Min.X+x, y); w.isPeak(p) {
				peaks = append(peaks, p)
			}
		}
	}
	return peaks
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
	var means [4]float32
	for i, step := range Around[:4] {
		step = step.Mul(radius + raster.Bit(i < 2))
		means[i] = (w.At(p.Add(step)) + w.At(p.Sub(step))) / 2
	}
	lowA, highA, lowB, highB := min(means[0], means[1]), max(means[0], means[1]), min(means[2], means[3]), max(means[2], means[3])
	lowest, second := min(lowA, lowB), min(max(lowA, lowB), highA, highB)
	// Among crowded spots only the lower two are likely to be ground. In a photograph the third is texture too.
	texture := (second - lowest) / 2
	if w.Sensor.Busy {
		texture = max(min(highA, highB), lowA, lowB) - lowest
	}
	height := (w.At(p) - second) / (leeway * threshold)
	return !(height < texture || height < w.Deviation(second))
}
