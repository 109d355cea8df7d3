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
	end := in.Offset() + h.rest
	if err := readPixels(in, h, f, limit); err != nil {
		return nil, name.Reading("the pixels", err)
	}
	// Another image may follow this one's padding or profile, or come sooner than its header says.
	if end <= in.Offset() || in.HasPrefix(Magic) {
		return f, nil
	}
	if _, err := io.CopyN(io.Discard, in, end-in.Offset()); err != nil && err != io.EOF {
		return nil, err
	}
	return f, nil
}

func readPixels(in *frame.Input, h *header, f *frame.Frame, limit frame.Limit) (err error) {
	read := readRuns
	if h.compression != runs8 && h.compression != runs4 {
		if err := in.Expect(name, int64(h.rowBytes())*int64(h.height)); err != nil {
			return err
		}
		read = readPlain
	}
	if err := limit.Admit(frame.Size{Width: h.width, Height: h.height, Channels: max(3, h.depth/8), SampleBytes: 1}.Copies(2)); err != nil {
		return err
	}
	if h.depth == 16 || h.depth == 32 {
		f.Image, err = readFields(in, h)
		return err
	}
	m, err := read(in, h)
	if err != nil {
		return err
	}
	return picture.Fill(f, name, m, picture.Direct)
}

func readPlain(in *frame.Input, h *header) (image.Image, error) {
	m, err := bmp.Decode(io.MultiReader(bytes.NewReader(h.plain()), in))
	if err != nil && err != io.EOF && err != io.ErrUnexpectedEOF {
		return nil, name.Malformed("%v", err)
	}
	return m, err
}
