package restore

import (
	"fmt"
	"slices"

	"sprestore/internal/raster"
	"sprestore/internal/scene"
)

// masksOf turns an image of the user's into a mask for each plane of img, or none if there is no such image.
func masksOf(name string, given *raster.Image, img *raster.Image) ([]*raster.Mask, error) {
	if given == nil {
		return nil, nil
	}
	if given.Width != img.Width || given.Height != img.Height {
		return nil, fmt.Errorf("the %s is %dx%d but the image is %dx%d", name, given.Width, given.Height, img.Width, img.Height)
	}
	masks := make([]*raster.Mask, len(given.Planes))
	for i, p := range given.Planes {
		masks[i] = scene.NonZero(p, given.Kind)
	}
	if len(masks) == len(img.Planes) {
		return masks, nil
	}
	// Editors often save a grey map as colour. Whenever the channels do not pair up, a pixel counts if any is set.
	for _, m := range masks[1:] {
		masks[0].Add(m)
	}
	return slices.Repeat(masks[:1], len(img.Planes)), nil
}
