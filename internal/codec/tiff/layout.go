package tiff

import (
	"slices"

	"sprestore/internal/codec/frame"
	"sprestore/internal/tile"
)

// layout is how a page stores its samples. A chunk is a strip or a tile.
type layout struct {
	width, height int
	channels      int
	sample        frame.SampleType
	colour        photometric
	// extras gives the meaning of each channel past those of the colour model.
	extras []extraSample

	planar, tiled           bool
	chunkWidth, chunkHeight int
	coding
	little bool
}

func parseLayout(d directory, little bool, limit frame.Limit) (l layout, err error) {
	switch {
	case d.integer(tagDepth, 1) > 1:
		return l, name.Unsupported("a volume in one page (ImageDepth); save it as a stack of pages")
	case !d.has(tagWidth) || !d.has(tagHeight):
		return l, name.Malformed("a page has no width or height")
	}
	l = layout{width: d.integer(tagWidth, 0), height: d.integer(tagHeight, 0), channels: d.integer(tagSamples, 1),
		planar: d.integer(tagPlanar, 1) == 2, tiled: d.has(tagTileWidth), little: little}
	if err = limit.Check(name, int64(l.width), int64(l.height), int64(l.channels)); err != nil {
		return l, err
	}
	if l.sample, err = parseSampleType(d, l.channels); err != nil {
		return l, err
	}
	if l.coding, err = parseCoding(d, l.sample, l.channels); err != nil {
		return l, err
	}
	if err = l.parseColour(d); err != nil {
		return l, err
	}
	return l, l.parseChunkSize(d)
}

func parseSampleType(d directory, channels int) (frame.SampleType, error) {
	for _, e := range []entry{d.find(tagBits), d.find(tagSampleFormat)} {
		for i := range min(e.count(), channels) {
			if e.at(i) != e.at(0) {
				return frame.SampleType{}, name.Unsupported("channels that differ in depth or type")
			}
		}
	}
	t := frame.SampleType{Format: frame.SampleFormat(d.integer(tagSampleFormat, 1)), Bits: d.integer(tagBits, 1)}
	const untyped, complexInteger, complexFloat = 4, 5, 6
	if t.Format == untyped {
		t.Format = frame.Unsigned
	}
	long := t.Bits == 32 || t.Bits == 64
	switch {
	case t.Format == complexInteger || t.Format == complexFloat:
		return t, name.Unsupported("complex samples")
	case t.Format < frame.Unsigned || t.Format > frame.Floating:
		return t, name.Unsupported("sample format %d", t.Format)
	case long, t.Format == frame.Unsigned && t.Bits >= 1 && t.Bits <= 16, t.Format == frame.Signed && (t.Bits == 8 || t.Bits == 16):
		return t, nil
	}
	return t, name.Unsupported("%d-bit %s samples", t.Bits, [...]string{"unsigned", "signed", "floating-point"}[t.Format-1])
}

func (l *layout) parseChunkSize(d directory) error {
	if !l.tiled {
		l.chunkWidth, l.chunkHeight = l.width, min(l.height, d.integer(tagRowsPerStrip, 0))
		if l.chunkHeight == 0 {
			l.chunkHeight = l.height
		}
		return nil
	}
	// Small images do get tiles of the usual sizes, but nothing calls for more padding than that.
	const usual = 4096
	l.chunkWidth, l.chunkHeight = d.integer(tagTileWidth, 0), d.integer(tagTileHeight, 0)
	if l.chunkWidth == 0 || l.chunkHeight == 0 || l.chunkWidth > max(usual, 2*l.width) || l.chunkHeight > max(usual, 2*l.height) ||
		l.chunkWidth > max(usual*usual*4/l.channels, 4*l.width*l.height)/l.chunkHeight {
		return name.Malformed("tiles of %dx%d for an image of %dx%d", l.chunkWidth, l.chunkHeight, l.width, l.height)
	}
	return nil
}

// entries returns the structural tags of a page whose chunks lie at the given places.
func (l *layout) entries(chunks []span, offsetType fieldType) directory {
	var d directory
	add := func(t tag, kind fieldType, values ...uint64) { d = append(d, newEntry(t, kind, values...)) }
	each := func(v int) []uint64 { return slices.Repeat([]uint64{uint64(v)}, l.channels) }
	add(tagWidth, typeLong, uint64(l.width))
	add(tagHeight, typeLong, uint64(l.height))
	add(tagSamples, typeShort, uint64(l.channels))
	add(tagBits, typeShort, each(l.sample.Bits)...)
	if l.sample.Format != frame.Unsigned {
		add(tagSampleFormat, typeShort, each(int(l.sample.Format))...)
	}
	add(tagPhotometric, typeShort, uint64(l.colour))
	if l.planar {
		add(tagPlanar, typeShort, 2)
	} else {
		add(tagPlanar, typeShort, 1)
	}
	if len(l.extras) > 0 {
		add(tagExtraSamples, typeShort, l.extras...)
	}
	offsets, lengths := make([]uint64, len(chunks)), make([]uint64, len(chunks))
	for i, c := range chunks {
		offsets[i], lengths[i] = uint64(c.offset), uint64(c.length)
	}
	if l.tiled {
		add(tagTileWidth, typeLong, uint64(l.chunkWidth))
		add(tagTileHeight, typeLong, uint64(l.chunkHeight))
		add(tagTileOffsets, offsetType, offsets...)
		add(tagTileBytes, offsetType, lengths...)
	} else {
		add(tagRowsPerStrip, typeLong, uint64(l.chunkHeight))
		add(tagStripOffsets, offsetType, offsets...)
		add(tagStripBytes, offsetType, lengths...)
	}
	return append(d, l.coding.entries()...)
}

// chunk is the part of the image that a strip or tile covers.
type chunk struct {
	x, y, width, height int
	// channel is the first of the chunk's channels.
	channel int
	// rows is how many are stored: a tile is padded to its full size.
	rows int
}

// interleaved is the number of channels in a chunk.
func (l *layout) interleaved() int {
	if l.planar {
		return 1
	}
	return l.channels
}

func (l *layout) chunkCount() int {
	return tile.Count(l.width, l.chunkWidth) * tile.Count(l.height, l.chunkHeight) * (l.channels / l.interleaved())
}

func (l *layout) chunk(i int) chunk {
	across, down := tile.Count(l.width, l.chunkWidth), tile.Count(l.height, l.chunkHeight)
	c := chunk{x: i % across * l.chunkWidth, y: i / across % down * l.chunkHeight, channel: i / across / down}
	c.width, c.height = min(l.chunkWidth, l.width-c.x), min(l.chunkHeight, l.height-c.y)
	if c.rows = c.height; l.tiled {
		c.rows = l.chunkHeight
	}
	return c
}

// rowBytes is the length of a chunk's row before compression.
func (l *layout) rowBytes() int { return (l.chunkWidth*l.interleaved()*l.sample.Bits + 7) / 8 }

func (l *layout) chunkBytes(i int) int64 { return int64(l.chunk(i).rows) * int64(l.rowBytes()) }

// batchBytes is about how much is worked on at a time, and the size of the strips that we choose.
const batchBytes = 128 << 10

func (l *layout) batchRows() int { return tile.Count(batchBytes, l.rowBytes()) }

// dataBytes is the length of all chunks before compression.
func (l *layout) dataBytes() int64 {
	if l.tiled {
		return int64(l.chunkCount()) * l.chunkBytes(0)
	}
	return int64(l.height) * int64(l.rowBytes()) * int64(l.channels/l.interleaved())
}

func (l *layout) sampleCount() int64 { return int64(l.width) * int64(l.height) * int64(l.channels) }
