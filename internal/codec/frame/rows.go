package frame

import (
	"encoding/binary"
	"math"
	"math/bits"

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
	step := len(planes)
	for c, plane := range planes {
		switch g := plane.(type) {
		case *raster.Grid[uint8]:
			if dst := g.Row(y)[x : x+n]; p.Bits == 8 {
				unpack8(dst, src[c:], step)
			} else {
				unpackBits(dst, src, c*p.Bits, step*p.Bits, p.Bits)
			}
		case *raster.Grid[uint16]:
			if dst := g.Row(y)[x : x+n]; p.Bits == 16 {
				unpack16(dst, src[2*c:], 2*step, p.Swap16())
			} else {
				unpackBits(dst, src, c*p.Bits, step*p.Bits, p.Bits)
			}
		case *raster.Grid[float32]:
			dst := g.Row(y)[x : x+n]
			for i := range dst {
				dst[i] = math.Float32frombits(p.swap32(binary.LittleEndian.Uint32(src[4*(i*step+c):])))
			}
		}
	}
}

// Pack is the inverse of Unpack.
func (p Packing) Pack(planes []raster.Plane, x, y, n int, dst []byte) {
	step := len(planes)
	if p.Bits%8 != 0 {
		clear(dst[:p.Bytes(n*step)])
	}
	for c, plane := range planes {
		switch g := plane.(type) {
		case *raster.Grid[uint8]:
			if p.Bits == 8 {
				pack8(dst[c:], g.Row(y)[x:x+n], step)
			} else {
				packBits(dst, g.Row(y)[x:x+n], c*p.Bits, step*p.Bits, p.Bits)
			}
		case *raster.Grid[uint16]:
			if p.Bits == 16 {
				pack16(dst[2*c:], g.Row(y)[x:x+n], 2*step, p.Swap16())
			} else {
				packBits(dst, g.Row(y)[x:x+n], c*p.Bits, step*p.Bits, p.Bits)
			}
		case *raster.Grid[float32]:
			for i, v := range g.Row(y)[x : x+n] {
				binary.LittleEndian.PutUint32(dst[4*(i*step+c):], p.swap32(math.Float32bits(v)))
			}
		}
	}
}

// Swap16 is the rotation that takes a 16-bit sample to or from little-endian.
func (p Packing) Swap16() int {
	if p.LittleEndian {
		return 0
	}
	return 8
}

func (p Packing) swap32(v uint32) uint32 {
	if p.LittleEndian {
		return v
	}
	return bits.ReverseBytes32(v)
}

func unpack8(dst, src []byte, step int) {
	if step == 1 {
		copy(dst, src[:len(dst)])
		return
	}
	at := 0
	for i := range dst {
		dst[i] = src[at]
		at += step
	}
}

func pack8(dst, src []byte, step int) {
	if step == 1 {
		copy(dst[:len(src)], src)
		return
	}
	at := 0
	for _, v := range src {
		dst[at] = v
		at += step
	}
}

func unpack16(dst []uint16, src []byte, step, swap int) {
	at := 0
	for i := range dst {
		dst[i] = bits.RotateLeft16(binary.LittleEndian.Uint16(src[at:at+2]), swap)
		at += step
	}
}

func pack16(dst []byte, src []uint16, step, swap int) {
	at := 0
	for _, v := range src {
		binary.LittleEndian.PutUint16(dst[at:at+2], bits.RotateLeft16(v, swap))
		at += step
	}
}

// unpackBits reads samples of the given width from bit offset at on, step bits apart.
func unpackBits[T uint8 | uint16](dst []T, src []byte, at, step, width int) {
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
func packBits[T uint8 | uint16](dst []byte, src []T, at, step, width int) {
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
