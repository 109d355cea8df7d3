package pnm

import (
	"io"
	"slices"
	"strings"

	"sprestore/internal/codec/frame"
	"sprestore/internal/raster"
)

// Decoder reads a stream of images.
type Decoder struct {
	in    *frame.Input
	limit frame.Limit
	// onlyPlain is true for text that was saved as UTF-16, which binary samples do not survive.
	onlyPlain bool
}

// NewDecoder returns a decoder for an input that Matches.
func NewDecoder(in *frame.Input, limit frame.Limit) *Decoder {
	d := &Decoder{in: in, limit: limit}
	if low, ok := utf16Mark(in); ok {
		in.Discard(2)
		d.in, d.onlyPlain = frame.NewInput(narrower{in, low}), true
	}
	return d
}

// Next returns the next image, or io.EOF. On a pipe it reads nothing past the image.
func (d *Decoder) Next() (*frame.Frame, error) {
	if err := d.seekImage(); err != nil {
		return nil, err
	}
	h, err := readHeader(d.in, d.limit)
	if err != nil {
		return nil, err
	}
	if d.onlyPlain && !h.plain() {
		return nil, name.Malformed("binary samples were saved as UTF-16 text, as the > of Windows PowerShell does; write the file another way")
	}
	f := &frame.Frame{Native: h, CMYK: h.tupleType == "CMYK" && h.depth == 4 || h.tupleType == "CMYK_ALPHA" && h.depth == 5}
	if f.Image, err = d.readSamples(h); err != nil {
		return nil, name.Reading("the samples", err)
	}
	if h.comments != nil {
		f.NoteNative("comments")
	}
	if !f.CMYK && !slices.Contains([]string{"", "BLACKANDWHITE", "GRAYSCALE", "RGB", "BANDS"}, strings.TrimSuffix(h.tupleType, "_ALPHA")) {
		f.NoteNative("the tuple type")
	}
	if _, known := d.in.Left(); known {
		if err = d.seekImage(); err != nil && err != io.EOF {
			return nil, err
		}
		f.More = err == nil
	}
	return f, nil
}

// seekImage skips what editors and writers leave around images. Anything else there is an error,
// since it may mean that the header was wrong about the size.
func (d *Decoder) seekImage() error {
	for {
		head, err := d.in.Peek(1)
		switch {
		case err != nil:
			return err
		case isSpace(head[0]) || head[0] == endOfText:
			d.in.Discard(1)
		case head[0] == '#':
			if err := skipLine(d.in); err != nil {
				return err
			}
		case hasMagic(d.in):
			return nil
		case d.in.HasPrefix(utf8Mark):
			d.in.Discard(len(utf8Mark))
		default:
			return name.Malformed("more data follows the samples than the header's size accounts for")
		}
	}
}

func (d *Decoder) readSamples(h *header) (*raster.Image, error) {
	least := int64(h.rowBytes()) * h.height
	if h.plain() {
		least = h.width * h.height * h.depth
	}
	if err := d.in.Expect(name, least); err != nil {
		return nil, err
	}
	size := frame.Size{Width: int(h.width), Height: int(h.height), Channels: int(h.depth), SampleBytes: h.packing().Bytes(1)}
	if h.bitmap() {
		size = size.Copies(1)
	}
	if err := d.limit.Admit(size); err != nil {
		return nil, err
	}
	extra := 0
	if h.alpha() {
		extra = 1
	}
	m := frame.NewImage(int(h.width), int(h.height), int(h.depth)-extra, extra, raster.Unsigned, int(h.maxval))
	read := readRaw
	if h.plain() {
		read = readPlain
	}
	if err := read(d.in, h, frame.Channels(m)); err != nil {
		return nil, err
	}
	if h.bitmap() {
		frame.Flip(m.Planes[0], 1) // in a bitmap, 1 is black
	}
	return m, nil
}

func readRaw(in *frame.Input, h *header, channels []raster.Plane) error {
	if pix := asStored(h, channels); pix != nil {
		if err := in.Fill(pix); err != nil {
			return err
		}
	} else {
		rowBytes, height := h.rowBytes(), int(h.height)
		batch := min(height, max(1, batchBytes/rowBytes))
		rows := make([]byte, batch*rowBytes)
		for y := 0; y < height; y += batch {
			n := min(batch, height-y)
			if _, err := io.ReadFull(in, rows[:n*rowBytes]); err != nil {
				return err
			}
			for i := range n {
				h.packing().Unpack(channels, 0, y+i, int(h.width), rows[i*rowBytes:])
			}
		}
	}
	if h.maxval == 1<<h.packing().Bits-1 {
		return nil
	}
	for _, p := range channels {
		if v := frame.Largest(p); int64(v) > h.maxval {
			return aboveMaxval(v, h)
		}
	}
	return nil
}

// batchBytes is how much is read or written at a time.
const batchBytes = 128 << 10

// asStored returns the samples of an image whose one plane is byte for byte what the file holds.
func asStored(h *header, channels []raster.Plane) []byte {
	if h.plain() || h.depth != 1 || h.packing().Bits != 8 {
		return nil
	}
	return channels[0].(*raster.Grid[uint8]).Pix
}

func aboveMaxval(v int, h *header) error {
	return name.Malformed("a sample of %d is above the maxval of %d", v, h.maxval)
}
