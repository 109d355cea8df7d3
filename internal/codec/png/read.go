package png

import (
	"io"

	"sprestore/internal/codec/frame"
	"sprestore/internal/codec/zlib"
	"sprestore/internal/raster"
)

// Read returns the image of a PNG file, and reads nothing past it.
func Read(in *frame.Input, limit frame.Limit) (*frame.Frame, error) {
	f := &frame.Frame{}
	r := chunkReader{in: in, limit: limit, frame: f}
	if err := r.readAll(); err != nil {
		return nil, err
	}
	source := r.file
	f.Native = &source
	if err := source.readMetadata(f); err != nil {
		return nil, err
	}
	stored, err := readImage(source.header, r.stream, f)
	if err != nil {
		return nil, err
	}
	return f, source.expand(stored, f)
}

// readImage returns the samples as they are stored: indices, or numbers of the header's depth.
func readImage(h header, stream []byte, f *frame.Frame) (*raster.Image, error) {
	size := h.filteredBytes()
	switch {
	case len(stream) == 0:
		return nil, name.Malformed("there is no image data")
	case size/zlib.MaxRatio > int64(len(stream)):
		return nil, name.TooShort(int64(h.width), int64(h.height), int64(len(stream)))
	case frame.Suspect(size*int64(max(1, 8/h.depth)), int64(len(stream))):
		err := inflate(stream, f, func(r io.Reader) error {
			_, err := io.CopyN(io.Discard, r, size)
			return err
		})
		if err != nil {
			return nil, err
		}
	}
	m := frame.NewImage(h.width, h.height, h.planes(), h.extra(), raster.Unsigned, 1<<h.depth-1)
	return m, inflate(stream, f, func(r io.Reader) error {
		channels := frame.Channels(m)
		if !h.interlaced {
			return readRows(r, h, channels)
		}
		for _, p := range h.passes() {
			own := p.newPlanes(h)
			if err := readRows(r, h, own); err != nil {
				return err
			}
			p.move(own, channels, scatter)
		}
		return nil
	})
}

// inflate lets read take the image from the stream, and then checks the stream's end.
func inflate(stream []byte, f *frame.Frame, read func(io.Reader) error) error {
	const slack = 64 << 10 // some writers leave a spare row
	r := new(zlib.Reader)
	r.Reset(stream)
	err := read(r)
	var excess int64
	if err == nil {
		excess, err = r.Finish(slack)
	}
	switch {
	case err == io.EOF || err == io.ErrUnexpectedEOF:
		return name.Truncated("the image data ends early")
	case err != nil:
		return name.Malformed("bad image data: %v", err)
	case excess > 0:
		f.Warn("%d bytes of image data past the last row were dropped", excess)
	}
	return nil
}
