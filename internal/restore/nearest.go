package restore

import (
	"image"
	"slices"

	"sprestore/internal/functional/nearest"
	"sprestore/internal/raster"
)

// combined returns, for every plane, the pixels that the masks flag once join has made them one. It spoils the first.
func combined(masks []*raster.Mask, join func(m, other *raster.Mask)) (each []*raster.Mask) {
	for _, m := range masks {
		join(masks[0], m)
	}
	for range masks {
		each = append(each, masks[0].Clone())
	}
	return each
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
		gaps, hidden := first.noisy.Clone(), sharedNoData(together)
		if hidden != nil {
			gaps.Add(hidden)
		}
		nearest.Fill(planes, gaps)
		for i := 0; hidden != nil && i < len(together); i++ {
			v := *together[i].absent
			v.mask = hidden
			v.paint(planes[i], whole)
		}
	}
}

// sharedNoData flags the pixels that lie in every channel's no-data mask, or is nil. Pure green is a colour, even if 0 means no data.
func sharedNoData(channels []channel) *raster.Mask {
	if slices.ContainsFunc(channels, func(c channel) bool { return c.absent == nil }) {
		return nil
	}
	shared := channels[0].absent.mask.Clone()
	for _, c := range channels[1:] {
		shared.Intersect(c.absent.mask)
	}
	return shared
}
