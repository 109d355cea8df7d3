package fits

import (
	"encoding/binary"
	"io"
	"math"
	"strconv"

	"sprestore/internal/codec/frame"
	"sprestore/internal/raster"
)

// coding is how a unit stores its samples, all big-endian.
type coding struct {
	// Exact has no planes. Its type is the one that is meant: unsigned where BZERO says so.
	frame.Exact
	// offset is true if the stored type has the other signedness, so that the top bit is inverted.
	offset bool
}

// storedType returns the type that BITPIX names.
func storedType(h header) (frame.SampleType, error) {
	switch bits, _ := strconv.Atoi(h.text("BITPIX")); bits {
	case 8:
		return frame.SampleType{Format: frame.Unsigned, Bits: 8}, nil
	case 16, 32, 64:
		return frame.SampleType{Format: frame.Signed, Bits: bits}, nil
	case -32, -64:
		return frame.SampleType{Format: frame.Floating, Bits: -bits}, nil
	}
	return frame.SampleType{}, name.Malformed("BITPIX is %q, not 8, 16, 32, 64, -32 or -64", h.text("BITPIX"))
}

// otherSign returns the integer type of the other signedness, and the BZERO that makes t stand for it.
func otherSign(t frame.SampleType) (other frame.SampleType, zero float64) {
	if t.Format == frame.Signed {
		return frame.SampleType{Format: frame.Unsigned, Bits: t.Bits}, math.Ldexp(1, t.Bits-1)
	}
	return frame.SampleType{Format: frame.Signed, Bits: t.Bits}, -math.Ldexp(1, t.Bits-1)
}

func parseCoding(h header) (c coding, err error) {
	stored, err := storedType(h)
	if err != nil {
		return c, err
	}
	var s frame.Scaling
	if s.Scale, err = h.real("BSCALE", 1); err != nil {
		return c, err
	}
	if s.Zero, err = h.real("BZERO", 0); err != nil {
		return c, err
	}
	c.Type = stored
	integer := stored.Format != frame.Floating
	switch other, zero := otherSign(stored); {
	case s.Scale == 0:
		return c, name.Malformed("BSCALE is 0")
	case integer && s == frame.Scaling{Scale: 1, Zero: zero}:
		c.Type, c.offset = other, true
	case s != frame.Scaling{Scale: 1}:
		c.Scaling = &s
	}
	if !integer {
		c.NoData = new(stored.Nearest(math.NaN()))
	} else if blank, ok := stored.Parse(h.text("BLANK")); ok {
		c.NoData = new(blank ^ c.topBit())
	}
	return c, nil
}

// newCoding returns the coding of a type, and the cards that state it, but for BITPIX.
func newCoding(t frame.SampleType, noData *uint64) (c coding, cards header) {
	c.Type, c.NoData = t, noData
	if t.Format == frame.Floating {
		return c, nil
	}
	stored := t
	if c.offset = (t.Format == frame.Signed) == (t.Bits == 8); c.offset {
		stored, _ = otherSign(t)
		_, zero := otherSign(stored)
		cards.add("BSCALE", 1)
		cards.add("BZERO", strconv.FormatFloat(zero, 'f', 0, 64))
	}
	if noData != nil {
		cards.add("BLANK", stored.Text(*noData^c.topBit()))
	}
	return c, cards
}

func (c *coding) bitpix() int {
	if c.Type.Format == frame.Floating {
		return -c.Type.Bits
	}
	return c.Type.Bits
}

// topBit is the difference between a sample's stored bits and those of its Type.
func (c *coding) topBit() uint64 {
	if c.offset {
		return 1 << (c.Type.Bits - 1)
	}
	return 0
}

// foreign reports whether the planes are float32 that stand in for the samples.
func (c *coding) foreign() bool { return c.Scaling != nil || c.Type.Foreign() }

func (c *coding) size(width, height int) frame.Size {
	s := frame.Size{Width: width, Height: height, Channels: 1, SampleBytes: c.Type.Bits / 8}
	if c.foreign() {
		s.SampleBytes, s.Overhead = 4, 8*int64(width)*int64(height)
	}
	return s
}

// flip takes a row of whole planes' samples to or from the file's. A 16-bit plane is biased,
// whether it is signed or not, and so is never as it is stored.
func (c *coding) flip(row []byte) {
	for i := 0; c.Type.Bits == 16 && i < len(row); i += 2 {
		row[i] ^= 0x80
	}
}

// read returns a frame of one plane.
func (c *coding) read(r io.Reader, width, height int) (*frame.Frame, error) {
	f, size := new(frame.Frame), c.Type.Bits/8
	kind, maxValue := c.Type.Plane()
	if c.foreign() {
		kind, maxValue, f.Exact = raster.Float, 0, new(c.Exact)
		f.Exact.Planes = [][]uint64{raster.Alloc[uint64](width * height)}
	}
	f.Image = raster.New(width, height, 1, kind, maxValue)
	if c.NoData != nil {
		f.NoData = new(float64(c.Float(*c.NoData)))
		if kind == raster.Signed {
			*f.NoData += raster.SignedBias
		}
	}
	row := make([]byte, width*size+8) // each sample is read as the start of a whole word
	for y := range height {
		if _, err := io.ReadFull(r, row[:width*size]); err != nil {
			return nil, name.Reading("the samples", err)
		}
		if !c.foreign() {
			c.flip(row)
			frame.Packing{Bits: c.Type.Bits}.Unpack(f.Image.Planes, 0, y, width, row)
			continue
		}
		exact, floats := f.Exact.Planes[0][y*width:], f.Image.Planes[0].(*raster.Grid[float32]).Row(y)
		for x := range floats {
			exact[x] = binary.BigEndian.Uint64(row[x*size:])>>(64-c.Type.Bits) ^ c.topBit()
			floats[x] = c.Float(exact[x])
		}
	}
	return f, nil
}

// write writes every plane of an image, whose foreign samples were read as exact.
func (c *coding) write(w io.Writer, m *raster.Image, exact *frame.Exact) error {
	size := c.Type.Bits / 8
	row := make([]byte, m.Width*size+8)
	for i, plane := range m.Planes {
		for y := range m.Height {
			if c.foreign() {
				old := exact.Planes[i][y*m.Width:]
				for x, v := range plane.(*raster.Grid[float32]).Row(y) {
					binary.BigEndian.PutUint64(row[x*size:], (c.Merge(old[x], v)^c.topBit())<<(64-c.Type.Bits))
				}
			} else {
				frame.Packing{Bits: c.Type.Bits}.Pack(m.Planes[i:i+1], 0, y, m.Width, row)
				c.flip(row)
			}
			if _, err := w.Write(row[:m.Width*size]); err != nil {
				return err
			}
		}
	}
	return nil
}
