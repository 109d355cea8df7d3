package zlib

import (
	"encoding/binary"
	"errors"
	"io"

	"sprestore/internal/codec/bytewise"
)

// MaxRatio is the most that deflate can expand: 258 bytes from two bits.
const MaxRatio = 1032

// ErrExcess means that a stream goes on far past the data that it should hold.
var ErrExcess = errors.New("it expands far past its stated size (a decompression bomb)")

var (
	errHeader   = errors.New("the zlib header is invalid")
	errChecksum = errors.New("the zlib checksum is wrong")
)

// Reader reads what a stream holds. It checks the checksum before it gives io.EOF.
type Reader struct {
	blocks blockReader
	// out is the latest output, of which the first read bytes have been handed over.
	out  []byte
	read int
	sum  uint32
	err  error
}

// Reset starts on a stream.
func (r *Reader) Reset(stream []byte) {
	b := &r.blocks
	b.bitReader, b.coded, b.stored, b.last = bitReader{data: stream}, false, 0, false
	r.out, r.read, r.sum, r.err = r.out[:0], 0, 1, nil
	const deflateMethod, widestWindow, hasDictionary = 8, 7, 0x20
	if head := b.bytes(2); len(head) < 2 {
		r.err = io.ErrUnexpectedEOF
	} else if head[0]&15 != deflateMethod || head[0]>>4 > widestWindow || head[1]&hasDictionary != 0 || binary.BigEndian.Uint16(head)%31 != 0 {
		r.err = errHeader
	}
}

func (r *Reader) Read(p []byte) (int, error) {
	if !r.more() {
		return 0, r.err
	}
	n := copy(p, r.out[r.read:])
	r.read += n
	return n, nil
}

// more reports whether there is unread output, and makes some if it can.
func (r *Reader) more() bool {
	const limit = 2 * window
	if r.read < len(r.out) || r.err != nil {
		return r.read < len(r.out)
	}
	if r.out == nil {
		r.out = make([]byte, 0, limit+overrun)
	}
	r.out = append(r.out[:0], r.out[max(0, len(r.out)-window):]...)
	r.read = len(r.out)
	r.out, r.err = r.blocks.expand(r.out, limit)
	if r.sum = bytewise.Adler(r.sum, r.out[r.read:]); r.err == io.EOF {
		if sum := r.blocks.bytes(4); len(sum) < 4 {
			r.err = io.ErrUnexpectedEOF
		} else if binary.BigEndian.Uint32(sum) != r.sum {
			r.err = errChecksum
		}
	}
	return r.read < len(r.out)
}

// Finish reads a stream to its end, where its checksum is, and returns how many bytes were left.
// More than slack is ErrExcess.
func (r *Reader) Finish(slack int64) (n int64, err error) {
	for r.more() {
		if n, r.read = n+int64(len(r.out)-r.read), len(r.out); n > slack {
			return n, ErrExcess
		}
	}
	if r.err == io.EOF {
		return n, nil
	}
	return n, r.err
}

// Expand returns what a stream holds. More than limit bytes is ErrExcess.
func Expand(stream []byte, limit int64) ([]byte, error) {
	r := new(Reader)
	r.Reset(stream)
	size, err := r.Finish(limit)
	if err != nil {
		return nil, err
	}
	data := make([]byte, size)
	r.Reset(stream)
	_, err = io.ReadFull(r, data)
	return data, err
}
