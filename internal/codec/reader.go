// Package codec turns files into images and back, so that only the samples that were changed differ.
// Each format has its own package below this one.
package codec

import (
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

// The kinds of refusal, for errors.Is. No error names the file: the caller knows it.
var (
	ErrMalformed   = frame.ErrMalformed   // the file breaks its format's rules, or is cut short
	ErrUnsupported = frame.ErrUnsupported // the file is of a kind, or has a feature, that is not read
	ErrTooLarge    = frame.ErrTooLarge    // the image is past a limit
	ErrLossy       = frame.ErrLossy       // the output format would lose samples or pages
)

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
	in, limit := frame.NewInput(r), frame.Limit(maxPixels)
	format, err := sniff(in)
	if err != nil {
		return nil, err
	}
	reader := &Reader{format: format}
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
	return f, nil
}
