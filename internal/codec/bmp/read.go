package bmp

import (
	"bytes"
	"image"
	"io"

	"golang.org/x/image/bmp"

	"sprestore/internal/codec/frame"
	"sprestore/internal/codec/picture"
)

// Read returns the image of a BMP file.
func Read(in *frame.Input, limit frame.Limit) (*frame.Frame, error) {
	h, err := readHeader(in, limit)
	if err != nil {
		return nil, name.Reading("the header", err)
	}
	f := &frame.Frame{Metadata: frame.Metadata{Resolution: h.resolution}}
	if h.hasProfile {
		f.NoteNative("ICC profile")
	}
	return f, name.Reading("the pixels", readPixels(in, h, f))
}

func readPixels(in *frame.Input, h *header, f *frame.Frame) (err error) {
	var m image.Image
	if h.compression == runs8 || h.compression == runs4 {
		m, err = readRuns(in, h)
	} else if err = in.Expect(name, int64(h.rowBytes())*int64(h.height)); err != nil {
		return err
	} else if h.depth == 16 || h.depth == 32 {
		f.Image, err = readFields(in, h)
		return err
	} else if m, err = bmp.Decode(io.MultiReader(bytes.NewReader(h.plain()), in)); err != nil && err != io.EOF && err != io.ErrUnexpectedEOF {
		err = name.Malformed("%v", err)
	}
	if err != nil {
		return err
	}
	return picture.Fill(f, name, m, picture.FullRange)
}
