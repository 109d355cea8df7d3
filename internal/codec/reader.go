// Package codec turns files into images and back, so that only the samples that were changed differ.
// Each format has its own package below this one.
package codec

import (
	"errors"
	"io"
	"math"

	"sprestore/internal/codec/bmp"
	"sprestore/internal/codec/frame"
	"sprestore/internal/codec/jpeg"
	"sprestore/internal/codec/png"
	"sprestore/internal/codec/pnm"
	"sprestore/internal/codec/tiff"
	"sprestore/internal/codec/webp"
)

// Frame is one picture, page or video frame. Change the samples of its Image and write it back.
type Frame = frame.Frame

// Size is what a header tells of the memory that its frame will take.
type Size = frame.Size

// NoSeries is the Series of a frame that has no neighbours.
const NoSeries = frame.NoSeries

// The kinds of refusal, for errors.Is. No error names the file: the caller knows it.
var (
	ErrMalformed   = frame.ErrMalformed   // the file breaks its format's rules, or is cut short
	ErrUnsupported = frame.ErrUnsupported // the file is of a kind, or has a feature, that is not read
	ErrTooLarge    = frame.ErrTooLarge    // the image is past a limit
	ErrLossy       = frame.ErrLossy       // the output format would lose samples or pages
)

// Refused reports whether an error is about a file's content, not about the disk or pipe it came from.
func Refused(err error) bool {
	return errors.Is(err, ErrMalformed) || errors.Is(err, ErrUnsupported) || errors.Is(err, ErrTooLarge) || errors.Is(err, ErrLossy)
}

type decoder interface{ Next() (*Frame, error) }

// sequence is the decoder of a format that holds one image, whose files may follow one another.
type sequence struct {
	in    *frame.Input
	limit frame.Limit
	magic string
	read  func(*frame.Input, frame.Limit) (*Frame, error)
}

func (s *sequence) Next() (*Frame, error) {
	if !s.in.HasPrefix(s.magic) {
		return nil, io.EOF
	}
	f, err := s.read(s.in, s.limit)
	if left, _ := s.in.Left(); err == nil && left > 0 {
		f.More = s.in.HasPrefix(s.magic)
	}
	return f, err
}

// Reader reads the frames of one file or stream.
type Reader struct {
	// Admit, if set, is asked once in each Next, when the frame's header has been read and before
	// memory is set aside for it. Next returns its error as it is.
	Admit func(Size) error

	format  Format
	decoder decoder
	err     error
}

// NewReader recognises r's format by its content. Images of more than maxPixels are refused from
// their headers; 0 sets no limit. Pass a file as the *os.File itself, unbuffered: its length
// then exposes a false header, and a TIFF is read where it lies.
func NewReader(r io.Reader, maxPixels int64) (*Reader, error) {
	if maxPixels <= 0 {
		maxPixels = math.MaxInt64
	}
	in := frame.NewInput(r)
	format, err := sniff(in)
	if err != nil {
		return nil, err
	}
	reader := &Reader{format: format}
	limit := frame.Limit{Pixels: maxPixels, Admit: reader.admit}
	switch format {
	case PNG:
		reader.decoder = png.NewDecoder(in, limit)
	case PNM:
		reader.decoder = pnm.NewDecoder(in, limit)
	case TIFF:
		reader.decoder = tiff.NewDecoder(in, limit)
	case JPEG:
		reader.decoder = jpeg.NewDecoder(in, limit)
	case BMP:
		reader.decoder = &sequence{in, limit, bmp.Magic, bmp.Read}
	case WebP:
		reader.decoder = &sequence{in, limit, webp.Magic, webp.Read}
	}
	return reader, nil
}

func (r *Reader) admit(s Size) error {
	if r.Admit == nil {
		return nil
	}
	return r.Admit(s)
}

// Format returns the input's format.
func (r *Reader) Format() Format { return r.format }

// Next returns the next frame, or io.EOF after the last. The first call never returns io.EOF,
// and after an error every call returns that error.
func (r *Reader) Next() (f *Frame, err error) {
	if r.err == nil {
		f, r.err = r.decoder.Next()
	}
	if r.err != nil {
		return nil, r.err
	}
	if f.Preview {
		f.Series = NoSeries
	}
	return f, nil
}
