// Package exif reads the few fields of EXIF that say how an image is shown, and the index of a
// multi-picture JPEG, which is built in the same way.
package exif

import (
	"bytes"
	"encoding/binary"

	"sprestore/internal/codec/frame"
)

const (
	orientationTag = 274
	xResolutionTag = 282
	yResolutionTag = 283
	unitTag        = 296
	picturesTag    = 0xb002

	shortType    = 3
	rationalType = 5
	opaqueType   = 7
	entryBytes   = 12
)

// block is a TIFF structure, of which only the first directory is read.
type block []byte

func (b block) order() binary.ByteOrder {
	if b[0] == 'I' {
		return binary.LittleEndian
	}
	return binary.BigEndian
}

// values returns the bytes of a tag's values, which are of the given type and size, or nil.
func (b block) values(tag, kind uint16, size int64) []byte {
	if len(b) < 8 {
		return nil
	}
	order := b.order()
	start := int64(order.Uint32(b[4:]))
	if start+2 > int64(len(b)) {
		return nil
	}
	entries := b[start+2:]
	for n := order.Uint16(b[start:]); n > 0 && len(entries) >= entryBytes; n, entries = n-1, entries[entryBytes:] {
		length, at := size*int64(order.Uint32(entries[4:])), int64(order.Uint32(entries[8:]))
		switch {
		case order.Uint16(entries) != tag || order.Uint16(entries[2:]) != kind || length == 0:
		case length <= 4:
			return entries[8:][:length]
		case at+length <= int64(len(b)):
			return b[at:][:length]
		}
	}
	return nil
}

func (b block) short(tag uint16) int {
	if v := b.values(tag, shortType, 2); v != nil {
		return int(b.order().Uint16(v))
	}
	return 0
}

func (b block) rational(tag uint16) float64 {
	if v := b.values(tag, rationalType, 8); v != nil {
		return float64(b.order().Uint32(v)) / float64(b.order().Uint32(v[4:]))
	}
	return 0
}

// Unlabelled returns a chunk of EXIF without JPEG's label, which some writers copy into PNG and WebP.
func Unlabelled(chunk []byte) []byte { return bytes.TrimPrefix(chunk, []byte("Exif\x00\x00")) }

// Apply sets the orientation from m's EXIF, and the resolution too unless m has an absolute one.
func Apply(m *frame.Metadata) {
	b := block(m.EXIF)
	if v := b.short(orientationTag); v <= 8 {
		m.Orientation = v
	}
	r := frame.TIFFResolution(b.rational(xResolutionTag), b.rational(yResolutionTag), b.short(unitTag))
	if r.Known() && (!m.Resolution.Known() || m.Resolution.Relative && !r.Relative) {
		m.Resolution = r
	}
}

// Pictures returns the length of each image that an MPF block (CIPA DC-007) lists, or nil.
// Only a file's first image has such an index.
func Pictures(mpf []byte) (lengths []int) {
	b := block(mpf)
	for v := b.values(picturesTag, opaqueType, 1); len(v) >= 16; v = v[16:] {
		lengths = append(lengths, int(b.order().Uint32(v[4:])))
	}
	return lengths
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
