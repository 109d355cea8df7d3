package png

import (
	"encoding/binary"
	"hash/crc32"
	"io"

	"sprestore/internal/codec/frame"
	"sprestore/internal/codec/zlib"
	"sprestore/internal/raster"
)

type chunk struct {
	kind string
	data []byte
	// late is true for a chunk that follows the image data.
	late bool
}

// The case of a chunk's first and last letters says how a program that does not know it must act.
func (c chunk) critical() bool   { return c.kind[0] < 'a' }
func (c chunk) safeToCopy() bool { return c.kind[3] >= 'a' }

func (c chunk) checksum() uint32 {
	return crc32.Update(crc32.ChecksumIEEE([]byte(c.kind)), crc32.IEEETable, c.data)
}

func (c chunk) append(b []byte) []byte {
	b = binary.BigEndian.AppendUint32(b, uint32(len(c.data)))
	b = append(append(b, c.kind...), c.data...)
	return binary.BigEndian.AppendUint32(b, c.checksum())
}

// file is a PNG without its image data. It is also a frame's native record.
type file struct {
	header
	// chunks are PLTE and the ancillary chunks, in the file's order.
	chunks []chunk
}

// find returns the data of the first chunk of a kind, or nil.
func (f *file) find(kind string) []byte {
	for _, c := range f.chunks {
		if c.kind == kind {
			return c.data
		}
	}
	return nil
}

// chunkReader reads one PNG from its signature to IEND.
type chunkReader struct {
	file
	in    *frame.Input
	limit frame.Limit
	frame *frame.Frame
	// stream is the IDAT chunks joined.
	stream   []byte
	metadata int64
}

func (r *chunkReader) readAll() error {
	if !r.in.HasPrefix(Signature) {
		if _, err := r.in.Peek(len(Signature)); err != nil {
			return name.Reading("the signature", err)
		}
		return name.Malformed("the signature is damaged, as by a transfer in text mode")
	}
	r.in.Discard(len(Signature))
	for {
		kind, size, err := r.readStart()
		switch {
		case err == io.EOF && r.stream != nil:
			// The image data has its own end mark and checksum, which will tell if any is missing.
			r.frame.Warn("the PNG ends without an IEND chunk")
			return nil
		case err != nil:
			return name.Reading("the list of chunks", err)
		case kind == "CgBI":
			return name.Unsupported("Apple's CgBI variant")
		case (r.width == 0) != (kind == "IHDR"):
			return name.Malformed("IHDR must be the first chunk, and the only one of its kind")
		case kind == "IDAT":
			err = r.readData(size)
		default:
			err = r.readOther(kind, size)
		}
		if err != nil || kind == "IEND" {
			return name.Reading("the "+kind+" chunk", err)
		}
	}
}

func (r *chunkReader) readStart() (kind string, size int, err error) {
	var start [8]byte
	if _, err := io.ReadFull(r.in, start[:]); err != nil {
		return "", 0, err
	}
	for _, c := range start[4:] {
		if c|0x20 < 'a' || c|0x20 > 'z' || start[0] > 127 {
			return "", 0, name.Malformed("%+q is not the start of a chunk", start[:])
		}
	}
	kind, size = string(start[4:]), int(binary.BigEndian.Uint32(start[:]))
	if left, known := r.in.Left(); known && int64(size) > left {
		return "", 0, name.Reading("the "+kind+" chunk", io.EOF)
	}
	return kind, size, nil
}

// readChecksum reports whether the chunk is intact. A critical one must be.
func (r *chunkReader) readChecksum(c chunk) (bool, error) {
	var sum [4]byte
	if _, err := io.ReadFull(r.in, sum[:]); err != nil {
		return false, err
	}
	if binary.BigEndian.Uint32(sum[:]) == c.checksum() {
		return true, nil
	}
	if c.critical() {
		return false, name.Malformed("the %s chunk has a bad checksum", c.kind)
	}
	r.frame.Warn("the %s chunk has a bad checksum and was dropped", c.kind)
	return false, nil
}

func (r *chunkReader) readData(size int) (err error) {
	if r.stream == nil {
		left, known := r.in.Left()
		if known && r.filteredBytes()/zlib.MaxRatio > left {
			return name.TooShort(int64(r.width), int64(r.height), left)
		}
		if err := r.limit.Admit(r.size()); err != nil {
			return err
		}
		r.stream = raster.Alloc[byte](int(min(left, r.filteredBytes())))[:0]
	}
	start := len(r.stream)
	if int64(start)+int64(size) > 2*r.filteredBytes()+frame.Trusted {
		return name.Malformed("there is far more image data than %dx%d pixels need", r.width, r.height)
	}
	if r.stream, err = r.in.Append(r.stream, size); err == nil {
		_, err = r.readChecksum(chunk{kind: "IDAT", data: r.stream[start:]})
	}
	return err
}

func (r *chunkReader) readOther(kind string, size int) (err error) {
	const overhead = 128 // so that empty chunks count too
	if r.metadata += int64(size) + overhead; r.metadata > frame.MaxMetadata {
		return frame.Refuse(frame.ErrTooLarge, "the PNG has more than %d MB of metadata", frame.MaxMetadata>>20)
	}
	c := chunk{kind: kind, late: r.stream != nil}
	if c.data, err = r.in.Append(make([]byte, 0, size), size); err != nil {
		return err
	}
	if intact, err := r.readChecksum(c); !intact {
		return err
	}
	switch {
	case kind == "IHDR":
		r.header, err = parseHeader(c.data, r.limit)
	case kind == "IEND":
	case kind == "fdAT", kind == "acTL" && size >= 4 && binary.BigEndian.Uint32(c.data) > 1:
		err = name.Unsupported("an animation (APNG); split it into frames first")
	case c.critical() && kind != "PLTE":
		err = name.Unsupported("the critical chunk %s", kind)
	default:
		r.chunks = append(r.chunks, c)
	}
	return err
}
