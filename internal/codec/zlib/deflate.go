// Package zlib compresses and expands the zlib streams inside PNG and TIFF.
//
// It exists for speed, since coding a PNG with compress/zlib takes longer than restoring it. That
// package and klauspost/compress deflate a stream on one thread and at one level. Here klauspost's
// deflater makes pieces that any thread can write, each at the level that it is worth. They also
// inflate from an io.Reader, a symbol at a time. The Reader here has the whole stream in memory and
// takes a photograph's literals two at a time, which BenchmarkReader shows to be about twice as fast.
package zlib

import (
	"bytes"
	"encoding/binary"

	"github.com/klauspost/compress/flate"

	"sprestore/internal/codec/bytewise"
)

// Header starts a stream.
const Header = "\x78\x01"

// Compressor deflates the pieces of a stream independently, so that each thread can have its own.
// The zero value is ready to use.
type Compressor struct{ writers [len(levels)]*flate.Writer }

// The kinds of data, and the level that each is worth. In a photograph Huffman coding alone is as
// small as a search for matches, and many times faster; on flat data a long search costs little.
const (
	photograph = iota
	mixed
	flat
)

var levels = [...]int{photograph: flate.HuffmanOnly, mixed: 5, flat: 7}

// Piece appends data to out as deflate blocks that end on a byte. The last piece ends the stream.
func (c *Compressor) Piece(out *bytes.Buffer, data []byte, last bool) {
	kind := classify(data)
	w, level := &c.writers[kind], levels[kind]
	// The levels are valid and a Buffer takes everything, so nothing here can fail.
	if *w == nil {
		*w, _ = flate.NewWriter(out, level)
	} else {
		(*w).Reset(out)
	}
	(*w).Write(data)
	if last {
		(*w).Close()
	} else {
		(*w).Flush()
	}
}

// Stream returns data as a whole zlib stream.
func (c *Compressor) Stream(data []byte) []byte {
	out := bytes.NewBuffer(append(make([]byte, 0, len(data)/2+64), Header...))
	c.Piece(out, data, true)
	return binary.BigEndian.AppendUint32(out.Bytes(), Sum(data).Value)
}

// classify tells the kind of data by how often a sample of eight bytes has been seen before.
func classify(data []byte) int {
	const samples, slotBits = 1024, 10
	var seen [1 << slotBits]uint64
	step := max(8, len(data)/samples)
	tried, repeats := 0, 0
	for at := 0; at+8 <= len(data); at += step {
		word := binary.LittleEndian.Uint64(data[at:])
		slot := &seen[word*0x9e3779b97f4a7c15>>(64-slotBits)]
		if tried++; *slot == word {
			repeats++
		}
		*slot = word
	}
	switch {
	case repeats <= tried/4:
		return photograph
	case repeats < tried*7/8:
		return mixed
	}
	return flat
}

// Checksum is the Adler-32 of some bytes, which ends their stream.
type Checksum struct {
	Value  uint32
	length int
}

// Sum returns the checksum of data.
func Sum(data []byte) Checksum { return Checksum{bytewise.Adler(1, data), len(data)} }

// Then returns the checksum of c's bytes followed by next's.
func (c Checksum) Then(next Checksum) Checksum {
	const modulus = bytewise.AdlerModulus
	// The low half is 1 plus the bytes, and the high half adds up the low half after each byte.
	bytesBefore := uint64(c.Value&0xffff) + modulus - 1
	low := (bytesBefore + uint64(next.Value&0xffff)) % modulus
	high := (uint64(c.Value>>16) + uint64(next.Value>>16) + bytesBefore*uint64(next.length%modulus)) % modulus
	return Checksum{uint32(high<<16 | low), c.length + next.length}
}
