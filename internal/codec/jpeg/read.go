// Package jpeg reads JPEG through image/jpeg, and adds its metadata, limits and streams.
package jpeg

import (
	"bytes"
	"errors"
	"image/jpeg"
	"io"

	"sprestore/internal/codec/frame"
	"sprestore/internal/codec/picture"
)

const (
	name frame.Name = "JPEG"
	// Magic starts a JPEG.
	Magic = "\xff\xd8\xff"
)

// Decoder reads a JPEG, or several that follow one another in a stream.
type Decoder struct {
	in    *frame.Input
	limit frame.Limit
	// ended is true once what follows is known to belong to the last image.
	ended bool
}

// NewDecoder returns a decoder of in.
func NewDecoder(in *frame.Input, limit frame.Limit) *Decoder { return &Decoder{in: in, limit: limit} }

// Next returns the next image, or io.EOF.
func (d *Decoder) Next() (*frame.Frame, error) {
	if d.ended || !d.in.HasPrefix(Magic) {
		return nil, io.EOF
	}
	f := new(frame.Frame)
	r := segmentReader{in: d.in, limit: d.limit, metadata: metadata{frame: f}}
	if err := r.readAll(); err != nil {
		return nil, name.Reading("the middle of the image", err)
	}
	size := frame.Size{Width: int(r.width), Height: int(r.height), Channels: r.channels, SampleBytes: 1}.Copies(2)
	if r.progressive {
		size = size.Copies(4) // every coefficient is kept, in 32 bits
	}
	if err := d.limit.Admit(size); err != nil {
		return nil, err
	}
	r.joinProfile()
	m, err := jpeg.Decode(bytes.NewReader(r.data))
	if feature, ok := errors.AsType[jpeg.UnsupportedError](err); ok {
		return nil, name.Unsupported("%s", string(feature))
	} else if cause, ok := errors.AsType[jpeg.FormatError](err); ok {
		return nil, name.Malformed("%s", string(cause))
	} else if err != nil {
		return nil, name.Reading("the middle of the image", err)
	}
	d.ended = r.attachments
	if left, _ := d.in.Left(); left > 0 && !d.ended {
		if f.More = d.in.HasPrefix(Magic); !f.More {
			f.NoteNative("data after the image")
		}
	}
	return f, picture.Fill(f, name, m, picture.FullRange)
}
