package bmp

import (
	"io"

	"sprestore/internal/codec/frame"
	"sprestore/internal/raster"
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
	if !h.hasRuns() {
		if err := in.Expect(name, int64(h.rowBytes())*int64(h.height)); err != nil {
			return err
		}
	}
	if err := limit.Admit(frame.Size{Width: h.width, Height: h.height, Channels: max(3, h.depth/8), SampleBytes: 1}.Copies(2)); err != nil {
		return err
	}
	switch h.depth {
	case 16, 32:
		f.Image, err = readFields(in, h)
		return err
	case 24:
		f.Image = raster.New(h.width, h.height, 3, raster.Unsigned, 255)
		return readRows(in, h, f.Image.Planes[2], f.Image.Planes[1], f.Image.Planes[0])
	}
	palette := &frame.Palette{Colours: h.palette, Max: 255}
	if h.hasRuns() {
		palette.Index, err = readRuns(in, h)
	} else {
		palette.Index = raster.NewGrid[uint8](h.width, h.height)
		err = readRows(in, h, palette.Index)
	}
	if err != nil {
		return err
	}
	if palette.Channels() > 1 { // a palette is BMP's only way to be grey
		f.Palette = palette
	}
	f.Image, err = palette.Expand(name)
	return err
}

// readRows reads uncompressed pixels whose channels are of equal depth.
func readRows(in *frame.Input, h *header, channels ...raster.Plane) error {
	row := make([]byte, h.rowBytes())
	for i := range h.height {
		if _, err := io.ReadFull(in, row); err != nil {
			return err
		}
		frame.Packing{Bits: h.depth / len(channels)}.Unpack(channels, 0, h.row(i), h.width, row)
	}
	return nil
}
