// Package exif reads and writes the one EXIF field that changes how an image is shown.
package exif

import "encoding/binary"

const (
	orientationTag = 274
	shortType      = 3
	entryBytes     = 12
)

// Orientation returns the orientation, 1 to 8, that an EXIF block gives, or 0.
func Orientation(block []byte) int {
	if len(block) < 8 {
		return 0
	}
	var order binary.ByteOrder = binary.BigEndian
	if block[0] == 'I' {
		order = binary.LittleEndian
	}
	start := int64(order.Uint32(block[4:]))
	if start+2 > int64(len(block)) {
		return 0
	}
	entries := block[start+2:]
	for n := order.Uint16(block[start:]); n > 0 && len(entries) >= entryBytes; n, entries = n-1, entries[entryBytes:] {
		if order.Uint16(entries) == orientationTag && order.Uint16(entries[2:]) == shortType {
			if v := order.Uint16(entries[8:]); v <= 8 {
				return int(v)
			}
		}
	}
	return 0
}

// WithOrientation returns an EXIF block that holds only an orientation.
func WithOrientation(orientation int) []byte {
	block := []byte("MM\x00*\x00\x00\x00\x08")
	// One entry, of one value padded to four bytes, and no further directory.
	for _, v := range []uint16{1, orientationTag, shortType, 0, 1, uint16(orientation), 0, 0, 0} {
		block = binary.BigEndian.AppendUint16(block, v)
	}
	return block
}
