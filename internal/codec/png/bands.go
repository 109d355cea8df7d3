package png

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"slices"

	"sprestore/internal/codec/zlib"
	"sprestore/internal/raster"
	"sprestore/internal/tile"
)

// bandBytes is about how much is compressed as one piece: enough for its Huffman table and its
// fresh start to cost little, and little enough to stay in the cache and share a small image out.
const bandBytes = 128 << 10

// band is a run of rows that becomes one IDAT chunk, whatever the other bands hold.
type band struct {
	channels []raster.Plane
	y0, y1   int
	chunk    []byte
	sum      zlib.Checksum
}

// compress returns the IDAT chunks.
func compress(h header, channels []raster.Plane) [][]byte {
	bands := cut(h, channels)
	tile.EachWith(len(bands), func() *bandWriter { return &bandWriter{header: h} }, func(w *bandWriter, i int) {
		w.write(&bands[i], i == 0, i == len(bands)-1)
	})
	chunks, sum := make([][]byte, len(bands)), zlib.Sum(nil)
	for i, b := range bands {
		chunks[i], sum = b.chunk, sum.Then(b.sum)
	}
	last := &chunks[len(chunks)-1]
	*last = binary.BigEndian.AppendUint32(*last, sum.Value)
	for i, c := range chunks {
		binary.BigEndian.PutUint32(c, uint32(len(c)-8))
		chunks[i] = binary.BigEndian.AppendUint32(c, crc32.ChecksumIEEE(c[4:]))
	}
	return chunks
}

func cut(h header, channels []raster.Plane) (bands []band) {
	for _, p := range h.passes() {
		own := channels
		if h.interlaced {
			own = p.newPlanes(h)
			p.move(own, channels, gather)
		}
		rows := tile.Count(bandBytes, h.rowBytes(p.width))
		for y := 0; y < p.height; y += rows {
			bands = append(bands, band{channels: own, y0: y, y1: min(y+rows, p.height)})
		}
	}
	return bands
}

// bandWriter is one thread's working memory.
type bandWriter struct {
	header
	zlib.Compressor
	rows, filtered []byte
}

// write leaves in b a chunk that lacks its length and its CRC.
func (w *bandWriter) write(b *band, first, last bool) {
	data := w.filter(b)
	out := bytes.NewBuffer(make([]byte, 0, len(data)*3/4+64))
	out.WriteString("\x00\x00\x00\x00IDAT")
	if first {
		out.WriteString(zlib.Header)
	}
	w.Piece(out, data, last)
	b.chunk, b.sum = out.Bytes(), zlib.Sum(data)
}

func (w *bandWriter) filter(b *band) []byte {
	width, _ := b.channels[0].Size()
	n, size := w.rowBytes(width), (b.y1-b.y0)*(1+w.rowBytes(width))
	w.rows = slices.Grow(w.rows[:0], 2*n)[:2*n]
	w.filtered = slices.Grow(w.filtered[:0], size)[:size]
	f := filterNone
	if w.depth >= 8 {
		f = w.chooseFilter(b)
	}
	row, above := w.rows[:n], w.rows[n:]
	w.pack(b, 0, b.y0-1, width, above)
	for y := b.y0; y < b.y1; y++ {
		out := w.filtered[(y-b.y0)*(n+1):]
		out[0] = byte(f)
		w.pack(b, 0, y, width, row)
		f.apply(out[1:], row, above, w.pixelBytes())
		row, above = above, row
	}
	return w.filtered
}

// pack gives zeros for the row above the first.
func (h header) pack(b *band, x, y, n int, dst []byte) {
	if y < 0 {
		clear(dst)
		return
	}
	h.packing().Pack(b.channels, x, y, n, dst)
}
