// Package bmp reads BMP. golang.org/x/image/bmp cannot serve: it refuses the run lengths and bit
// fields that ImageMagick and GIMP write, and OS/2's header.
package bmp

import (
	"encoding/binary"
	"slices"

	"sprestore/internal/codec/frame"
)

const (
	name frame.Name = "BMP"
	// Magic starts a BMP.
	Magic = "BM"

	fileHeaderBytes = 14
	// The lengths of OS/2's info header, of the usual one, and of the one that can point to a profile.
	coreBytes, infoBytes, profileBytes = 12, 40, 124
)

// Values of the compression field.
const (
	plainRows = iota
	runs8
	runs4
	bitFields
	embeddedJPEG
	embeddedPNG
	alphaBitFields
)

type header struct {
	width, height int
	topDown       bool
	depth         int
	compression   uint32
	// masks pick red, green, blue and alpha from a pixel of 16 or 32 bits.
	masks      [4]uint32
	palette    []frame.Colour
	resolution frame.Resolution
	hasProfile bool
	// rest is the length of the pixels and what follows them, if the writer took the trouble.
	rest int64
}

func (h *header) hasRuns() bool { return h.compression == runs8 || h.compression == runs4 }

func (h *header) rowBytes() int { return (h.width*h.depth + 31) / 32 * 4 }

// readHeader reads up to the first pixel.
func readHeader(in *frame.Input, limit frame.Limit) (*header, error) {
	const mostBytes = 1 << 20
	b, err := in.Append(nil, fileHeaderBytes+coreBytes)
	if err != nil {
		return nil, err
	}
	pixelsAt, size := int64(binary.LittleEndian.Uint32(b[10:])), int64(binary.LittleEndian.Uint32(b[14:]))
	switch {
	case size != coreBytes && size < infoBytes:
		return nil, name.Unsupported("an info header of %d bytes", size)
	case pixelsAt < fileHeaderBytes+size || pixelsAt > mostBytes:
		return nil, name.Malformed("the pixels are said to start at byte %d", pixelsAt)
	}
	if b, err = in.Append(b, int(pixelsAt)-len(b)); err != nil {
		return nil, err
	}
	h, info := &header{rest: int64(binary.LittleEndian.Uint32(b[2:])) - pixelsAt}, b[fileHeaderBytes:]
	if size == coreBytes {
		half := func(at int) int { return int(binary.LittleEndian.Uint16(info[at:])) }
		h.width, h.height, h.depth = half(4), half(6), half(10)
		h.readPalette(info[size:], 3)
	} else if err := h.parseInfo(info, int(size)); err != nil {
		return nil, err
	}
	if !slices.Contains([]int{1, 2, 4, 8, 16, 24, 32}, h.depth) {
		return nil, name.Unsupported("%d bits a pixel", h.depth)
	}
	if h.depth <= 8 && h.palette == nil {
		return nil, name.Malformed("the palette is missing")
	}
	return h, limit.Check(name, int64(h.width), int64(h.height), 1)
}

// parseInfo reads an info header of the given size, and what follows it.
func (h *header) parseInfo(info []byte, size int) error {
	word := func(at int) uint32 { return binary.LittleEndian.Uint32(info[at:]) }
	h.width, h.height = int(int32(word(4))), int(int32(word(8)))
	if h.height < 0 {
		h.height, h.topDown = -h.height, true
	}
	h.depth, h.compression = int(word(12)>>16), word(16)
	h.resolution = frame.Resolution{X: float64(word(24)), Y: float64(word(28))}
	h.hasProfile = size >= profileBytes && word(116) > 0
	h.readPalette(info[size:], 4)
	if used := word(32); used > 0 && used < uint32(len(h.palette)) {
		h.palette = h.palette[:used]
	}
	switch c := h.compression; {
	case c == plainRows && h.depth == 16:
		h.masks = [4]uint32{0x7c00, 0x3e0, 0x1f}
	case c == plainRows && h.depth == 32 && size == infoBytes:
		h.masks = [4]uint32{0xff0000, 0xff00, 0xff}
	case c == plainRows && h.depth == 32:
		h.masks = [4]uint32{0xff0000, 0xff00, 0xff, 0xff000000}
	case c == plainRows, c == runs8 && h.depth == 8, c == runs4 && h.depth == 4:
	case (c == bitFields || c == alphaBitFields) && (h.depth == 16 || h.depth == 32):
		count := 3
		if c == alphaBitFields || size >= infoBytes+16 {
			count = 4
		}
		if len(info) < infoBytes+4*count {
			return name.Malformed("the colour masks are missing")
		}
		for i := range count {
			h.masks[i] = word(infoBytes + 4*i)
		}
	case c == embeddedJPEG || c == embeddedPNG:
		return name.Unsupported("an embedded JPEG or PNG")
	default:
		return name.Unsupported("compression %d at %d bits a pixel", c, h.depth)
	}
	return nil
}

func (h *header) readPalette(table []byte, entryBytes int) {
	for ; h.depth <= 8 && len(h.palette) < 1<<h.depth && len(table) >= entryBytes; table = table[entryBytes:] {
		h.palette = append(h.palette, frame.Colour{uint16(table[2]), uint16(table[1]), uint16(table[0]), 255})
	}
}

// row returns the image's row that is stored in the given place.
func (h *header) row(i int) int {
	if h.topDown {
		return i
	}
	return h.height - 1 - i
}
