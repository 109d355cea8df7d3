package zlib

import (
	"bytes"
	"errors"
	"io"

	"github.com/klauspost/compress/zlib"
)

// MaxRatio is the most that deflate can expand: 258 bytes from two bits.
const MaxRatio = 1032

// ErrExcess means that a stream goes on far past the data that it should hold.
var ErrExcess = errors.New("it expands far past its stated size (a decompression bomb)")

// Reader reads what a stream holds. It checks the checksum before it gives io.EOF.
type Reader struct{ io.Reader }

// Reset starts on a stream.
func (r *Reader) Reset(stream []byte) (err error) {
	r.Reader, err = zlib.NewReader(bytes.NewReader(stream))
	return err
}

// Finish reads a stream to its end, where its checksum is, and returns how many bytes were left.
// More than slack is ErrExcess.
func (r *Reader) Finish(slack int64) (int64, error) {
	if n, err := r.Read(make([]byte, 1)); n == 0 && err == io.EOF {
		return 0, nil
	} else if n == 0 && err != nil {
		return 0, err
	}
	n, err := io.CopyN(io.Discard, r, slack)
	switch err {
	case io.EOF:
		return n + 1, nil
	case nil:
		return n + 1, ErrExcess
	}
	return n + 1, err
}

// Expand returns what a stream holds. More than limit bytes is ErrExcess.
func Expand(stream []byte, limit int64) ([]byte, error) {
	r := new(Reader)
	if err := r.Reset(stream); err != nil {
		return nil, err
	}
	size, err := r.Finish(limit)
	if err != nil {
		return nil, err
	}
	data := make([]byte, size)
	if err = r.Reset(stream); err == nil {
		_, err = io.ReadFull(r, data)
	}
	return data, err
}
