package peak

import (
	"image"
	"math"
	"slices"

	"sprestore/internal/raster"
)

// Tuned on photographs with made spots, to halve the backgrounds that are fitted and lose few spots.
const (
	// leeway is the share of the threshold that the quick tests ask for.
	leeway = 0.65
	// busyRange turns the range of three means into a sigma.
	busyRange = 1.5
	// rangeOfMeans turns the range of the four means through a sample into a sigma.
	rangeOfMeans = 3
	// A rim of 1/rimShows of a spot's height can be seen.
	rimShows = 25
)

func (w *Window) isPeak(p image.Point) bool {
	v, higher := w.At(p), 0
	for _, step := range raster.Around {
		higher += raster.Bit(w.At(p.Add(step)) > v)
	}
	return higher == 0 && v == v
}

// mayRise is a quick test, on eight samples, of whether p could lie threshold sigmas above its Background.
func (w *Window) mayRise(p image.Point, radius int, threshold float32) bool {
	// The mean of two opposite samples is blind to a slope.
	if !raster.Square(p, radius+1).In(w.Rect) {
		return true
	}
	at, width := w.index(p), w.Rect.Dx()
	var means [4]float32
	for i, step := range [...]int{radius + 1, (radius + 1) * width, radius * (width + 1), radius * (width - 1)} {
		means[i] = (w.pix[at+step] + w.pix[at-step]) / 2
	}
	lowA, highA, lowB, highB := min(means[0], means[1]), max(means[0], means[1]), min(means[2], means[3]), max(means[2], means[3])
	lowest, second := min(lowA, lowB), min(max(lowA, lowB), highA, highB)
	// Among crowded spots only the lower two are likely to be background. In a photograph the third is texture too.
	texture := (second - lowest) / 2
	if w.Sensor.Busy {
		texture = busyRange * (max(min(highA, highB), lowA, lowB) - lowest)
	}
	height := (w.At(p) - second) / (leeway * threshold)
	return !(height < texture || height < w.Deviation(second))
}

// isPinpoint reports whether p alone lies threshold sigmas above the means across it, and leaves
// its neighbours as they were. That is the commonest fault. It needs no background, so it shows even in texture.
func (w *Window) isPinpoint(p image.Point, threshold float32) bool {
	if !raster.Square(p, 2).In(w.Rect) {
		return false
	}
	at, width := w.index(p), w.Rect.Dx()
	var sides, beyond float32
	for _, step := range [...]int{1, -1, width, -width} {
		sides, beyond = sides+w.pix[at+step], beyond+w.pix[at+2*step]
	}
	// The mean of two opposite samples is blind to a slope.
	mean := func(step int) float32 { return float32((w.pix[at+step] + w.pix[at-step]) / 2) }
	a, b, c, d := mean(1), mean(width), mean(width+1), mean(width-1)
	height := w.pix[at] - max(a, b, c, d)
	if !(height*rangeOfMeans > threshold*(max(a, b, c, d)-min(a, b, c, d))) {
		return false
	}
	// At the corner of something larger the means agree too, but a neighbour is as high.
	for _, step := range raster.Around {
		if w.pix[at]-w.pix[at+step.Y*width+step.X] < height/2 {
			return false
		}
	}
	noise := w.Deviation(sides / 4)
	return height > threshold*noise && (sides-beyond)/4 < max(noise, height/rimShows)
}

// besideEdge returns p and any one neighbour that stand threshold sigmas above all else within two samples, with no rim,
// where the scene runs level along a row, a column or a diagonal. A ring would straddle the edge, and take it for texture.
func (w *Window) besideEdge(p image.Point, threshold float32) []image.Point {
	if !raster.Square(p, 3).In(w.Rect) {
		return nil
	}
	top, rim, partner, outer := w.At(p), float32(-math.MaxFloat32), p.Add(raster.Around[0]), float32(-math.MaxFloat32)
	for _, step := range raster.Around[1:] {
		q := p.Add(step)
		if w.At(q) > w.At(partner) {
			q, partner = partner, q
		}
		rim = max(rim, w.At(q))
	}
	if !(top-rim > threshold*w.Sensor.Least()) {
		return nil
	}
	for i := -2; i < 2; i++ {
		for _, q := range [...]image.Point{{i, -2}, {2, i}, {-i, 2}, {-2, -i}} {
			outer = max(outer, w.At(p.Add(q)))
		}
	}
	noise, height := w.Deviation(outer), top-max(rim, outer)
	isLevel := func(step image.Point) bool {
		return !slices.ContainsFunc([]int{-3, -2, 2, 3}, func(n int) bool { return !(raster.Abs(w.At(p.Add(step.Mul(n)))-outer) < height/2) })
	}
	switch {
	case !(height > threshold*noise && rim-outer < max(noise, height/rimShows) && slices.ContainsFunc(raster.Around[:4], isLevel)):
		return nil
	case w.At(partner)-outer > coreSigmas*noise:
		return []image.Point{p, partner}
	}
	return []image.Point{p}
}

// Climb goes uphill from p for some steps.
func (w *Window) Climb(p image.Point, steps int) image.Point {
	for range steps {
		from := p
		for _, step := range raster.Around {
			if q := from.Add(step); w.At(q) > w.At(p) {
				p = q
			}
		}
	}
	return p
}
