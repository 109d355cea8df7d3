package bmp

import (
	"encoding/binary"
	"io"
	"math/bits"

	"sprestore/internal/codec/frame"
	"sprestore/internal/raster"
)

// readFields reads pixels of 16 or 32 bits, and stretches their fields to 8 bits or 16.
func readFields(in *frame.Input, h *header) (*raster.Image, error) {
	full, extra := uint64(255), min(1, int(h.masks[3]))
	for _, mask := range h.masks[:3+extra] {
		field := mask >> bits.TrailingZeros32(mask)
		if field == 0 || field&(field+1) != 0 || field > 65535 {
			return nil, name.Malformed("a colour mask of %#x", mask)
		}
		if field > 255 {
			full = 65535
		}
	}
	m := frame.NewImage(h.width, h.height, 3, extra, raster.Unsigned, int(full))
	// Every pixel is read as four bytes, of which the masks ignore any spare.
	row, values := make([]byte, h.rowBytes()+2), make([]uint16, h.width)
	for i := range h.height {
		if _, err := io.ReadFull(in, row[:h.rowBytes()]); err != nil {
			return nil, err
		}
		for c, plane := range frame.Channels(m) {
			mask, shift := h.masks[c]&(1<<h.depth-1), bits.TrailingZeros32(h.masks[c])
			scale := full << 32 / uint64(h.masks[c]>>shift)
			for x := range values {
				v := binary.LittleEndian.Uint32(row[x*h.depth/8:]) & mask >> shift
				values[x] = uint16((uint64(v)*scale + 1<<31) >> 32)
			}
			frame.SetInts(plane, h.row(i), values)
		}
	}
	// Many writers leave the fourth byte at zero and mean nothing by it.
	if extra == 1 && frame.Largest(m.Extra[0]) == 0 {
		m.Extra = nil
	}
	return m, nil
}
