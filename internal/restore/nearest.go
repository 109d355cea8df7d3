package restore

import (
	"image"
	"slices"

	"sprestore/internal/functional/nearest"
	"sprestore/internal/raster"
)

// inAny flags in every plane the pixels that any of the masks flags.
func inAny(masks []*raster.Mask) []*raster.Mask {
	for _, m := range masks {
		masks[0].Add(m)
	}
	for i := range masks {
		masks[i] = masks[0].Clone()
	}
	return masks
}

// inAll flags in every plane the pixels that all the masks flag.
func inAll(masks []*raster.Mask) []*raster.Mask {
	invert := func(masks []*raster.Mask) []*raster.Mask {
		for i, m := range masks {
			masks[i] = m.Invert()
		}
		return masks
	}
	return invert(inAny(invert(masks)))
}

// fillNearest is solve for the model that minimises nothing. Channels with the same gaps are filled
// together, so that no colour is invented.
func (j *job) fillNearest() {
	whole := image.Rect(0, 0, j.out.Width, j.out.Height)
	for left := slices.Concat(j.groups...); len(left) > 0; {
		first := left[0]
		var (
			planes   []raster.Plane
			together []channel
		)
		left = slices.DeleteFunc(left, func(c channel) bool {
			same := slices.Equal(c.noisy.Bits, first.noisy.Bits)
			if same {
				c.source.Copy(c.out, whole)
				planes, together = append(planes, c.out), append(together, c)
			}
			return same
		})
		gaps := first.noisy.Clone()
		if first.void != nil {
			gaps.Add(first.void.mask)
		}
		nearest.Fill(planes, gaps)
		for _, c := range together {
			if c.void != nil {
				c.void.paint(c.out, whole)
			}
		}
	}
}
