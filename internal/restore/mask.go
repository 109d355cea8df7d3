package restore

import (
	"fmt"

	"sprestore/internal/raster"
	"sprestore/internal/tile"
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
	if kind == raster.Signed {
		return where(p, raster.SignedBias, false)
	}
	return where(p, 0, false)
}

// maskRows is how many rows of a mask one goroutine takes at a time.
const maskRows = 64

// where flags the samples that equal a value, or those that do not.
func where(p raster.Plane, value float32, equal bool) *raster.Mask {
	mask := raster.NewMask(p.Size())
	tile.Rows(mask.Height, maskRows, func(_, y0, y1 int) {
		row := make([]float32, mask.Width)
		for y := y0; y < y1; y++ {
			p.Floats(row, 0, y)
			words := mask.Row(y)
			for x, v := range row {
				var bit uint64
				if (v == value) == equal {
					bit = 1
				}
				words[x>>6] |= bit << (x & 63)
			}
		}
	})
	return mask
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
