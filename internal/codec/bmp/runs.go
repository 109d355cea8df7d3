package bmp

import (
	"bytes"
	"io"

	"sprestore/internal/codec/frame"
	"sprestore/internal/raster"
)

// What follows a count of zero. Anything higher is the length of a literal.
const (
	endOfRow = iota
	endOfImage
	jump
)

// readRuns reads run-length coded indices. Pixels that the runs skip get the first colour.
func readRuns(in *frame.Input, h *header) (*raster.Grid[uint8], error) {
	pixels := int64(h.width) * int64(h.height)
	size := 4*pixels + 4*int64(h.height) + 2
	if h.rest > 0 {
		size = min(size, h.rest)
	}
	data, err := io.ReadAll(io.LimitReader(in, size))
	if err != nil {
		return nil, err
	}
	if err := frame.CheckRatio(name, pixels, int64(len(data))); err != nil {
		return nil, err
	}
	// The first pass finds any fault before memory is set aside.
	rest, err := walkRuns(data, h, func(x, y, n int, packed []byte) {})
	if err != nil {
		return nil, err
	}
	in.Unread(bytes.TrimPrefix(rest, []byte{0, endOfImage}))
	index := raster.NewGrid[uint8](h.width, h.height)
	walkRuns(data, h, func(x, y, n int, packed []byte) {
		for i := range min(n, h.width-x) { // some writers fill the row's padding too
			bit := i * h.depth % (8 * len(packed))
			index.Row(h.row(y))[x+i] = packed[bit/8] << (bit % 8) >> (8 - h.depth)
		}
	})
	return index, nil
}

// walkRuns gives set each run of n pixels, whose indices are those in packed, over and over.
// It returns what follows the last row.
func walkRuns(data []byte, h *header, set func(x, y, n int, packed []byte)) (rest []byte, err error) {
	for x, y := 0, 0; y < h.height; {
		if len(data) < 2 {
			return nil, io.EOF
		}
		n, code, size := int(data[0]), int(data[1]), 2
		switch {
		case n > 0:
			set(x, y, n, data[1:2])
		case code == endOfRow:
			x, y = 0, y+1
		case code == endOfImage:
			return data[size:], nil
		case code == jump:
			if size = 4; len(data) < size {
				return nil, io.EOF
			}
			x, y = x+int(data[2]), y+int(data[3])
		default:
			if n, size = code, 2+(code*h.depth+15)/16*2; len(data) < size {
				return nil, io.EOF
			}
			set(x, y, n, data[2:size])
		}
		if x, data = x+n, data[size:]; x > h.rowBytes()*8/h.depth {
			return nil, name.Malformed("a run passes the end of row %d", y)
		}
	}
	return data, nil
}
