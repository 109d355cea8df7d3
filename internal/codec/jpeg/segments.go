package jpeg

import (
	"bufio"
	"encoding/binary"

	"sprestore/internal/codec/frame"
)

// Markers, which follow a byte of 0xff.
const (
	baseline    = 0xc0
	progressive = 0xc2
	huffman     = 0xc4
	lastFrame   = 0xcf
	restart     = 0xd0
	imageStart  = 0xd8
	imageEnd    = 0xd9
	scanStart   = 0xda
	application = 0xe0
	jpegLS      = 0xf7
	comment     = 0xfe
)

// maxScans is several times what any encoder writes. Each scan costs a pass over the image.
const maxScans = 100

// segmentReader collects one JPEG, and checks it as far as can be done without decoding.
type segmentReader struct {
	metadata
	in    *frame.Input
	limit frame.Limit
	data  []byte
	// width and height are 0 until the frame header.
	width, height int64
	channels      int
	progressive   bool
	scans         int
	// headers counts the bytes of segments; the rest are coded samples.
	headers int64
}

func (r *segmentReader) readAll() error {
	for {
		marker, err := r.nextMarker()
		switch {
		case err != nil:
			return err
		case marker == imageEnd:
			return r.checkLength()
		case marker < baseline || marker >= restart && marker <= imageStart: // these have no segment
		default:
			if err := r.readSegment(marker); err != nil {
				return err
			}
		}
	}
}

// nextMarker collects the bytes up to and including a marker.
func (r *segmentReader) nextMarker() (byte, error) {
	const worstPerPixel = 32
	for afterFF := false; ; {
		if int64(len(r.data)) > frame.MaxMetadata+worstPerPixel*r.width*r.height {
			return 0, name.Malformed("there is far more data than %dx%d pixels need", r.width, r.height)
		}
		if afterFF {
			marker, err := r.in.ReadByte()
			if r.data = append(r.data, marker); err != nil || marker != 0xff {
				return marker, err
			}
			continue
		}
		run, err := r.in.ReadSlice(0xff)
		if err != nil && err != bufio.ErrBufferFull {
			return 0, err
		}
		r.data, afterFF = append(r.data, run...), err == nil
	}
}

func (r *segmentReader) readSegment(marker byte) (err error) {
	if r.data, err = r.in.Append(r.data, 2); err != nil {
		return err
	}
	start := len(r.data)
	size := int(binary.BigEndian.Uint16(r.data[start-2:])) - 2
	if size < 0 {
		return name.Malformed("a segment has a negative length")
	}
	if r.data, err = r.in.Append(r.data, size); err != nil {
		return err
	}
	r.headers += int64(size) + 4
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
	case len(body) < 6 || r.width != 0:
		return name.Malformed("the frame header is too short, or is there twice")
	case body[0] != 8:
		return name.Unsupported("%d-bit samples", body[0])
	}
	r.height, r.width = int64(binary.BigEndian.Uint16(body[1:])), int64(binary.BigEndian.Uint16(body[3:]))
	r.channels, r.progressive = int(body[5]), marker == progressive
	return r.limit.Check(name, r.width, r.height, int64(r.channels))
}

// checkLength refuses data that is too short: each block of 64 pixels takes at least a bit.
func (r *segmentReader) checkLength() error {
	if coded := int64(len(r.data)) - r.headers; coded*8*64 < r.width*r.height {
		return name.TooShort(r.width, r.height, coded)
	}
	return nil
}
