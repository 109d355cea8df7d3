package y4m

import (
	"io"
	"strings"

	"sprestore/internal/codec/frame"
	"sprestore/internal/raster"
	"sprestore/internal/stats"
	"sprestore/internal/tile"
)

// Decoder reads a stream's planes, and nothing past each.
type Decoder struct {
	in    *frame.Input
	limit frame.Limit
	sampling
	// next is the plane to read, and has no Video before the header is.
	next frame.Part
	// line is the header of the frame that it is in.
	line frameHeader
}

// frameHeader is a page's native record.
type frameHeader string

// NewDecoder returns a decoder of in.
func NewDecoder(in *frame.Input, limit frame.Limit) *Decoder { return &Decoder{in: in, limit: limit} }

// Next returns the next plane, or io.EOF.
func (d *Decoder) Next() (*frame.Frame, error) {
	if d.next.Index == 0 {
		if err := d.startFrame(); err != nil {
			return nil, err
		}
	}
	part, packing := d.next, frame.Packing{Bits: (d.bits + 7) / 8 * 8, LittleEndian: true}
	across, down := part.Step()
	width, height := tile.Count(part.Video.Width, across), tile.Count(part.Video.Height, down)
	if err := d.limit.Admit(frame.Size{Width: width, Height: height, Channels: 1, SampleBytes: packing.Bytes(1)}); err != nil {
		return nil, err
	}
	if err := d.in.Expect(name, int64(height)*int64(packing.Bytes(width))); err != nil {
		return nil, err
	}
	img, row := raster.New(width, height, 1, raster.Unsigned, 1<<d.bits-1), make([]byte, packing.Bytes(width))
	for y := range height {
		if _, err := io.ReadFull(d.in, row); err != nil {
			return nil, name.Reading("a frame", err)
		}
		packing.Unpack(img.Planes, 0, y, width, row)
	}
	if _, high := stats.PlaneBounds(img.Planes[0]); int(high) > img.Max {
		return nil, name.Malformed("a sample is %d, which %d bits cannot hold", int(high), d.bits)
	}
	d.next.Index = (part.Index + 1) % part.Of
	left, _ := d.in.Left()
	return &frame.Frame{Image: img, Part: part, Series: part.Index, Native: d.line, More: left > 0 || d.next.Index > 0}, nil
}

func (d *Decoder) startFrame() (err error) {
	if d.next.Video == nil {
		if d.next.Video, d.sampling, err = readHeader(d.in, d.limit); err != nil {
			return err
		}
		d.next.Of = d.planes
	} else if _, err := d.in.Peek(1); err != nil {
		return err
	}
	line, err := readLine(d.in, "a frame's header")
	if err == nil && line != frameMagic && !strings.HasPrefix(line, frameMagic+" ") {
		return name.Malformed("a frame starts with %.12q, not %s", line, frameMagic)
	}
	d.line = frameHeader(line)
	return err
}
