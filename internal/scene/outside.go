package scene

import (
	"image"
	"math"
	"slices"

	"sprestore/internal/raster"
	"sprestore/internal/stats"
)

// Known is what a file and its user say about the samples.
type Known struct {
	// Mask flags the samples to restore, and Protected those that never change. Each is nil, or has a mask for each plane.
	Mask, Protected []*raster.Mask
	// Missing lists values, in the file's own units, that mean no reading. With WholePixels, all planes must have one.
	Missing     []float64
	WholePixels bool
	// NoData, if set, is the value of the samples that lie outside the scene, in the planes' units.
	NoData *float64
	// Transparent, if set, has what Transparency found.
	Transparent []*raster.Mask
	// Measured says that the samples are an instrument's, though they may have only 8 bits.
	Measured bool
	// Mosaic is as in Scene.
	Mosaic bool
}

// Of works out which samples are no evidence, and which are to be restored whatever is detected.
func Of(img *raster.Image, k Known) *Scene {
	missing := AtValues(img, k.Missing)
	for i := 0; k.WholePixels && i < 2*len(missing); i++ {
		missing[(i+1)%len(missing)].Intersect(missing[i%len(missing)])
	}
	s := New(img, raster.Union(k.Transparent, noDataAreas(img, k.NoData), missing))
	s.Given, s.Hidden, s.Protected, s.Measured = raster.Union(k.Mask, missing), k.Transparent, k.Protected, s.Measured || k.Measured
	s.HasMissing, s.Mosaic, s.WholePixels = raster.Count(missing) > 0, k.Mosaic, k.WholePixels
	return s
}

// NonZero flags the samples that are not 0 in the file.
func NonZero(p raster.Plane, kind raster.Kind) *raster.Mask {
	zero := float32(0)
	if kind == raster.Signed {
		zero = raster.SignedBias
	}
	return stats.At(p, zero).Invert()
}

// AtValues flags the samples that have one of the values, in the file's own units.
func AtValues(img *raster.Image, values []float64) (masks []*raster.Mask) {
	for _, named := range values {
		v, ok := Stored(img, named)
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

// Stored turns a value in the file's own units into a sample of img, if its type can hold that value.
func Stored(img *raster.Image, v float64) (sample float32, ok bool) {
	switch img.Kind {
	case raster.Float:
		return float32(v), raster.Finite(float32(v)) == raster.Finite(v)
	case raster.Signed:
		v += raster.SignedBias
	}
	return float32(v), v == math.Trunc(v) && v >= 0 && v <= float64(img.Max)
}

// Transparency flags the pixels that cannot be seen. If that is all of them, the channel is merely unused.
// Where the channel is noisy, only its areas count.
func Transparency(img *raster.Image, noisy bool) []*raster.Mask {
	hidden := NonZero(img.Extra[0], img.Kind).Invert()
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

// WithoutMargins returns the scene with the margin of each plane outside it, or nil if none has one.
func (s *Scene) WithoutMargins(noisy []*raster.Mask) *Scene {
	var masks []*raster.Mask
	img := s.Image
	for i, p := range img.Planes {
		if m := margin(p, noisy[i]); m != nil {
			for len(masks) < len(noisy) {
				masks = append(masks, raster.NewMask(img.Width, img.Height))
			}
			masks[i] = m
		}
	}
	if masks == nil {
		return nil
	}
	inner := s.Showing(img)
	inner.Outside, inner.Hidden = raster.Union(s.Outside, masks), raster.Union(s.Hidden, masks)
	return inner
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
