package restore

import (
	"image"
	"slices"

	"sprestore/internal/functional/nearest"
	"sprestore/internal/raster"
)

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
