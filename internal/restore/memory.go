package restore

import (
	"runtime"

	"sprestore/internal/functional/detail"
	"sprestore/internal/tile"
)

// Bytes for each sample, from the peak resident size on tiled copies of testimages/camera.png.
const (
	// maskBytes is for the masks and maps of phase one.
	maskBytes = 0.75
	// neighbourBytes is what a Page keeps for the frames around it.
	neighbourBytes = 4
	// These are for a sample of the block that a thread is solving.
	edgeBytes, tikhonovBytes, detailBytes = 24, 38, 112
	// baseBytes is for everything that does not grow with the image.
	baseBytes = 12 << 20
)

// Memory estimates the most that restoring an image of this size takes beside the image itself, and
// what a Page keeps for as long as it is a neighbour.
func Memory(width, height, channels, sampleBytes int, opt Options) (working, kept int64) {
	samples := float64(width) * float64(height) * float64(channels)
	copies := 1 // the result
	if opt.Bayer {
		copies += 2
	}
	if opt.Init == InitMedian {
		copies++
	}
	perSample := float64(copies*sampleBytes) + maskBytes
	return baseBytes + int64(samples*perSample+solverMemory(width, height, channels, opt)), int64(samples * neighbourBytes)
}

// solverMemory is what the threads hold for their blocks.
func solverMemory(width, height, channels int, opt Options) float64 {
	bytes, side, halo, together := edgeBytes, cachedSide, 0, 1
	switch opt.Model {
	case Tikhonov:
		bytes, halo = tikhonovBytes, 32*int(opt.Blur)
	case Detail:
		bytes, side, halo, together = detailBytes, detailSide, detail.Halo, min(channels, detail.MaxChannels)
	}
	if opt.Block > 0 {
		side = opt.Block
	}
	if opt.Trace || opt.Block == 0 || opt.Block == AutoBlock && width*height <= paperPixels {
		side = max(width, height)
	}
	side = min(side, max(width, height))
	atOnce := channels // a trace follows them all
	if !opt.Trace {
		pieces := tile.Count(width, side) * tile.Count(height, side) * tile.Count(channels, together)
		atOnce = together * min(pieces, runtime.GOMAXPROCS(0))
	}
	// A window's rows are padded to whole vectors, and it has a border.
	return float64(bytes*atOnce) * float64(min(width, side+2*halo)+16) * float64(min(height, side+2*halo)+2)
}
