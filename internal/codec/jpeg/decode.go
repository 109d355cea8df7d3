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
)

// decode returns the pixels. If ycbcr is not nil, it overrules what the segments say about colour.
func (r *segmentReader) decode(ycbcr *bool) (image.Image, error) {
	// Motion JPEG leaves out the Huffman tables. A file's own replace these.
	segments := []segment{{marker: huffman, body: standardTables()}}
	if ycbcr != nil {
		adobe := []byte("Adobe\x00\x64\x00\x00\x00\x00\x00")
		if *ycbcr {
			adobe[len(adobe)-1] = 1
		}
		segments = append(segments, segment{marker: adobeMarker, body: adobe})
	}
	for _, s := range r.segments {
		if s.marker < application || ycbcr == nil && (s.marker == application || s.marker == adobeMarker) {
			segments = append(segments, r.resolve(s))
		}
	}
	if r.miscounted(segments) {
		return r.decodeApart(segments)
	}
	return decodeSegments(segments)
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
