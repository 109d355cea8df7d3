package png

import (
	"cmp"
	"io"
	"slices"

	"sprestore/internal/raster"
	"sprestore/internal/tile"
)

// batchBytes is about how much is inflated while the batch before it is unfiltered.
const batchBytes = 32 << 10

// readRows fills the channels from filtered rows. Neither inflating nor unfiltering can be shared
// out, but the two can run side by side.
func readRows(r io.Reader, h header, channels []raster.Plane) error {
	width, height := channels[0].Size()
	n := 1 + h.rowBytes(width)
	rows := min(height, tile.Count(batchBytes, n))
	u := unfilterer{header: h, channels: channels, above: make([]byte, n-1)}
	var ready, next []byte
	for y := 0; u.y < height; y += rows {
		size := max(0, min(rows, height-y)) * n
		next = slices.Grow(next[:0], size)[:size]
		var errs [2]error
		tile.Each(len(errs), func(i int) {
			if i == 0 {
				_, errs[i] = io.ReadFull(r, next)
			} else {
				errs[i] = u.take(ready)
			}
		})
		if err := cmp.Or(errs[:]...); err != nil {
			return err
		}
		ready, next = next, ready
	}
	return nil
}

type unfilterer struct {
	header
	channels []raster.Plane
	y        int
	above    []byte
}

func (u *unfilterer) take(rows []byte) error {
	width, _ := u.channels[0].Size()
	above := u.above
	for row := range slices.Chunk(rows, 1+len(above)) {
		if err := filter(row[0]).undo(row[1:], above, u.pixelBytes()); err != nil {
			return err
		}
		u.packing().Unpack(u.channels, 0, u.y, width, row[1:])
		above, u.y = row[1:], u.y+1
	}
	copy(u.above, above)
	return nil
}
