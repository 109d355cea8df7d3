package jpeg

import (
	"bufio"
	"image"
	"io"
	"slices"

	"sprestore/internal/codec/frame"
)

// Markers, which follow a byte of 0xff.
const (
	baseline        = 0xc0
	progressive     = 0xc2
	huffman         = 0xc4
	lastFrame       = 0xcf
	restart         = 0xd0
	imageStart      = 0xd8
	imageEnd        = 0xd9
	scanStart       = 0xda
	restartInterval = 0xdd
	application     = 0xe0
	adobeMarker     = 0xee
	jpegLS          = 0xf7
	comment         = 0xfe
)

// maxScans is several times what any encoder writes. Each scan costs a pass over the image.
const maxScans = 100

// maxSegments is enough for the most metadata, even in small pieces.
const maxSegments = 1 << 16

// segmentReader collects one JPEG, and checks it as far as can be done without decoding.
type segmentReader struct {
	metadata
	in       *frame.Input
	limit    frame.Limit
	data     []byte
	segments []extent
	// width and height are 0 until the frame header.
	width, height int
	components    []component
	// unit is the size of an MCU in blocks.
	unit        image.Point
	progressive bool
	scans       int
	// headers counts the bytes of segments; the rest are coded samples.
	headers int64
}

// extent is where a segment's body starts in the data, where it ends, and where the next segment's marker is.
type extent struct {
	marker           byte
	start, end, next int
}

func (r *segmentReader) resolve(e extent) segment {
	s := segment{marker: e.marker, body: r.data[e.start:e.end]}
	if e.marker == scanStart {
		s.coded = r.data[e.end:e.next]
	}
	return s
}

func newSegmentReader(in *frame.Input, limit frame.Limit) *segmentReader {
	return &segmentReader{in: in, limit: limit, metadata: metadata{frame: new(frame.Frame)}}
}

func (r *segmentReader) readAll() error {
	for {
		marker, err := r.nextMarker()
		if err == nil && (marker < baseline || marker >= restart && marker <= imageStart) { // these have no segment
			continue
		}
		if n := len(r.segments); n > 0 && err == nil {
			r.segments[n-1].next = len(r.data) - 2
		}
		if marker == imageEnd {
			return r.checkLength(int64(len(r.data)) - r.headers)
		} else if err == nil {
			err = r.readSegment(marker)
		}
		if err != nil {
			return name.Reading("the middle of the image", err)
		}
	}
}

// nextMarker collects the bytes up to and including a marker.
func (r *segmentReader) nextMarker() (byte, error) {
	const worstPerPixel = 32
	for afterFF := false; ; {
		if int64(len(r.data)) > frame.MaxMetadata+worstPerPixel*r.pixels() {
			return 0, name.Malformed("there is far more data than %dx%d pixels need", r.width, r.height)
		}
		if afterFF {
			marker, err := r.in.ReadByte()
			if err != nil {
				return 0, err
			}
			if r.data = append(r.data, marker); marker != 0xff {
				return marker, nil
			}
			continue
		}
		run, err := r.in.ReadSlice(0xff)
		if r.data, afterFF = append(r.data, run...), err == nil; err != nil && err != bufio.ErrBufferFull {
			return 0, err
		}
	}
}

// take collects n bytes, or as many as there are.
func (r *segmentReader) take(n int) error {
	r.data = slices.Grow(r.data, n)
	got, err := io.ReadFull(r.in, r.data[len(r.data):][:n])
	r.data = r.data[:len(r.data)+got]
	return err
}

// number returns the 16-bit number that b starts with, or as much as there is of it.
func number(b []byte) (n int) {
	for _, v := range b[:min(2, len(b))] {
		n = n<<8 | int(v)
	}
	return n
}

func (r *segmentReader) readSegment(marker byte) error {
	if err := r.take(2); err != nil {
		return err
	}
	start := len(r.data)
	size := number(r.data[start-2:]) - 2
	if size < 0 {
		return name.Malformed("a segment has a negative length")
	}
	if err := r.take(size); err != nil {
		return err
	}
	if r.headers += int64(size) + 4; len(r.segments) == maxSegments {
		return frame.Refuse(frame.ErrTooLarge, "the JPEG has more than %d segments", maxSegments)
	}
	r.segments = append(r.segments, extent{marker: marker, start: start, end: len(r.data)})
	switch body := r.data[start:]; {
	case marker == scanStart:
		if r.scans++; r.scans > maxScans {
			return frame.Refuse(frame.ErrTooLarge, "the JPEG has more than %d scans", maxScans)
		}
	case marker == jpegLS:
		return name.Unsupported("JPEG-LS")
	case marker <= lastFrame && marker != huffman:
		return r.readFrameHeader(marker, body)
	case marker >= application:
		r.add(marker, body)
	}
	return nil
}

func (r *segmentReader) readFrameHeader(marker byte, body []byte) error {
	switch {
	case marker > progressive && marker&8 != 0:
		return name.Unsupported("arithmetic coding; convert it with jpegtran")
	case marker > progressive:
		return name.Unsupported("lossless or hierarchical coding")
	case len(body) < 6 || len(body) != 6+3*int(body[5]) || r.width != 0:
		return name.Malformed("the frame header has a wrong length, or is there twice")
	case body[5] > 4:
		return name.Unsupported("%d components", body[5])
	case body[0] != 8:
		return name.Unsupported("%d-bit samples", body[0])
	}
	r.height, r.width, r.progressive = number(body[1:]), number(body[3:]), marker == progressive
	if err := r.readComponents(body[6:]); err != nil {
		return err
	}
	if err := r.limit.Check(name, int64(r.width), int64(r.height), int64(len(r.components))); err != nil {
		return err
	}
	return r.admit()
}

func (r *segmentReader) readComponents(list []byte) error {
	for c := range slices.Chunk(list, 3) {
		blocks := image.Pt(int(c[1]>>4), int(c[1]&15))
		if !blocks.In(image.Rect(1, 1, 5, 5)) {
			return name.Malformed("a sampling factor of %dx%d", blocks.X, blocks.Y)
		}
		r.components = append(r.components, component{id: c[0], quantizer: c[2], blocks: blocks})
		r.unit = image.Pt(max(r.unit.X, blocks.X), max(r.unit.Y, blocks.Y))
	}
	for _, c := range r.components {
		if r.unit.X%c.blocks.X != 0 || r.unit.Y%c.blocks.Y != 0 { // libjpeg refuses it too
			return name.Unsupported("subsampling by a fraction")
		}
	}
	return nil
}

// admit comes before the scans, which are collected whole.
func (r *segmentReader) admit() error {
	size := frame.Size{Width: r.width, Height: r.height, Channels: len(r.components), SampleBytes: 1}.Copies(2)
	if r.progressive {
		size = size.Copies(4) // every coefficient is kept, in 32 bits
	}
	coded := size.Bytes() / 2 // a guess, for a pipe
	if left, known := r.in.Left(); known {
		if err := r.checkLength(left); err != nil {
			return err
		}
		coded = min(left, 2*size.Bytes())
	}
	size.Overhead += 3 * coded // as the slice grows
	return r.limit.Admit(size)
}

func (r *segmentReader) pixels() int64 { return int64(r.width) * int64(r.height) }

// checkLength refuses data that is too short: each block of 64 pixels takes at least a bit.
func (r *segmentReader) checkLength(coded int64) error {
	if coded*8*64 < r.pixels() {
		return name.TooShort(int64(r.width), int64(r.height), coded)
	}
	return nil
}
