package jpeg

import (
	"bytes"
	"encoding/binary"
	"errors"
	"image"
	"image/jpeg"
	"io"
	"sync"

	"sprestore/internal/codec/frame"
	"sprestore/internal/codec/picture"
)

// decode sets the frame's image.
func (r *segmentReader) decode(colour picture.Colour) error {
	// The library takes the colour from Adobe's segment, whose last byte is 1 for YCbCr.
	adobe := []byte("Adobe\x00\x64\x00\x00\x00\x00\x00")
	if colour != picture.Direct {
		adobe[len(adobe)-1] = 1
	}
	// Motion JPEG leaves out the Huffman tables. A file's own replace these.
	segments := []segment{{marker: adobeMarker, body: adobe}, {marker: huffman, body: standardTables()}}
	for _, s := range r.segments {
		if s.marker < application {
			segments = append(segments, r.resolve(s))
		}
	}
	if !r.suitsLibrary(segments, colour) {
		return r.decodeApart(segments, colour)
	}
	m, err := decodeSegments(segments)
	if err != nil {
		return err
	}
	return picture.Fill(r.frame, name, m, colour)
}

// colour returns what the components of a file are.
func (r *segmentReader) colour() (picture.Colour, error) {
	switch c := r.components; {
	case len(c) == 2:
		return 0, name.Unsupported("2 components")
	case len(c) == 4 && r.transform == nil:
		return 0, name.Unsupported("4 components without Adobe's segment, which says what they are")
	case len(c) == 3 && r.jfif:
	case len(c) < 3, r.namedRGB(), r.transform != nil && *r.transform == 0:
		return picture.Direct, nil
	}
	return picture.FullYCbCr, nil
}

func (r *segmentReader) namedRGB() bool {
	c := r.components
	return len(c) == 3 && c[0].id == 'R' && c[1].id == 'G' && c[2].id == 'B'
}

// segment is a marker's body and, for a scan, the coded samples after it.
type segment struct {
	marker      byte
	body, coded []byte
}

func decodeSegments(segments []segment) (image.Image, error) {
	parts := []io.Reader{bytes.NewReader([]byte{0xff, imageStart})}
	for _, s := range segments {
		head := binary.BigEndian.AppendUint16([]byte{0xff, s.marker}, uint16(len(s.body)+2))
		parts = append(parts, bytes.NewReader(append(head, s.body...)), bytes.NewReader(s.coded))
	}
	m, err := jpeg.Decode(io.MultiReader(append(parts, bytes.NewReader([]byte{0xff, imageEnd}))...))
	if feature, ok := errors.AsType[jpeg.UnsupportedError](err); ok {
		return nil, name.Unsupported("%s", string(feature))
	} else if cause, ok := errors.AsType[jpeg.FormatError](err); ok {
		return nil, name.Malformed("%s", string(cause))
	}
	return m, name.Reading("the middle of the image", err)
}

// standardTables returns the Huffman tables of annex K of ITU-T T.81, which Go's encoder writes.
var standardTables = sync.OnceValue(func() []byte {
	var file bytes.Buffer
	jpeg.Encode(&file, image.NewRGBA(image.Rect(0, 0, 1, 1)), nil)
	r := newSegmentReader(frame.InputOf(file.Bytes()), frame.NoLimit)
	r.readAll()
	var tables []byte
	for _, s := range r.segments {
		if s.marker == huffman {
			tables = append(tables, r.resolve(s).body...)
		}
	}
	return tables
})
