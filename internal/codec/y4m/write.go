package y4m

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"sprestore/internal/codec/frame"
	"sprestore/internal/raster"
)

// Encoder writes a stream. Each plane has left when Write returns.
type Encoder struct {
	out *bufio.Writer
	// tags are the stream's, once its header is written.
	tags []string
}

// NewEncoder returns an encoder that writes to w.
func NewEncoder(w io.Writer) *Encoder { return &Encoder{out: bufio.NewWriterSize(w, 64<<10)} }

// Write adds a plane of a video, or a grey picture as a frame.
func (e *Encoder) Write(f *frame.Frame) (warnings []string, err error) {
	m, video := f.Image, f.Part.Video
	bits := max(m.Depth(), 8)
	switch {
	case len(m.Planes)+len(m.Extra) > 1:
		return nil, frame.Refuse(frame.ErrLossy, "Y4M cannot hold RGB or alpha unchanged; write PNM (-f pnm), and let ffmpeg convert that")
	case m.Kind != raster.Unsigned || m.Max != 1<<bits-1:
		return nil, name.CannotHold("samples that do not fill 8 to 16 unsigned bits")
	case video == nil:
		video = &frame.Video{Tags: []string{fmt.Sprint("W", m.Width), fmt.Sprint("H", m.Height), "F25:1", "Ip", "A1:1", "Cmono", "XCOLORRANGE=FULL"}}
		warnings = f.Dropped(string(name), f.Metadata)
	}
	s, err := samplingOf(video.Tags)
	if err != nil {
		return nil, err
	}
	if tags := withDepth(video.Tags, s, bits); e.tags == nil {
		e.tags = tags
		fmt.Fprintf(e.out, "%s%s\n", Magic, strings.Join(tags, " "))
	} else if !slices.Equal(tags, e.tags) {
		return nil, name.CannotHold("frames of several sizes or depths")
	}
	if line, _ := f.Native.(frameHeader); video != f.Part.Video || f.Part.Index == 0 {
		fmt.Fprintf(e.out, "%s\n", cmp.Or(line, frameMagic))
	}
	packing := frame.Packing{Bits: (bits + 7) / 8 * 8, LittleEndian: true}
	row := make([]byte, packing.Bytes(m.Width))
	for y := range m.Height {
		packing.Pack(m.Planes, 0, y, m.Width, row)
		e.out.Write(row)
	}
	return warnings, e.out.Flush()
}

// Close has nothing left to write.
func (e *Encoder) Close() error { return nil }
