package restore

import (
	"runtime"
	"slices"

	"sprestore/internal/functional/deblur"
	"sprestore/internal/functional/detail"
	"sprestore/internal/median"
	"sprestore/internal/median/defect/segment"
	"sprestore/internal/tile"
)

// Bytes for each sample, from the peak resident size on tiled copies of testimages/camera.png, clipped to have true
// blacks and whites, which cost the default detector most.
// BenchmarkMemory in internal/cli sets the estimates beside the peaks.
const (
	// maskBytes is for the masks and maps of phase one, and defectBytes is added for the modes that go one way.
	maskBytes, defectBytes = 1.1, 3
	// neighbourBytes is what a Frame keeps for the frames around it, beside two copies of its samples,
	// and guideBytes is for using them.
	neighbourBytes, guideBytes = 21, 22
	// These are for a sample of the block that a thread is solving.
	edgeBytes, tikhonovBytes, detailBytes = 24, 38, 175
	// reviseBytes is added if detail may revise the mask and then run its other stages too.
	reviseBytes = 45
	// baseBytes is for everything that does not grow with the image.
	baseBytes = 12 << 20
	// The default detector's examples and raster.Alloc's refills take warmUpBytes a sample, up to warmUpMost in all.
	warmUpBytes, warmUpMost = 32, 26 << 20
	// These are a thread's own, for the detectors that work in tiles and for following motion.
	detectorScratch, motionScratch = 8 << 20, 16 << 20
)

// byLevel are the modes that need no more than masks.
var byLevel = []median.Mode{median.SaltPepper, median.Salt, median.Pepper, median.Median, median.None}

// Memory estimates the most that restoring an image of this size takes, with its neighbours in time
// if it has any, beside the images themselves.
func Memory(width, height, channels, sampleBytes, neighbours int, opt Options) int64 {
	copies := 1 // the result
	if opt.Detect.Modes.Has(median.Auto) {
		copies++ // the first pass's
	}
	if opt.Bayer {
		copies += 2
	}
	if opt.Init == InitMedian {
		copies++
	}
	// Masks, blocks and frames are padded, which is most of a thin image.
	padded := func(columns, rows int) float64 {
		return float64(width+columns) * float64(height+rows) * float64(channels)
	}
	samples, scratch := padded(0, 0), 0
	bytes := samples*float64(copies*sampleBytes) + padded(64, 16)*maskBytes
	modes := opt.Detect.Modes
	if slices.ContainsFunc(modes, func(m median.Mode) bool { return !slices.Contains(byLevel, m) }) {
		scratch = detectorScratch
	}
	if modes.Has(median.Auto) || slices.ContainsFunc(modes, median.Mode.OneSided) {
		bytes += samples * defectBytes
	}
	if modes.Has(median.Auto) || modes.Has(median.Cosmic) || modes.Has(median.Specks) {
		scratch = segment.ScratchBytes
	}
	if neighbours > 0 {
		scratch += motionScratch
		bytes += padded(128, 128) * (guideBytes + float64((1+neighbours)*(neighbourBytes+2*sampleBytes)))
	}
	threads := min(runtime.GOMAXPROCS(0), tile.Count(width*height, 256*256))
	return baseBytes + int64(min(warmUpBytes*samples, warmUpMost)) + int64(threads*scratch) + int64(bytes) + int64(solverMemory(width, height, channels, opt))
}

// solverMemory is what the threads hold for their blocks.
func solverMemory(width, height, channels int, opt Options) float64 {
	bytes, side, halo, together := edgeBytes, cachedSide, 0, 1
	switch opt.Model {
	case Tikhonov:
		bytes = tikhonovBytes
	case Detail:
		bytes, side, halo, together = detailBytes, detailSide, detail.Halo, min(channels, detail.MaxChannels)
		if opt.Sigma > 0 || opt.AutoSigma || opt.Mask != nil || len(opt.Detect.Modes) > 1 {
			bytes += reviseBytes
		}
	}
	if opt.PSF != nil {
		bytes, side, halo = bytes+deblur.Bytes+edgeBytes, blurSide, 2*blurHalo+3*opt.PSF.Reach()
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
