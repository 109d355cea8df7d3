package frame

import (
	"bufio"
	"bytes"
	"cmp"
	"io"
	"os"
	"slices"

	"sprestore/internal/tile"
)

// Input is a buffered file or pipe. It never waits for bytes that were not asked for.
type Input struct {
	*bufio.Reader
	feed feed
	file *io.SectionReader // nil for a pipe
	kept Spool
}

// feed counts what is read, and serves first what Expect read ahead or Unread gave back.
type feed struct {
	ahead bytes.Buffer
	rest  io.Reader
	count int64
}

func (s *feed) Read(p []byte) (n int, err error) {
	if s.ahead.Len() == 0 {
		s.ahead = bytes.Buffer{}
		n, err = s.rest.Read(p)
	} else {
		n, err = s.ahead.Read(p)
	}
	s.count += int64(n)
	return n, err
}

// NewInput wraps r. A regular file or a bytes.Reader is measured, and can be read at any offset.
func NewInput(r io.Reader) *Input {
	in := &Input{feed: feed{rest: r}, file: section(r)}
	if in.file != nil {
		in.feed.rest = in.file
	}
	in.Reader = bufio.NewReaderSize(&in.feed, 16<<10)
	return in
}

// InputOf returns an input that reads data.
func InputOf(data []byte) *Input { return NewInput(bytes.NewReader(data)) }

func section(r io.Reader) *io.SectionReader {
	switch r := r.(type) {
	case *bytes.Reader:
		return io.NewSectionReader(r, r.Size()-int64(r.Len()), int64(r.Len()))
	case *os.File:
		info, err := r.Stat()
		if err != nil || !info.Mode().IsRegular() {
			return nil
		}
		if at, err := r.Seek(0, io.SeekCurrent); err == nil && at < info.Size() {
			return io.NewSectionReader(r, at, info.Size()-at)
		}
	}
	return nil
}

// File returns the whole input for reading at any offset, or nil for a pipe.
func (in *Input) File() *io.SectionReader { return in.file }

// Offset returns the number of bytes that have been read.
func (in *Input) Offset() int64 { return in.feed.count - int64(in.Buffered()) }

// Left returns the number of unread bytes, which a pipe does not know.
func (in *Input) Left() (n int64, known bool) {
	if in.file == nil {
		return 0, false
	}
	return in.file.Size() - in.Offset(), true
}

// Expect tests a header's promise of n more bytes before memory is set aside for them.
// A file must hold them all; a pipe must deliver a fair start on a large promise.
func (in *Input) Expect(format Name, n int64) error {
	left, known := in.Left()
	if !known {
		if n <= Trusted {
			return nil
		}
		_, err := io.CopyN(&in.feed.ahead, in.feed.rest, min(n/16, Trusted/4))
		if err != io.EOF {
			return err
		}
		left = int64(in.Buffered() + in.feed.ahead.Len())
	}
	if left < n {
		return format.Truncated("the header promises %d bytes, but only %d follow", n, left)
	}
	return nil
}

// Fill is io.ReadFull. It reads a long stretch of a file on all threads, since the time goes to
// the first touch of p's memory.
func (in *Input) Fill(p []byte) error {
	const piece = 2 << 20
	if in.file == nil || len(p) <= piece {
		_, err := io.ReadFull(in, p)
		return err
	}
	start := in.Offset()
	errs := make([]error, tile.Count(len(p), piece))
	tile.Rows(len(p), piece, func(i, from, to int) {
		_, errs[i] = in.file.ReadAt(p[from:to], start+int64(from))
	})
	in.MoveTo(start + int64(len(p)))
	return cmp.Or(errs...)
}

// MoveTo moves to an offset in a file. It is not for a pipe.
func (in *Input) MoveTo(offset int64) {
	in.Reset(&in.feed)
	in.feed.count, _ = in.file.Seek(offset, io.SeekStart)
	in.feed.ahead.Reset()
}

// Unread gives back the bytes that were read last.
func (in *Input) Unread(last []byte) {
	if in.file != nil {
		in.MoveTo(in.Offset() - int64(len(last)))
		return
	}
	buffered, _ := in.Peek(in.Buffered())
	in.feed.count -= int64(len(last) + len(buffered))
	in.feed.ahead = *bytes.NewBuffer(slices.Concat(last, buffered, in.feed.ahead.Bytes()))
	in.Reset(&in.feed)
}

// Append reads n bytes onto the end of dst, which grows only as they arrive.
func (in *Input) Append(dst []byte, n int) ([]byte, error) {
	for n > 0 {
		step := min(n, max(cap(dst)-len(dst), len(dst), 1<<16))
		if cap(dst)-len(dst) < step {
			dst = append(make([]byte, 0, max(2*len(dst), len(dst)+step)), dst...)
		}
		if err := in.Fill(dst[len(dst) : len(dst)+step]); err != nil {
			return nil, err
		}
		dst, n = dst[:len(dst)+step], n-step
	}
	return dst, nil
}

// HasPrefix reports whether the unread input starts with prefix. It waits for a byte only
// while all before it match.
func (in *Input) HasPrefix(prefix string) bool {
	for n := 1; n <= len(prefix); n++ {
		if head, _ := in.Peek(n); string(head) != prefix[:n] {
			return false
		}
	}
	return true
}
