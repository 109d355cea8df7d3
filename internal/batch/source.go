package batch

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"unicode/utf8"

	"sprestore/internal/codec"
	"sprestore/internal/raster"
)

// Source reads the pages of an image file or stream. Its errors name the file.
type Source struct {
	path            string
	file            *os.File
	reader          *codec.Reader
	pages           int // read so far
	inFrame, closed bool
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
	// A video's frame counts as one page, whatever its planes.
	s.pages += raster.Bit(!s.inFrame)
	s.inFrame = err == nil && frame.Part.Video != nil && frame.Part.Index+1 < frame.Part.Of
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

// heading is what a file's first header says. The frames of a sequence share its size and setting.
type heading struct {
	size    codec.Size
	format  codec.Format
	setting string
}

// probe reads no more than that. It leaves pipes alone, as they can be read only once.
func probe(path string, maxPixels int64) (h heading, err error) {
	if !isRegular(path) {
		return h, nil
	}
	source, err := Open(path, maxPixels)
	if err != nil {
		return h, err
	}
	defer source.Close()
	h.size, err = firstSize(source.reader)
	h.format, h.setting = source.Format(), source.reader.Setting()
	return h, err
}

// firstSize reads no more than the header of the first page, and spends the reader.
func firstSize(reader *codec.Reader) (size codec.Size, err error) {
	enough := errors.New("only the header was wanted")
	reader.Admit = func(s codec.Size) error {
		size = s
		return enough
	}
	if _, err = reader.Next(); err == enough {
		err = nil
	}
	return size, err
}

// ReadPSF reads a blur from the first page of a file.
func ReadPSF(path string) (raster.PSF, error) {
	source, err := Open(path, 0)
	if err != nil {
		return nil, err
	}
	defer source.Close()
	source.Admit(func(s codec.Size) error { return raster.CheckPSF(s.Width, s.Height) })
	f, err := source.Next()
	if err != nil {
		return nil, err
	}
	if f.More {
		return nil, source.Named(errors.New("the PSF must have one page"))
	}
	psf, err := raster.NewPSF(f.Image)
	return psf, source.Named(err)
}
