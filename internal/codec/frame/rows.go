package frame

import (
	"encoding/binary"
	"math"
	"math/bits"

	"sprestore/internal/codec/bytewise"
	"sprestore/internal/raster"
)

// Packing is how a file lays out a row: channels interleaved, and the row padded to a whole byte.
type Packing struct {
	// Bits is 1 to 8 for uint8 planes, 9 to 16 for uint16 planes and 32 for float32 planes.
	// Samples that are not whole bytes are packed from the high bit down.
	Bits         int
	LittleEndian bool
}

// Bytes returns the length of a row of n samples.
func (p Packing) Bytes(n int) int { return (n*p.Bits + 7) / 8 }

// Unpack spreads n pixels from src over the planes, from column x of row y on.
func (p Packing) Unpack(planes []raster.Plane, x, y, n int, src []byte) {
	switch planes[0].(type) {
	case *raster.Grid[uint8]:
		unpack(p, rowsOf(make([][]uint8, 0, 4), planes, x, y, n), src)
	case *raster.Grid[uint16]:
		unpack(p, rowsOf(make([][]uint16, 0, 4), planes, x, y, n), src)
	default:
		for c, row := range rowsOf(make([][]float32, 0, 4), planes, x, y, n) {
			for i := range row {
				row[i] = math.Float32frombits(p.swap32(binary.LittleEndian.Uint32(src[4*(i*len(planes)+c):])))
			}
		}
	}
}

// Pack is the inverse of Unpack.
func (p Packing) Pack(planes []raster.Plane, x, y, n int, dst []byte) {
	switch planes[0].(type) {
	case *raster.Grid[uint8]:
		pack(p, rowsOf(make([][]uint8, 0, 4), planes, x, y, n), dst)
	case *raster.Grid[uint16]:
		pack(p, rowsOf(make([][]uint16, 0, 4), planes, x, y, n), dst)
	default:
		for c, row := range rowsOf(make([][]float32, 0, 4), planes, x, y, n) {
			for i, v := range row {
				binary.LittleEndian.PutUint32(dst[4*(i*len(planes)+c):], p.swap32(math.Float32bits(v)))
			}
		}
	}
}

// rowsOf appends each plane's part of a row.
func rowsOf[T raster.Sample](rows [][]T, planes []raster.Plane, x, y, n int) [][]T {
	for _, p := range planes {
		rows = append(rows, p.(*raster.Grid[T]).Row(y)[x:x+n])
	}
	return rows
}

func (p Packing) swap32(v uint32) uint32 {
	if p.LittleEndian {
		return v
	}
	return bits.ReverseBytes32(v)
}

// A product with bitStairs moves the eight bits of a byte to or from lowBits, all at once.
const bitStairs, lowBits = 0x8040201008040201, 0x0101010101010101

func unpack[T bytewise.Integer](p Packing, rows [][]T, src []byte) {
	if p.Bits%8 == 0 {
		bytewise.Split(rows, src, !p.LittleEndian)
		return
	}
	if bilevel, ok := any(rows[0]).([]byte); ok && len(rows)*p.Bits == 1 {
		whole := len(bilevel) / 8
		for i, b := range src[:whole] {
			binary.LittleEndian.PutUint64(bilevel[8*i:], uint64(b)*bitStairs>>7&lowBits)
		}
		rows[0], src = rows[0][8*whole:], src[whole:]
	}
	for c, row := range rows {
		unpackBits(row, src, c*p.Bits, len(rows)*p.Bits, p.Bits)
	}
}

func pack[T bytewise.Integer](p Packing, rows [][]T, dst []byte) {
	if p.Bits%8 == 0 {
		bytewise.Merge(rows, dst, !p.LittleEndian)
		return
	}
	if bilevel, ok := any(rows[0]).([]byte); ok && len(rows)*p.Bits == 1 {
		whole := len(bilevel) / 8
		for i := range dst[:whole] {
			dst[i] = byte(binary.LittleEndian.Uint64(bilevel[8*i:]) & lowBits * bitStairs >> 56)
		}
		rows[0], dst = rows[0][8*whole:], dst[whole:]
	}
	clear(dst[:p.Bytes(len(rows)*len(rows[0]))])
	for c, row := range rows {
		packBits(dst, row, c*p.Bits, len(rows)*p.Bits, p.Bits)
	}
}

// unpackBits reads samples of the given width from bit offset at on, step bits apart.
func unpackBits[T bytewise.Integer](dst []T, src []byte, at, step, width int) {
	for i := range dst {
		end := at + width
		window := uint32(src[at>>3])
		for b := at>>3 + 1; b<<3 < end; b++ {
			window = window<<8 | uint32(src[b])
		}
		dst[i] = T(window >> (-end & 7) & (1<<(width&31) - 1))
		at += step
	}
}

// packBits is the inverse of unpackBits, onto zeros.
func packBits[T bytewise.Integer](dst []byte, src []T, at, step, width int) {
	for _, v := range src {
		end := at + width
		window := uint32(v) & (1<<(width&31) - 1) << (-end & 7)
		for b := (end - 1) >> 3; b >= at>>3; b-- {
			dst[b] |= byte(window)
			window >>= 8
		}
		at += step
	}
}
