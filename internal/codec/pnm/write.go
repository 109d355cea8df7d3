package pnm

import (
	"io"
	"slices"

	"sprestore/internal/codec/frame"
	"sprestore/internal/raster"
)

// Encoder writes a stream of images.
type Encoder struct{ w io.Writer }

// NewEncoder returns an encoder that keeps nothing back between images.
func NewEncoder(w io.Writer) *Encoder { return &Encoder{w} }

// Write writes one image: in the form that it was read in, or else in the simplest raw form.
func (e *Encoder) Write(f *frame.Frame) ([]string, error) {
	m, warnings, err := f.Plain(name)
	if err != nil {
		return nil, err
	}
	h := headerFor(f, m)
	if _, native := f.Native.(*header); !native {
		warnings = append(warnings, f.Dropped(string(name), f.Metadata)...)
	}
	channels := frame.Channels(m)
	if h.bitmap() {
		channels[0] = frame.Flip(channels[0].Clone(), 1)
	}
	return warnings, e.write(h, channels)
}

// Close does nothing: a stream has no end mark.
func (e *Encoder) Close() error { return nil }

func headerFor(f *frame.Frame, m *raster.Image) *header {
	h := &header{kind: arbitrary, width: int64(m.Width), height: int64(m.Height),
		depth: int64(len(m.Planes) + len(m.Extra)), maxval: int64(m.Max)}
	if old, ok := f.Native.(*header); ok && old.depth == h.depth && old.maxval == h.maxval {
		h.kind, h.tupleType, h.comments = old.kind, old.tupleType, old.comments
		return h
	}
	switch {
	case f.CMYK:
		h.tupleType = "CMYK"
	case len(m.Extra) > 1 || len(m.Extra) == 1 && f.Alpha == frame.NotAlpha || len(m.Planes) != 1 && len(m.Planes) != 3:
		h.tupleType = "BANDS"
	case len(m.Planes) == 3:
		h.kind, h.tupleType = rawRGB, "RGB"
	case m.Max == 1:
		h.kind, h.tupleType = rawBits, "BLACKANDWHITE"
	default:
		h.kind, h.tupleType = rawGrey, "GRAYSCALE"
	}
	if len(m.Extra) == 1 && f.Alpha != frame.NotAlpha {
		h.kind, h.tupleType = arbitrary, h.tupleType+"_ALPHA"
	}
	return h
}

func (e *Encoder) write(h *header, channels []raster.Plane) error {
	b := h.append(nil)
	if pix := asStored(h, channels); pix != nil {
		if _, err := e.w.Write(b); err != nil {
			return err
		}
		_, err := e.w.Write(pix)
		return err
	}
	appendRow := rawRows(h, channels)
	if h.plain() {
		appendRow = plainRows(h, channels)
	}
	b = slices.Grow(b, min(batchBytes+h.rowBytes(), h.rowBytes()*int(h.height)))
	for y := range int(h.height) {
		if b = appendRow(b, y); len(b) >= batchBytes || y == int(h.height)-1 {
			if _, err := e.w.Write(b); err != nil {
				return err
			}
			b = b[:0]
		}
	}
	return nil
}

// rawRows returns a function that appends row y as bytes.
func rawRows(h *header, channels []raster.Plane) func(b []byte, y int) []byte {
	n := h.rowBytes()
	return func(b []byte, y int) []byte {
		b = slices.Grow(b, n)[:len(b)+n]
		h.packing().Pack(channels, 0, y, int(h.width), b[len(b)-n:])
		return b
	}
}
