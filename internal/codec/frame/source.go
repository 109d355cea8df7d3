package frame

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"os"

	"sprestore/internal/memory"
)

// Source is a file that can be read at any offset. ReadAt may be called from several threads.
type Source interface {
	io.ReaderAt
	// Reach makes the first n bytes readable, and returns n, or the file's length if that is less.
	Reach(n int64) (int64, error)
}

// Length returns the length of a source, for which a pipe must be read to its end.
func Length(s Source) (int64, error) { return s.Reach(math.MaxInt64) }

// whole is a source whose length is known.
type whole struct{ *io.SectionReader }

func (w whole) Reach(n int64) (int64, error) { return min(n, w.Size()), nil }

// Whole returns a source of the given length.
func Whole(r io.ReaderAt, length int64) Source { return whole{io.NewSectionReader(r, 0, length)} }

// Source returns the input, of which nothing has been read yet, as a source that lasts until Close.
func (in *Input) Source() Source {
	if in.file != nil {
		return whole{in.file}
	}
	return in.Keep(in)
}

// Keep returns a source that takes from r only as much as is asked for, and keeps it until Close.
func (in *Input) Keep(r io.Reader) Source { return &piped{Spool: &in.kept, pipe: r} }

// Close releases what was kept of a pipe.
func (in *Input) Close() { in.kept.Reset() }

type piped struct {
	*Spool
	pipe io.Reader
	// err is what ended the pipe.
	err error
}

func (p *piped) Reach(n int64) (int64, error) {
	if n > p.size && p.err == nil {
		_, p.err = io.CopyN(p.Spool, p.pipe, n-p.size)
	}
	if n <= p.size || p.err == io.EOF {
		return min(n, p.size), nil
	}
	return p.size, p.err
}

// Copy writes n bytes of a source, from an offset on.
func Copy(w io.Writer, from io.ReaderAt, offset, n int64) error {
	_, err := io.CopyN(w, io.NewSectionReader(from, offset, n), n)
	if err == io.EOF {
		return Refuse(ErrMalformed, "the input was cut short while it was being restored")
	}
	return err
}

// IsPadding reports whether a byte is one that writers fill the room between files with.
func IsPadding(b byte) bool { return b == 0 || b == 0xff || b == ' ' || b >= '\t' && b <= '\r' }

// Unblank returns how many of a source's n bytes from an offset on are more than padding.
// It counts by the block, since data has zeros too.
func Unblank(from io.ReaderAt, offset, n int64) (int64, error) {
	var count unblank
	err := Copy(&count, from, offset, n)
	return int64(count), err
}

type unblank int64

func (u *unblank) Write(p []byte) (int, error) {
	const block = 512
	for at := 0; at < len(p); at += block {
		if b := p[at:min(at+block, len(p))]; bytes.Count(b, b[:1]) < len(b) {
			*u += unblank(len(b))
		}
	}
	return len(p), nil
}

// spoolMemory is how much a Spool keeps in memory. It is little, since no estimate of a page's need counts it.
const spoolMemory = 1 << 20

// Spool keeps what is written to it: in memory at first, and then in a temporary file.
// Where none can be made, it goes on with a small part of the memory at hand.
// The zero value is empty. Reset releases it.
type Spool struct {
	memory bytes.Buffer
	file   *os.File
	size   int64
	// noFile is why there is no file.
	noFile error
}

// Size returns the number of bytes written.
func (s *Spool) Size() int64 { return s.size }

func (s *Spool) Write(p []byte) (n int, err error) {
	defer func() { s.size += int64(n) }()
	total := s.size + int64(len(p))
	if s.file == nil && s.noFile == nil && total > spoolMemory {
		if s.file, s.noFile = os.CreateTemp("", "sprestore-*"); s.noFile == nil {
			os.Remove(s.file.Name()) // so that not even a kill leaves it; Windows must wait for Reset
			_, err = s.memory.WriteTo(s.file)
			s.memory = bytes.Buffer{}
		}
	}
	const share = 16 // a buffer that doubles maps four times what it holds
	switch {
	case err != nil:
	case s.file != nil:
		n, err = s.file.Write(p)
	case s.noFile == nil || total <= memory.AtHand().Bytes/share:
		return s.memory.Write(p)
	default:
		err = s.noFile
	}
	if err != nil {
		return n, fmt.Errorf("a temporary file is needed, in the folder that TMPDIR names: %w", err)
	}
	return n, nil
}

// ReadAt implements io.ReaderAt.
func (s *Spool) ReadAt(p []byte, offset int64) (int, error) {
	if s.file != nil {
		return s.file.ReadAt(p, offset)
	}
	return bytes.NewReader(s.memory.Bytes()).ReadAt(p, offset)
}

// Reset empties the spool.
func (s *Spool) Reset() {
	if s.file != nil {
		s.file.Close()
		os.Remove(s.file.Name())
	}
	*s = Spool{}
}
