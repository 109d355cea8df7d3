package page

import (
	"image"
	"math"
	"slices"

	"sprestore/internal/raster"
	"sprestore/internal/tile"
)

// Tuned on scans and photographs of print, and on rendered type.
const (
	// inkShare of the way from paper to ink is ink. It is under a half, to keep hairlines whole.
	inkShare = 0.35
	// On a page, bareShare of the samples lie within bareTone of the way from paper to ink.
	bareShare, bareTone = 0.5, 0.12
	// toneProbes is the side of the grid of samples that give the tones, and probeLength how many in a row each takes.
	toneProbes, probeLength = 16, 16
)

// tones are those of a picture that may be a page. They are times sign, so that paper is the higher.
type tones struct {
	sign, paper, ink float32
	twoValued        bool
}

// measureTones reports, from a few samples, whether the part r of a picture is mostly bare paper.
func measureTones(read raster.Reader, r image.Rectangle) (t tones, ok bool) {
	// Each probe is a short piece of a row: its two ends, and its extremes.
	type probe struct{ first, last, low, high float32 }
	probes, values := make([]probe, 0, toneProbes*toneProbes), make([]float32, 0, toneProbes*toneProbes)
	line, low, high := make([]float32, min(probeLength, r.Dx())), float32(math.Inf(1)), float32(math.Inf(-1))
	for i := range toneProbes * toneProbes {
		// The grid is sheared, so that it falls in step with no lines of text.
		x := r.Min.X + (r.Dx()-len(line))*(i%toneProbes*toneProbes+i/toneProbes)/(toneProbes*toneProbes)
		read(line, x, r.Min.Y+r.Dy()*i/(toneProbes*toneProbes))
		p := probe{line[0], line[len(line)-1], line[0], line[0]}
		for i := 1; i < len(line); i += 2 {
			p.low, p.high = min(p.low, line[i]), max(p.high, line[i])
		}
		if raster.Finite(p.high - p.low) {
			probes, values, low, high = append(probes, p), append(values, p.first), min(low, p.low), max(high, p.high)
		}
	}
	if low >= high {
		return t, false
	}
	t = tones{1, high, low, !slices.ContainsFunc(values, func(v float32) bool { return v != low && v != high })}
	middle := raster.Nth(values, len(values)/2)
	if middle-low < high-middle {
		t.sign, t.paper, t.ink = -1, -low, -high
	}
	if t.twoValued {
		return t, true
	}
	// Light may fall unevenly, so paper is what is like its neighbour. Strokes are dips between two pieces of it.
	contrast := float32(t.sign*middle) - t.ink
	var bare, strokes, ridges, solid int
	for _, p := range probes {
		end, least, most := t.sign*p.first, min(t.sign*p.low, t.sign*p.high), max(t.sign*p.low, t.sign*p.high)
		if raster.Abs(p.first-p.last) < bareTone*contrast {
			bare++
			strokes += raster.Bit(float32(end)-least > (1-inkShare)*contrast)
			ridges += raster.Bit(most-float32(end) > inkShare*contrast)
			solid += raster.Bit(most-t.ink < inkShare*contrast)
		}
	}
	return t, float64(bare) > bareShare*float64(len(probes)) && strokes >= max(2, 2*ridges, solid/2)
}

// threshold flags the ink in the part r of a picture, against the paper of each cell. It also returns
// the share of the samples that are bare paper.
func (t tones) threshold(read raster.Reader, r image.Rectangle) (ink *raster.Mask, bare float64) {
	ink = raster.NewMask(r.Dx(), r.Dy())
	counts := make([]int, tile.Count(ink.Height, cell))
	tile.Rows(ink.Height, cell, func(band, y0, y1 int) {
		pix, few, count := make([]float32, ink.Width*(y1-y0)), []float32{}, 0
		for y := y0; y < y1; y++ {
			read(pix[(y-y0)*ink.Width:][:ink.Width], r.Min.X, r.Min.Y+y)
		}
		for x0 := 0; x0 < ink.Width; x0 += cell {
			width, paper := min(cell, ink.Width-x0), t.paper
			if !t.twoValued {
				few = few[:0]
				for i := 0; i < width*(y1-y0); i += 13 {
					if v := pix[i/width*ink.Width+x0+i%width]; raster.Finite(v) {
						few = append(few, t.sign*v)
					}
				}
				// A cell of solid ink has no paper of its own.
				if few = append(few, paper); len(few) > 1 {
					paper = max(raster.Nth(few, len(few)*3/4), t.ink+float32(inkShare*(t.paper-t.ink)))
				}
			}
			cut, clean := paper-float32(inkShare*(paper-t.ink)), paper-float32(bareTone*(paper-t.ink))
			for y := y0; y < y1; y++ {
				word := uint64(0)
				for x, v := range pix[(y-y0)*ink.Width+x0:][:width] {
					word |= uint64(raster.Bit(t.sign*v < cut)) << x
					count += raster.Bit(!(t.sign*v < clean))
				}
				ink.Row(y)[x0>>6] |= word << (x0 & 63)
			}
		}
		counts[band] = count
	})
	for _, n := range counts {
		bare += float64(n) / float64(ink.Width*ink.Height)
	}
	return ink, bare
}
