package restore

import (
	"slices"
	"sync"

	"sprestore/internal/cg"
	"sprestore/internal/functional"
	"sprestore/internal/functional/detail"
	"sprestore/internal/median"
	"sprestore/internal/raster"
	"sprestore/internal/tile"
)

// revisable reports whether detail should correct the masks. With a threshold, the user has said what is noise.
func revisable(found median.Result, opt Options) bool {
	return slices.Contains(found.Found, median.Random) && opt.Detect.Threshold == 0 &&
		min(found.Masks[0].Width, found.Masks[0].Height) >= detail.LeastRevised
}

// suspects is what detail needs to revise a plane's mask.
type suspects struct {
	// seen is the plane as it was read. Its unknown samples are those that may not be revised.
	seen *functional.Source
	// revised starts as the detectors' mask. Blocks share its words.
	revised *raster.Mask
	mutex   sync.Mutex
}

// locked flags the samples of a plane that are known to be bad, or to be no part of the scene.
func (d *detection) locked(plane int) *raster.Mask {
	locked := raster.NewMask(d.Image.Width, d.Image.Height)
	for _, masks := range [][]*raster.Mask{d.Locked, d.Given, d.Outside} {
		if masks != nil && masks[plane] != nil {
			locked.Add(masks[plane])
		}
	}
	return locked
}

// newSuspects takes one of d's planes, and its no-data mask, which may be nil.
func newSuspects(d *detection, plane int, scale functional.Scale, absent *noDataMask) *suspects {
	img, locked := d.Image, d.locked(plane)
	if absent != nil {
		locked.Add(absent.mask)
	}
	return &suspects{seen: functional.NewSource(img.Planes[plane], locked, scale), revised: d.Masks[plane].Clone()}
}

// record takes a block's verdicts from its window, where seen allows them.
func (s *suspects) record(w, seen *functional.Window, b tile.Block) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	for y := b.Core.Min.Y; y < b.Core.Max.Y; y++ {
		for x := b.Core.Min.X; x < b.Core.Max.X; x++ {
			switch u, v := x-b.Window.Min.X, y-b.Window.Min.Y; {
			case seen.Unknown.Has(u, v):
			case w.Revised.Has(u, v):
				s.revised.Set(x, y)
			default:
				s.revised.Clear(x, y)
			}
		}
	}
}

// revise restores a block, and records its verdicts. seen is a goroutine's memory, with a place for each channel.
func revise(model *detail.Solver, windows, seen []*functional.Window, group []channel, b tile.Block, solver cg.Options) cg.Result {
	for i, c := range group {
		if seen[i] == nil {
			seen[i] = new(functional.Window)
		}
		c.suspects.seen.Load(seen[i], b.Window)
	}
	result := model.Revise(windows, seen[:len(group)], solver)
	for i, c := range group {
		c.suspects.record(windows[i], seen[i], b)
	}
	return result
}
