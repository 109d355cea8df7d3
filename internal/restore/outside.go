package restore

import (
	"image"
	"math"
	"slices"

	"sprestore/internal/raster"
	"sprestore/internal/stats"
)

// missingMasks flags the samples that have one of the values, in the file's own units.
func missingMasks(img *raster.Image, values []float64) (masks []*raster.Mask) {
	for _, named := range values {
		v, ok := stored(img, named)
		if !ok {
			continue
		}
		var at []*raster.Mask
		for _, p := range img.Planes {
			at = append(at, stats.At(p, v))
		}
		masks = raster.Union(masks, at)
	}
	return masks
}

// stored turns a value in the file's own units into a sample of img, if its type can hold that value.
func stored(img *raster.Image, v float64) (sample float32, ok bool) {
	switch img.Kind {
	case raster.Float:
		return float32(v), raster.Finite(float32(v)) == raster.Finite(v)
	case raster.Signed:
		v += raster.SignedBias
	}
	return float32(v), v == math.Trunc(v) && v >= 0 && v <= float64(img.Max)
}

// transparentMasks flags the pixels that cannot be seen. If that is all of them, the channel is merely unused.
// Where the channel is noisy, only its areas count.
func transparentMasks(img *raster.Image, noisy bool) []*raster.Mask {
	hidden := nonZero(img.Extra[0], img.Kind).Invert()
	if noisy {
		hidden = areas(hidden)
	}
	if d := hidden.Density(); d == 0 || d == 1 {
		return nil
	}
	return slices.Repeat([]*raster.Mask{hidden}, len(img.Planes))
}

// areaRadius is that of a square which impulses do not fill by chance.
const areaRadius = 2

// areas returns the flags that form areas, or join them. Scattered ones may be impulses.
func areas(m *raster.Mask) *raster.Mask {
	found := m.Erode(areaRadius)
	found.Flood(m)
	return found
}

func noDataAreas(img *raster.Image, noData *float64) (masks []*raster.Mask) {
	if noData == nil {
		return nil
	}
	for _, p := range img.Planes {
		masks = append(masks, areas(stats.At(p, float32(*noData))))
	}
	return masks
}

// crowded is the density from which a clean margin cannot be chance.
const crowded = 0.1

// margins returns the margin of each plane, or nil if none has one.
func margins(img *raster.Image, noisy []*raster.Mask) (masks []*raster.Mask) {
	for i, p := range img.Planes {
		if m := margin(p, noisy[i]); m != nil {
			for len(masks) < len(noisy) {
				masks = append(masks, raster.NewMask(img.Width, img.Height))
			}
			masks[i] = m
		}
	}
	return masks
}

// margin flags a border of one value, at least an area wide, around a scene that is crowded with noise.
// It was added afterwards, and must not bleed into the scene. Otherwise the result is nil.
func margin(p raster.Plane, noisy *raster.Mask) *raster.Mask {
	if noisy.Density() < crowded/4 {
		return nil
	}
	whole := image.Rect(0, 0, noisy.Width, noisy.Height)
	var corners [2][1]float32
	p.Floats(corners[0][:], 0, 0)
	p.Floats(corners[1][:], whole.Max.X-1, whole.Max.Y-1)
	scene, row := whole, make([]float32, noisy.Width)
	// trim moves one edge of the scene inwards while the line along it has the corner's value.
	trim := func(edge *int, step int, value float32, line func() image.Rectangle) {
		for from := *edge; ; *edge += step {
			r, plain := line(), !scene.Empty()
			for y := r.Min.Y; y < r.Max.Y && plain; y++ {
				p.Floats(row[:r.Dx()], r.Min.X, y)
				plain = !slices.ContainsFunc(row[:r.Dx()], func(v float32) bool { return v != value })
			}
			if !plain {
				if (*edge-from)*step <= 2*areaRadius {
					*edge = from
				}
				return
			}
		}
	}
	trim(&scene.Min.Y, 1, corners[0][0], func() image.Rectangle { return image.Rect(0, scene.Min.Y, whole.Max.X, scene.Min.Y+1) })
	trim(&scene.Max.Y, -1, corners[1][0], func() image.Rectangle { return image.Rect(0, scene.Max.Y-1, whole.Max.X, scene.Max.Y) })
	trim(&scene.Min.X, 1, corners[0][0], func() image.Rectangle { return image.Rect(scene.Min.X, scene.Min.Y, scene.Min.X+1, scene.Max.Y) })
	trim(&scene.Max.X, -1, corners[1][0], func() image.Rectangle { return image.Rect(scene.Max.X-1, scene.Min.Y, scene.Max.X, scene.Max.Y) })
	if scene == whole || float64(noisy.CountIn(scene)) <= crowded*float64(scene.Dx())*float64(scene.Dy()) {
		return nil
	}
	inside := raster.NewMask(noisy.Width, noisy.Height)
	for y := scene.Min.Y; y < scene.Max.Y; y++ {
		for x := scene.Min.X; x < scene.Max.X; x++ {
			inside.Set(x, y)
		}
	}
	return inside.Invert()
}
