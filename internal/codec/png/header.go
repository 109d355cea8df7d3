// Package png reads and writes PNG of every colour type and depth, keeping the ancillary chunks.
package png

import (
	"encoding/binary"
	"slices"

	"sprestore/internal/codec/frame"
)

const name frame.Name = "PNG"

// Signature starts a PNG.
const Signature = "\x89PNG\r\n\x1a\n"

// colourType is a sum of these flags.
type colourType uint8

const (
	usesPalette colourType = 1 << iota
	usesColour
	usesAlpha

	grey    colourType = 0
	indexed            = usesPalette | usesColour
)

// header is the IHDR chunk.
type header struct {
	width, height int
	depth         int
	colour        colourType
	interlaced    bool
}

func parseHeader(data []byte, limit frame.Limit) (header, error) {
	if len(data) != 13 {
		return header{}, name.Malformed("the IHDR chunk has %d bytes, not 13", len(data))
	}
	width, height := int64(binary.BigEndian.Uint32(data)), int64(binary.BigEndian.Uint32(data[4:]))
	h := header{int(width), int(height), int(data[8]), colourType(data[9]), data[12] == 1}
	var depths []int
	switch h.colour {
	case grey:
		depths = []int{1, 2, 4, 8, 16}
	case indexed:
		depths = []int{1, 2, 4, 8}
	case usesColour, usesAlpha, usesColour | usesAlpha:
		depths = []int{8, 16}
	}
	if !slices.Contains(depths, h.depth) {
		return h, name.Malformed("there is no colour type %d with a depth of %d", h.colour, h.depth)
	}
	if data[10] != 0 || data[11] != 0 || data[12] > 1 {
		return h, name.Malformed("unknown compression, filter or interlace method")
	}
	return h, limit.Check(name, width, height, int64(h.planes()+h.extra()))
}

func (h header) bytes() []byte {
	b := binary.BigEndian.AppendUint32(nil, uint32(h.width))
	b = binary.BigEndian.AppendUint32(b, uint32(h.height))
	b = append(b, byte(h.depth), byte(h.colour), 0, 0, 0)
	if h.interlaced {
		b[12] = 1
	}
	return b
}

// planes is the number of stored channels other than alpha.
func (h header) planes() int {
	if h.colour&indexed == usesColour {
		return 3
	}
	return 1
}

func (h header) extra() int             { return int(h.colour / usesAlpha) }
func (h header) packing() frame.Packing { return frame.Packing{Bits: h.depth} }

// rowBytes is the length of a row of the given width, without its filter byte.
func (h header) rowBytes(width int) int { return h.packing().Bytes(width * (h.planes() + h.extra())) }

// pixelBytes is how far back the filters look.
func (h header) pixelBytes() int { return h.rowBytes(1) }
