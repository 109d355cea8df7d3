package batch

import (
	"cmp"
	"errors"

	"golang.org/x/term"

	"sprestore/internal/codec"
)

// Sink writes the pages of an image to an Output.
type Sink struct {
	out    *Output
	format codec.Format
	writer *codec.Writer
}

// CreateImage starts to write an image at path, as Create does.
func CreateImage(path string, format codec.Format) (*Sink, error) {
	out, err := Create(path)
	if err != nil {
		return nil, err
	}
	if out.temp == nil && term.IsTerminal(int(out.file.Fd())) {
		out.Discard()
		return nil, out.named(errors.New("is a terminal, which cannot show an image"))
	}
	return &Sink{out, format, codec.NewWriter(out, format)}, nil
}

// Write adds a page. The warnings name what the format could not carry over.
func (s *Sink) Write(frame *codec.Frame) (warnings []string, err error) {
	warnings, err = s.writer.Write(frame)
	return warnings, s.out.named(err)
}

// streams reports whether a page has reached its reader once Write returns.
func (s *Sink) streams() bool { return s.out.temp == nil && s.format.Streams() }

// finish writes the rest of the image. The input must be open until then, as a writer may copy from it.
func (s *Sink) finish() error { return s.out.named(s.writer.Close()) }

// Commit completes the image and puts it in its place.
func (s *Sink) Commit() error {
	if err := s.finish(); err != nil {
		return err
	}
	return s.out.Commit()
}

// Discard drops the image, unless it was committed.
func (s *Sink) Discard() {
	s.writer.Discard()
	s.out.Discard()
}

// OutputFormat returns the format to write at path: the chosen one if that is not zero, else that
// of the path's extension, else the input's. The extension also says whether FITS is compressed.
func OutputFormat(chosen codec.Format, path string, input codec.Format) codec.Format {
	named, _ := codec.ByExtension(path)
	if chosen == codec.FITS && named.IsFITS() {
		return named
	}
	return cmp.Or(chosen, named, input.Output())
}
