package sighting

import (
	"image"
	"slices"

	"sprestore/internal/median/defect/lines"
	"sprestore/internal/median/defect/peak"
	"sprestore/internal/median/detector"
	"sprestore/internal/raster"
)

const (
	// shortestLine samples at one level, along a row or column, are followed for lineReach each way.
	shortestLine, lineReach = 8, 128
	// evidentLine is the threshold for a line that anyone would see.
	evidentLine = 1.5 * lines.DefaultThreshold
)

// isLevel reports whether the samples along an axis from p keep near its height for some way.
func isLevel(w *peak.Window, p, along image.Point) bool {
	v, across := w.At(p), image.Pt(along.Y, along.X).Mul(lines.Widest)
	height, level := v-min(w.At(p.Add(across)), w.At(p.Sub(across))), 1
	for _, way := range [...]image.Point{along, along.Mul(-1)} {
		for q := p.Add(way); raster.Abs(w.At(q)-v) < height/5; q = q.Add(way) {
			level++
		}
	}
	return level >= shortestLine
}

// follow measures the line through p, if the detector of lines would be sure of it.
func follow(in detector.Input, w *peak.Window, p, along image.Point) (s Sighting, extent image.Rectangle, ok bool) {
	if s, extent, ok = measureLine(w, p, along, reach); !ok || extent.In(raster.Square(p, reach-1)) {
		return s, extent, ok
	}
	corner := along.Mul(lineReach).Add(image.Pt(along.Y, along.X).Mul(lines.Widest + 1))
	w.Load(in, w.Channel, image.Rectangle{p.Sub(corner), p.Add(corner).Add(image.Pt(1, 1))}.Intersect(in.Bounds()), 1)
	return measureLine(w, p, along, lineReach)
}

// measureLine looks as far as reach each way.
func measureLine(w *peak.Window, p, along image.Point, reach int) (s Sighting, extent image.Rectangle, ok bool) {
	across := image.Pt(along.Y, along.X)
	corner := along.Mul(reach).Add(across.Mul(lines.Widest + 1))
	all := make(lines.Band, 2*lines.Widest+3)
	for i := range all {
		all[i] = make([]float32, 2*reach+1)
		for j := range all[i] {
			all[i][j] = w.At(p.Sub(corner).Add(across.Mul(i)).Add(along.Mul(j)))
		}
	}
	for width := 1; width <= lines.Widest; width++ {
		for first := lines.Widest - width; first < lines.Widest; first++ {
			band := all[first : first+width+4]
			for _, f := range band.Faults(nil, w.Sensor, 1, evidentLine) {
				// Beside a rule that was drawn, nothing changes.
				if f.From <= reach && reach < f.To && varies(band[1][f.From:f.To]) && varies(band[width+2][f.From:f.To]) {
					line := band[2][f.From:f.To]
					s = Sighting{Kind: Line, Length: len(line), Width: width, Stuck: slices.Min(line) == slices.Max(line)}
					return s, image.Rectangle{p.Add(along.Mul(f.From - reach)), p.Add(along.Mul(f.To - reach)).Add(across)}, true
				}
			}
		}
	}
	return s, extent, false
}

// varies reports whether a fifth of a line's samples differ from the one before.
func varies(line []float32) bool {
	changes := 0
	for i := 1; i < len(line); i++ {
		changes += raster.Bit(line[i] != line[i-1])
	}
	return 5*changes >= len(line)
}
