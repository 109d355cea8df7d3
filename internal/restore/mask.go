package restore

import (
	"fmt"

	"sprestore/internal/median/detector"
	"sprestore/internal/raster"
	"sprestore/internal/stats"
)

// givenMasks turns the user's mask image into a mask for each plane of img, or none if there is no such image.
func givenMasks(given, img *raster.Image) ([]*raster.Mask, error) {
	if given == nil {
		return nil, nil
	}
	if given.Width != img.Width || given.Height != img.Height {
		return nil, fmt.Errorf("the mask is %dx%d but the image is %dx%d", given.Width, given.Height, img.Width, img.Height)
	}
	masks := make([]*raster.Mask, len(given.Planes))
	for i, p := range given.Planes {
		masks[i] = nonZero(p, given.Kind)
	}
	if len(masks) == len(img.Planes) {
		return masks, nil
	}
	// Editors often save a grey map as colour. Whenever the channels do not pair up, a pixel counts if any is set.
	for _, m := range masks[1:] {
		masks[0].Add(m)
	}
	shared := make([]*raster.Mask, len(img.Planes))
	for i := range shared {
		shared[i] = masks[0]
	}
	return shared, nil
}

func nonZero(p raster.Plane, kind raster.Kind) *raster.Mask {
	zero := float32(0)
	if kind == raster.Signed {
		zero = raster.SignedBias
	}
	return stats.At(p, zero).Invert()
}

// hopeless is the density above which a result is mostly guesswork.
const hopeless = 0.97

// dropHopeless unflags a plane that has nothing left to restore from. It returns the highest density that a plane's scene had.
func dropHopeless(masks []*raster.Mask, in detector.Input) (worst float64) {
	for i, m := range masks {
		d := m.Density()
		if outside := in.OutsideOf(i); outside != nil && d > 0 {
			unknown := outside.Clone()
			unknown.Add(m)
			d = float64(m.Count()) / float64(m.Count()+unknown.Invert().Count())
		}
		if worst = max(worst, d); d == 1 {
			clear(m.Bits)
		}
	}
	return worst
}

func count(masks []*raster.Mask) (n int) {
	for _, m := range masks {
		n += m.Count()
	}
	return n
}
