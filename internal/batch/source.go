package batch

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"unicode/utf8"

	"sprestore/internal/codec"
)

// Source reads the pages of an image file or stream. Its errors name the file.
type Source struct {
	path   string
	file   *os.File
	reader *codec.Reader
	pages  int // read so far
	closed bool
}

// Open opens the image at path, or standard input for Std.
func Open(path string, maxPixels int64) (*Source, error) {
	s := &Source{path: path, file: os.Stdin}
	var err error
	if path != Std {
		s.file, err = os.Open(path)
	}
	if errors.Is(err, fs.ErrNotExist) && !utf8.ValidString(path) {
		err = errors.New("no such file; if the name comes from a list, save that as UTF-8")
	}
	if err != nil {
		return nil, s.Named(err)
	}
	if s.reader, err = codec.NewReader(s.file, maxPixels); err != nil {
		s.Close()
		return nil, s.Named(err)
	}
	const buffers = 12 << 20
	s.Admit(func(size codec.Size) error { return Fits(size, 2*size.Bytes()+size.Overhead+buffers) })
	return s, nil
}

// Admit sets what is asked about each page between its header and its samples. By default that
// refuses a page which could not be held beside one more of its size.
func (s *Source) Admit(check func(codec.Size) error) { s.reader.Admit = check }

// Format returns the format that the content has.
func (s *Source) Format() codec.Format { return s.reader.Format() }

// Next returns the next page, or io.EOF after the last. There is always a first.
func (s *Source) Next() (*codec.Frame, error) {
	frame, err := s.reader.Next()
	if err == io.EOF {
		return nil, err
	}
	s.pages++
	return frame, s.Named(err)
}

// Named adds the file's name to an error about the page last read, and the page's number from the second on.
func (s *Source) Named(err error) error { return s.namedPage(s.pages, err) }

func (s *Source) namedPage(page int, err error) error {
	if err != nil && page > 1 {
		err = fmt.Errorf("page %d: %w", page, err)
	}
	return Named(InputName(s.path), err)
}

// Close releases the file, once whatever is written from it is complete. It may be called again.
func (s *Source) Close() {
	if s.closed {
		return
	}
	if s.closed = true; s.reader != nil {
		s.reader.Close()
	}
	if s.path != Std {
		s.file.Close()
	}
}

// firstSize reads no more than the header of the first page, and spends the reader. The size is zero if that fails.
func firstSize(reader *codec.Reader) (size codec.Size) {
	reader.Admit = func(s codec.Size) error {
		size = s
		return errors.New("only the header was wanted")
	}
	_, _ = reader.Next()
	return size
}
