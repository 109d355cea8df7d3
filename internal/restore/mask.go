package restore

import (
	"fmt"

	"sprestore/internal/noise"
	"sprestore/internal/raster"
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
	mask, zero := raster.NewMask(p.Size()), float32(0)
	if kind == raster.Signed {
		zero = raster.SignedBias
	}
	mask.Fill()
	mask.Remove(equal(p, zero))
	return mask
}

// equal flags the samples that have a value, which the plane must be able to hold.
func equal(p raster.Plane, value float32) *raster.Mask {
	switch g := p.(type) {
	case *raster.Grid[uint8]:
		return noise.Equal(g, uint8(value))
	case *raster.Grid[uint16]:
		return noise.Equal(g, uint16(value))
	}
	return noise.Equal(p.(*raster.Grid[float32]), value)
}

func density(m *raster.Mask) float64 {
	return float64(m.Count()) / (float64(m.Width) * float64(m.Height))
}

// hopeless is the density above which a result is mostly guesswork.
const hopeless = 0.97

// dropHopeless warns when almost nothing is left to restore from, and unflags a plane in which nothing is.
func dropHopeless(masks []*raster.Mask) (warnings []string) {
	worst := 0.0
	for _, m := range masks {
		d := density(m)
		if worst = max(worst, d); d == 1 {
			clear(m.Bits)
		}
	}
	switch {
	case worst == 1:
		return []string{"a channel has no clean sample to restore from, so it is left as it was"}
	case worst > hopeless:
		return []string{fmt.Sprintf("only %.2g%% of a channel is clean, so the result is mostly guesswork", 100*(1-worst))}
	}
	return nil
}
