package codec

import (
	"io"
	"slices"

	"sprestore/internal/codec/fits"
	"sprestore/internal/codec/frame"
	"sprestore/internal/codec/png"
	"sprestore/internal/codec/pnm"
	"sprestore/internal/codec/tiff"
	"sprestore/internal/codec/y4m"
	"sprestore/internal/raster"
)

type encoder interface {
	Write(*Frame) (warnings []string, err error)
	Close() error
}

// Writer writes frames as one file or stream. It never seeks, and needs no buffer under it.
type Writer struct {
	format  Format
	encoder encoder
	// colours are the planes of an RGB picture that wait for the rest.
	colours []*Frame
	err     error
}

// NewWriter returns a writer of the given format. If that is not Writable, Write says so.
func NewWriter(w io.Writer, f Format) *Writer {
	switch f {
	case PNG:
		return &Writer{format: f, encoder: png.NewEncoder(w)}
	case PNM:
		return &Writer{format: f, encoder: pnm.NewEncoder(w)}
	case TIFF:
		return &Writer{format: f, encoder: tiff.NewEncoder(w)}
	case FITS:
		return &Writer{format: f, encoder: fits.NewEncoder(w)}
	case FITSGzip:
		return &Writer{format: f, encoder: newGzipped(w)}
	case Y4M:
		return &Writer{format: f, encoder: y4m.NewEncoder(w)}
	}
	return &Writer{err: notWritable(f)}
}

// Write adds a frame, which it does not change. The warnings name what the format could
// not carry over. A frame whose samples or pages would be lost is refused before any
// of it is written. After an error, the writer writes nothing more.
func (w *Writer) Write(f *Frame) (warnings []string, err error) {
	if w.err == nil && f.Preview && w.format != TIFF {
		return []string{"a reduced copy of the image was dropped: only TIFF can hold one"}, nil
	}
	if w.err == nil && f.Indexed {
		f, w.err = f.Coloured()
	}
	switch {
	case w.err != nil:
	case f.Part.Video != nil && f.Part.Of > 1 && f.Native != nil && w.format != Y4M:
		w.err = frame.Refuse(frame.ErrLossy, "only Y4M can hold the planes of a colour video; write that, and let ffmpeg convert it")
	case f.Part.Video == nil && f.Part.Of == 3 && w.format == PNG:
		if f = w.joinColours(f); f == nil {
			return nil, nil
		}
	}
	if w.err == nil {
		warnings, w.err = w.encoder.Write(f)
	}
	return warnings, w.err
}

// joinColours keeps a copy of a plane, and with the third returns the picture.
func (w *Writer) joinColours(f *Frame) *Frame {
	kept := *f
	kept.Image = new(*f.Image)
	if w.colours = append(w.colours, &kept); len(w.colours) < f.Part.Of {
		return nil
	}
	whole := w.colours[0]
	for _, c := range w.colours[1:] {
		whole.Image.Planes = slices.Concat(whole.Image.Planes, c.Image.Planes)
		if whole.Exact != nil {
			whole.Exact = new(*whole.Exact)
			whole.Exact.Planes = slices.Concat(whole.Exact.Planes, c.Exact.Planes)
		}
	}
	whole.More, w.colours = f.More, nil
	return whole
}

// Close completes the output, which until then may lack its last frame. It leaves the underlying
// writer open.
func (w *Writer) Close() error {
	defer w.Discard()
	if w.err == nil {
		w.err = w.encoder.Close()
	}
	return w.err
}

// Discard releases any temporary file of a writer that will not be closed.
func (w *Writer) Discard() {
	if e, ok := w.encoder.(interface{ Discard() }); ok {
		e.Discard()
	}
}

// NewFrame returns a frame that holds an image and no metadata.
func NewFrame(m *raster.Image) *Frame { return &Frame{Image: m} }
