package frame

import (
	"io"
	"math"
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
