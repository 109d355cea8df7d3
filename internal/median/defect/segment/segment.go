// Package segment runs a U-Net (Ronneberger, Fischer and Brox, 2015) over a picture, and returns the regions
// that it takes for damage. It knows neither the kind of damage nor the network's input.
package segment

import (
	"image"
	"math"
	"slices"

	"sprestore/internal/network"
	"sprestore/internal/raster"
	"sprestore/internal/stats"
	"sprestore/internal/tile"
)

// Inputs is how many features each pixel has.
const Inputs = 4

// Net is a network that train/unet.py made.
type Net struct {
	down, up []network.Layer
	last     network.Layer
	// Thresholds are log-odds that the training set. The first is that of a region's outline.
	Thresholds []float32
}

// Load reads a network's file.
func Load(file string) *Net {
	layers := network.Load(file)
	ups := 0
	for _, l := range layers {
		ups += raster.Bit(l.Stride == 2)
	}
	end := len(layers) - 2
	return &Net{layers[:end-ups], layers[end-ups : end], layers[end], layers[end+1].Apply(nil)}
}

// Features fills dst for a window, which may reach past the picture. Each goroutine has a function of its own.
type Features func(dst *network.Tensor, window image.Rectangle)

// Region is a set of pixels that join above the outline.
type Region struct {
	raster.Component
	// Peak is its highest log-odds.
	Peak float32
}

const (
	// blockSide and halo are multiples of the coarsest level's pixel, so that cuts shift nothing.
	blockSide, halo = 192, 32
	// Log-odds are kept in a byte, from lowest up, in steps.
	lowest, steps = -4, 12
	// ScratchBytes is about what each thread needs.
	ScratchBytes = 24 << 20
)

// Regions looks at a picture of the given size.
func (n *Net) Regions(size image.Point, newFeatures func() Features) []Region {
	type worker struct {
		features Features
		tensors  []network.Tensor
	}
	logits := raster.NewGrid[uint8](size.X, size.Y)
	blocks := tile.Blocks{Width: size.X, Height: size.Y, Side: blockSide, Halo: halo}
	tile.EachWith(blocks.Len(), func() worker { return worker{newFeatures(), n.newTensors()} }, func(w worker, i int) {
		b, pixel := blocks.At(i), 1<<len(n.up)
		// The coarsest level's width must be a whole number of the kernels' runs.
		width, height := tile.Count(b.Window.Dx(), 4*pixel)*4*pixel, tile.Count(b.Window.Dy(), pixel)*pixel
		w.tensors[0].Reshape(width, height, Inputs)
		w.features(&w.tensors[0], image.Rect(0, 0, width, height).Add(b.Window.Min))
		out := n.run(w.tensors)
		for y := b.Core.Min.Y; y < b.Core.Max.Y; y++ {
			row := out.Row(y - b.Window.Min.Y)
			for x := b.Core.Min.X; x < b.Core.Max.X; x++ {
				logits.Row(y)[x] = toByte(row[(x-b.Window.Min.X)*out.Channels])
			}
		}
	})
	var regions []Region
	for _, c := range stats.Between(logits, toByte(n.Thresholds[0]), math.MaxUint8).Components(true) {
		var top uint8
		for _, run := range c.Runs {
			top = max(top, slices.Max(logits.Row(int(run.Y))[run.From:run.To]))
		}
		regions = append(regions, Region{c, float32(top)/steps + lowest})
	}
	return regions
}

func toByte(logit float32) uint8 { return uint8(min(max((logit-lowest)*steps, 0), math.MaxUint8)) }

func (n *Net) newTensors() []network.Tensor { return make([]network.Tensor, len(n.down)+len(n.up)+2) }

// run takes the input in the first tensor, and returns one whose first channel is the log-odds.
func (n *Net) run(tensors []network.Tensor) *network.Tensor {
	var skips []*network.Tensor
	for i := range n.down {
		if n.down[i].Stride == 2 {
			skips = append(skips, &tensors[i])
		}
		n.down[i].Convolve(&tensors[i+1], &tensors[i])
	}
	tensors = tensors[len(n.down):]
	for i := range n.up {
		skip := skips[len(skips)-1-i]
		skip.AddDoubled(&tensors[i])
		n.up[i].Convolve(&tensors[i+1], skip)
	}
	n.last.Convolve(&tensors[len(n.up)+1], &tensors[len(n.up)])
	return &tensors[len(n.up)+1]
}

// Read fills dst with a window of a picture, and NaN where that has no finite sample.
func Read(dst *raster.Grid[float32], read raster.Reader, picture, window image.Rectangle) {
	dst.Width, dst.Height = window.Dx(), window.Dy()
	dst.Pix = slices.Grow(dst.Pix[:0], dst.Width*dst.Height)[:dst.Width*dst.Height]
	for i := range dst.Pix {
		dst.Pix[i] = float32(math.NaN())
	}
	inside := window.Intersect(picture)
	for y := inside.Min.Y; y < inside.Max.Y; y++ {
		row := dst.Row(y - window.Min.Y)[inside.Min.X-window.Min.X:][:inside.Dx()]
		read(row, inside.Min.X, y)
		for x, v := range row {
			row[x] = v + (v - v) // an infinity becomes NaN
		}
	}
}

// Eagerness is how much lower the log-odds of a region's peak may be, when the user has lowered a mode's threshold.
func Eagerness(threshold, usual float64) float32 {
	const mostLogOdds = 8
	if threshold == 0 {
		return 0
	}
	return float32(mostLogOdds * max(1-threshold/usual, 0))
}
