package restore

import (
	"image"
	"slices"
	"sync"

	"sprestore/internal/functional"
	"sprestore/internal/raster"
)

// suspects is what detail needs to revise a plane's mask.
type suspects struct {
	// seen is the plane as it was read. Its unknown samples are those that may not be revised.
	seen *functional.Source
	// revised starts as the detectors' mask. Blocks share its words.
	revised *raster.Mask
	mutex   sync.Mutex
}

// newSuspects takes one of d's planes, and its void, which may be nil.
func newSuspects(d *detection, plane int, scale functional.Scale, void *void) *suspects {
	img := d.input.Image
	firm := raster.NewMask(img.Width, img.Height)
	for _, masks := range [][]*raster.Mask{d.Firm, d.given, d.input.Outside} {
		if masks != nil && masks[plane] != nil {
			firm.Add(masks[plane])
		}
	}
	if void != nil {
		firm.Add(void.mask)
	}
	return &suspects{seen: functional.NewSource(img.Planes[plane], firm, scale), revised: d.Masks[plane].Clone()}
}

// record takes a block's verdicts from its windows, after and before the revision.
func (s *suspects) record(w, seen *functional.Window, window, core image.Rectangle) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	for y := core.Min.Y; y < core.Max.Y; y++ {
		for x := core.Min.X; x < core.Max.X; x++ {
			switch u, v := x-window.Min.X, y-window.Min.Y; {
			case seen.Unknown.Has(u, v):
			case w.Revised.Has(u, v):
				s.revised.Set(x, y)
			default:
				s.revised.Clear(x, y)
			}
		}
	}
}

func anyUnknown(windows []*functional.Window) bool {
	return slices.ContainsFunc(windows, func(w *functional.Window) bool { return w.Unknown.Count() > 0 })
}
