// Package cosmic finds the hits and tracks of cosmic rays among stars and spectra.
package cosmic

import (
	_ "embed"
	"image"
	"sync"

	"sprestore/internal/median/defect/peak"
	"sprestore/internal/median/defect/segment"
	"sprestore/internal/median/defect/spots"
	"sprestore/internal/median/detector"
	"sprestore/internal/network"
	"sprestore/internal/raster"
	"sprestore/internal/stats"
)

// DefaultThreshold is about how many sigmas above the sky the faintest hit that the network finds lies.
const DefaultThreshold = 5

//go:embed weights.bin
var weights string

var trained = sync.OnceValue(func() *segment.Net { return segment.Load(weights) })

// Detector finds cosmic rays.
type Detector struct{}

// Detect flags what a small network takes for rays, as deepCR does (Zhang and Bloom, 2020). train/cosmic.py shows it
// simulated stars, bleed trails and spectra. It judges each place by what lies around it, in units of the sky's noise.
func (Detector) Detect(in detector.Input) detector.Finding {
	// A row or two show the network no shape.
	if min(in.Image.Width, in.Image.Height) < 3 {
		return spots.Hot.Detect(in)
	}
	net := trained()
	least := net.Thresholds[1] - segment.Eagerness(in.Threshold, DefaultThreshold)
	return peak.ByPixel(in, func(channels []peak.Channel) *raster.Mask {
		mask := raster.NewMask(in.Image.Width, in.Image.Height)
		for _, c := range channels {
			f := frame{in.Reader(c.Plane), in.Bounds(), in.Background(c.Plane), c.Sensor}
			for _, r := range net.Regions(in.Bounds().Size(), f.newFeatures) {
				if r.Peak > least && (in.Threshold == 0 || f.highest(&r.Component) > float32(in.Threshold)) {
					r.Paint(mask)
				}
			}
		}
		return mask
	})
}

// frame is one channel.
type frame struct {
	read   raster.Reader
	bounds image.Rectangle
	sky    *stats.Background
	sensor *stats.Variance
}

// heights reads samples as sigmas above the sky.
func (f frame) heights(dst []float32, x, y int) {
	const most = 1e9
	f.read(dst, x, y)
	for i, v := range dst {
		sky := f.sky.At(x+i, y)
		dst[i] = min(max((v-sky)/f.sensor.Deviation(sky), -most), most) + (v - v)
	}
}

func (f frame) highest(c *raster.Component) (top float32) {
	for _, run := range c.Runs {
		row := make([]float32, run.To-run.From)
		f.heights(row, int(run.From), int(run.Y))
		for _, v := range row {
			if v > top {
				top = v
			}
		}
	}
	return top
}

// newFeatures repeats features in train/cosmic.py.
func (f frame) newFeatures() segment.Features {
	var heights raster.Grid[float32]
	var present []bool
	compress := func(v float32) float32 { return float32(float32(2*raster.Bit(v > 0)-1) * raster.Log2(1+raster.Abs(v))) }
	return func(dst *network.Tensor, window image.Rectangle) {
		segment.Read(&heights, f.heights, f.bounds, window.Inset(-1))
		present = present[:0]
		for i, v := range heights.Pix {
			if present = append(present, v == v); v != v {
				heights.Pix[i] = 0
			}
		}
		for y := range dst.Height {
			row := dst.Row(y)
			clear(row)
			for x := range dst.Width {
				if at := (y+1)*heights.Width + x + 1; present[at] {
					_, median, _ := raster.MedianOfNine(heights.Row(y)[x:], heights.Row(y + 1)[x:], heights.Row(y + 2)[x:])
					h := heights.Pix[at]
					copy(row[x*segment.Inputs:], []float32{
						compress(float32(h/2)) / 3, compress(float32((h-median)/2)) / 3, compress(4*(h-median)/(raster.Abs(median)+3)) / 2, 1,
					})
				}
			}
		}
	}
}
