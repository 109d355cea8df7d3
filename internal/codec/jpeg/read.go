// Package jpeg reads JPEG through image/jpeg, and adds its metadata, limits and attached pictures,
// and the kinds of file that the library stumbles over.
package jpeg

import (
	"sprestore/internal/codec/frame"
	"sprestore/internal/codec/picture"
	"sprestore/internal/raster"
)

const (
	name frame.Name = "JPEG"
	// Magic starts a JPEG.
	Magic = "\xff\xd8\xff"
)

// Decoder reads the JPEGs of a file or stream.
type Decoder struct {
	in    *frame.Input
	limit frame.Limit
	// attached tells which pictures belong to the last image. It is nil if none do.
	attached *attachments
}

// NewDecoder returns a decoder of in.
func NewDecoder(in *frame.Input, limit frame.Limit) *Decoder { return &Decoder{in: in, limit: limit} }

// Read returns the image that the input is at.
func (d *Decoder) Read() (*frame.Frame, error) {
	r := newSegmentReader(d.in, d.limit)
	if err := r.readAll(); err != nil {
		return nil, err
	}
	r.finish()
	colour, err := r.colour()
	if err != nil {
		return nil, err
	}
	if d.attached = r.attached; d.attached != nil {
		d.attached.width, d.attached.height = r.width, r.height
	}
	return r.frame, r.decode(colour)
}

// Chunk is a strip or tile of a TIFF, whose tags say what the JPEG's own segments would.
type Chunk struct {
	// Tables is a JPEG without an image, whose tables serve every chunk. It may be empty.
	Tables []byte
	// YCbCr is true if three components are luma and chroma, not the channels themselves.
	YCbCr bool
	// Width and Height are the most that a chunk can have.
	Width, Height int
}

// Decode returns the channels of a chunk.
func (c Chunk) Decode(data []byte) ([]raster.Plane, error) {
	if len(c.Tables) > 4 && len(data) > 2 {
		data = append(c.Tables[:len(c.Tables)-2:len(c.Tables)-2], data[2:]...) // without the end of one and the start of the other
	}
	r := newSegmentReader(frame.InputOf(data), frame.NoLimit)
	if err := r.readAll(); err != nil {
		return nil, err
	}
	const widestBlock = 32 // some writers round a strip up to whole blocks
	if r.width > c.Width+widestBlock || r.height > c.Height+widestBlock {
		return nil, name.Malformed("%dx%d pixels, for a strip or tile of %dx%d", r.width, r.height, c.Width, c.Height)
	}
	colour := picture.Direct
	if c.YCbCr && len(r.components) == 3 {
		colour = picture.FullYCbCr
	}
	if err := r.decode(colour); err != nil {
		return nil, err
	}
	if r.frame.CMYK { // only Adobe's own files are inverted
		for _, p := range r.frame.Image.Planes {
			frame.Flip(p, 255)
		}
	}
	return r.frame.Image.Planes, nil
}
