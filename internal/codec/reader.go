// Package codec turns files into images and back, so that only the samples that were changed differ.
// Each format has its own package below this one.
package codec

import (
	"io"
	"math"
	"strings"

	"sprestore/internal/codec/fits"
	"sprestore/internal/codec/frame"
	"sprestore/internal/codec/jpeg"
	"sprestore/internal/codec/pnm"
	"sprestore/internal/codec/tiff"
	"sprestore/internal/codec/y4m"
)

// Frame is one picture, page or video frame. Change the samples of its Image and write it back.
type Frame = frame.Frame

// Size is what a header tells of the memory that its frame will take.
type Size = frame.Size

// NoSeries is the Series of a frame that has no neighbours.
const NoSeries = frame.NoSeries

// Refused reports whether an error is about a file's content, not about the disk or pipe it came from.
// No error names the file: the caller knows it.
func Refused(err error) bool { return frame.Refused(err) }

type decoder interface{ Next() (*Frame, error) }

// Reader reads the frames of one file or stream.
type Reader struct {
	// Admit, if set, is asked once in each Next, when the frame's header has been read and before
	// memory is set aside for it. Next returns its error as it is.
	Admit func(Size) error

	in      *frame.Input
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
	reader := &Reader{in: in, format: format}
	limit := frame.Limit{Pixels: maxPixels, Admit: reader.admit}
	var checkEnd func(head []byte) error
	if in.File() == nil {
		checkEnd = refuseMore(format)
	}
	switch format {
	case PNM:
		reader.decoder = pnm.NewDecoder(in, limit)
	case TIFF:
		d := tiff.NewDecoder(in.Source(), limit)
		reader.decoder, d.CheckEnd = d, checkEnd
	case FITS:
		d := fits.NewDecoder(in.Source(), limit)
		reader.decoder, d.CheckEnd = d, checkEnd
	case FITSGzip:
		reader.decoder = fits.NewDecoder(in.Keep(&gunzipper{from: in}), limit)
	case Y4M:
		reader.decoder = y4m.NewDecoder(in, limit)
	default:
		reader.decoder = &stream{in: in, limit: limit, jpeg: jpeg.NewDecoder(in, limit), next: format}
	}
	return reader, nil
}

func (r *Reader) admit(s Size) error {
	if r.Admit == nil {
		return nil
	}
	return r.Admit(s)
}

// AsMask lets a FITS file that holds only flags, errors or weights be read. Call it before Next.
func (r *Reader) AsMask() {
	if d, ok := r.decoder.(*fits.Decoder); ok {
		d.Ancillary = true
	}
}

// Select keeps to the FITS extensions that CFITSIO would take for FILE[extension]. Call it before Next.
func (r *Reader) Select(extension string) error {
	d, ok := r.decoder.(*fits.Decoder)
	if !ok {
		return frame.Refuse(frame.ErrUnsupported, "[%s] names a FITS extension, but this is %s", extension, strings.ToUpper(r.format.String()))
	}
	d.Selected = extension
	return nil
}

// Setting names the channel and the stage position that a microscope took the first page at, or is empty. Call it after Next.
func (r *Reader) Setting() string {
	if d, ok := r.decoder.(*tiff.Decoder); ok {
		return d.Setting()
	}
	return ""
}

// Format returns the input's format: that of its first frame, in a stream of several.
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
	if f.Exact.Coarse() {
		f.Warn("the samples are restored as 32-bit floats, which cannot tell them well apart, so noise may be missed or filled coarsely; subtract their offset or rescale them first")
	}
	if f.Preview {
		f.Series = NoSeries
	}
	return f, nil
}

// Trailing returns, once Next has given io.EOF, any warning about what followed a pipe's last frame.
func (r *Reader) Trailing() []string {
	if s, ok := r.decoder.(*stream); ok {
		return s.dropped()
	}
	return nil
}

// Close releases any temporary file, and leaves the underlying reader open. Close both only after
// the Writer: TIFF and FITS are written by copying the input around the frames' samples.
func (r *Reader) Close() { r.in.Close() }
