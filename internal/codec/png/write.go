package png

import (
	"io"
	"math"

	"sprestore/internal/codec/frame"
	"sprestore/internal/raster"
)

// Encoder writes one PNG, or a stream of them if that is what was read.
type Encoder struct {
	w       io.Writer
	started bool
	// held is a converted image. It waits for Close, since a second page would refuse the whole.
	held [][]byte
}

// NewEncoder returns an encoder that writes to w.
func NewEncoder(w io.Writer) *Encoder { return &Encoder{w: w} }

// Write encodes a frame.
func (e *Encoder) Write(f *frame.Frame) ([]string, error) {
	source, native := f.Native.(*file)
	if !native && (f.More || e.started) {
		return nil, name.CannotHold("several pages or frames")
	}
	out, channels, warnings, err := arrange(f, source)
	if err != nil {
		return nil, err
	}
	e.started, e.held = true, append(e.held, out.encode(channels)...)
	if native {
		err = e.Close()
	}
	return warnings, err
}

// Close writes what was held back.
func (e *Encoder) Close() error {
	for _, part := range e.held {
		if _, err := e.w.Write(part); err != nil {
			return err
		}
	}
	e.held = nil
	return nil
}

// arrange decides how to store f: as its source was, if there is one and the samples still fit.
func arrange(f *frame.Frame, source *file) (out file, channels []raster.Plane, warnings []string, err error) {
	if source != nil {
		out.header, channels = source.header, source.repack(f)
	}
	var palette []chunk
	if channels == nil && f.Indexed {
		out.colour, out.depth, channels, palette = indexed, 8, []raster.Plane{f.Palette.Index}, paletteChunks(f.Palette)
	}
	if channels == nil {
		if channels, warnings, err = out.chooseColour(f); err != nil {
			return out, nil, nil, err
		}
	}
	out.width, out.height = f.Image.Width, f.Image.Height
	var dropped []string
	if source != nil {
		out.chunks, dropped = source.chunksFor(out.header)
	} else {
		out.chunks, dropped = convertMetadata(f, out.header)
	}
	out.chunks = append(out.chunks, palette...)
	return out, channels, append(warnings, dropped...), nil
}

// chooseColour sets the colour type and depth that hold f's samples, and returns them as stored.
func (h *header) chooseColour(f *frame.Frame) ([]raster.Plane, []string, error) {
	m, warnings, err := f.Plain(name)
	switch {
	case err != nil:
		return nil, nil, err
	case f.CMYK:
		return nil, nil, name.CannotHold("CMYK")
	case len(m.Planes) != 1 && len(m.Planes) != 3:
		return nil, nil, name.CannotHold("%d bands", len(m.Planes))
	case len(m.Extra) > 1 || len(m.Extra) == 1 && f.Alpha == frame.NotAlpha:
		return nil, nil, name.CannotHold("extra channels other than one alpha")
	case m.Width > math.MaxInt32 || m.Height > math.MaxInt32:
		return nil, nil, name.CannotHold("%dx%d pixels", m.Width, m.Height)
	}
	h.colour = colourType(len(m.Extra)) * usesAlpha
	if len(m.Planes) == 3 {
		h.colour |= usesColour
	}
	if h.colour != grey || m.Max != 1 && m.Max != 3 && m.Max != 15 {
		var scaled []string
		m, scaled = frame.WholeBytes(name, m)
		warnings = append(warnings, scaled...)
	}
	h.depth = m.Depth()
	return frame.Channels(m), warnings, nil
}

// encode returns the file's bytes, in parts.
func (s *file) encode(channels []raster.Plane) [][]byte {
	head := chunk{kind: "IHDR", data: s.header.bytes()}.append([]byte(Signature))
	var tail []byte
	for _, c := range s.chunks {
		if c.late {
			tail = c.append(tail)
		} else {
			head = c.append(head)
		}
	}
	parts := append([][]byte{head}, compress(s.header, channels)...)
	return append(parts, chunk{kind: "IEND"}.append(tail))
}
