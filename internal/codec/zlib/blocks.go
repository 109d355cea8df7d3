package zlib

import (
	"encoding/binary"
	"errors"
	"io"
)

var (
	errBlock    = errors.New("a deflate block has a bad header")
	errCode     = errors.New("an invalid deflate code")
	errDistance = errors.New("a deflate match reaches back past the start")
)

const (
	window       = 32 << 10
	longestMatch = 258
	// overrun is how far past its limit a block may write.
	overrun = longestMatch + 16
)

// bitReader gives zeros past the end of its data, so that only overran need check for it.
type bitReader struct {
	data []byte
	at   int
	// bits holds count unread bits, lowest first. Above them are copies of bits still to come.
	bits  uint64
	count uint
}

// peek calls nothing, so that decode's variables can stay in registers.
func peek(data []byte, at int) (word uint64) {
	if at+8 <= len(data) {
		return binary.LittleEndian.Uint64(data[at : at+8 : at+8])
	}
	for i := len(data) - 1; i >= at; i-- {
		word = word<<8 | uint64(data[i])
	}
	return word
}

// refill brings count to at least 56.
func (b *bitReader) refill() {
	b.bits |= peek(b.data, b.at) << b.count
	b.at, b.count = b.at+int(63-b.count)>>3, b.count|56
}

func (b *bitReader) take(n uint) int {
	b.refill()
	v := b.bits & (1<<n - 1)
	b.bits, b.count = b.bits>>n, b.count-n
	return int(v)
}

func (b *bitReader) overran() bool { return b.at-int(b.count>>3) > len(b.data) }

// bytes skips to the next byte and returns up to n.
func (b *bitReader) bytes(n int) []byte {
	start := min(b.at-int(b.count>>3), len(b.data))
	b.at, b.bits, b.count = min(start+n, len(b.data)), 0, 0
	return b.data[start:b.at]
}

// blockReader expands deflate blocks (RFC 1951).
type blockReader struct {
	bitReader
	// coded is true inside a Huffman block, and stored counts the bytes left of a stored one.
	coded  bool
	stored int
	last   bool
	// fixed is true while the tables hold the fixed codes.
	fixed bool

	lengths   [1 << lengthBits]entry
	distances [1 << distanceBits]entry
	linked    []entry
}

// expand appends to out, which holds what came before, until it has limit bytes or the stream ends
// with io.EOF. Its capacity must be overrun more than limit.
func (r *blockReader) expand(out []byte, limit int) (_ []byte, err error) {
	for len(out) < limit && err == nil {
		start := len(out)
		switch {
		case r.coded:
			out, err = r.decode(out, limit)
		case r.stored > 0:
			part := r.bytes(min(r.stored, limit-len(out)))
			if out, r.stored = append(out, part...), r.stored-len(part); len(part) == 0 {
				err = io.ErrUnexpectedEOF
			}
		case r.last:
			err = io.EOF
		default:
			err = r.readHeader()
		}
		if r.overran() {
			return out[:start], io.ErrUnexpectedEOF
		}
	}
	return out, err
}

func (r *blockReader) readHeader() error {
	r.last = r.take(1) == 1
	var lengths [lengthSymbols + distanceSymbols]uint8
	switch r.take(2) {
	case 0:
		r.take(r.count & 7)
		if r.stored = r.take(16); r.stored^r.take(16) != 0xffff {
			return errBlock
		}
		return nil
	case 1:
		if r.coded = true; r.fixed {
			return nil
		}
		start := 0
		for _, run := range [...]struct{ end, length int }{{144, 8}, {256, 9}, {280, 7}, {lengthSymbols, 8}, {len(lengths), 5}} {
			for ; start < run.end; start++ {
				lengths[start] = uint8(run.length)
			}
		}
		r.fixed = true
		return r.setCodes(lengths[:lengthSymbols], lengths[lengthSymbols:])
	case 2:
		r.coded, r.fixed = true, false
		first, second := 257+r.take(5), 1+r.take(5)
		if first > 286 || second > 30 || !r.readLengths(lengths[:first+second]) {
			return errBlock
		}
		return r.setCodes(lengths[:first], lengths[first:first+second])
	}
	return errBlock
}

// readLengths reads the lengths of a block's codes, which have a code of their own.
func (r *blockReader) readLengths(lengths []uint8) bool {
	order := [...]uint8{16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15}
	var own [len(order)]uint8
	for _, symbol := range order[:4+r.take(4)] {
		own[symbol] = uint8(r.take(3))
	}
	var table [1 << headerBits]entry
	if _, ok := build(table[:], nil, own[:], headerEntry); !ok {
		return false
	}
	for i := 0; i < len(lengths); {
		r.refill()
		e := table[r.bits%(1<<headerBits)]
		r.take(e.bits())
		length, times := uint8(0), 1
		switch symbol := e.value(); {
		case e == invalid, symbol == 16 && i == 0:
			return false
		case symbol < 16:
			length = uint8(symbol)
		case symbol == 16:
			length, times = lengths[i-1], 3+r.take(2)
		case symbol == 17:
			times = 3 + r.take(3)
		default:
			times = 11 + r.take(7)
		}
		if i+times > len(lengths) {
			return false
		}
		for range times {
			lengths[i] = length
			i++
		}
	}
	return true
}

func (r *blockReader) setCodes(lengths, distances []uint8) error {
	var ok bool
	if r.linked, ok = build(r.lengths[:], r.linked[:0], lengths, lengthEntry); ok {
		r.linked, ok = build(r.distances[:], r.linked, distances, distanceEntry)
	}
	if !ok {
		return errBlock
	}
	pairLiterals(&r.lengths)
	return nil
}

// decode is expand within a Huffman block. It keeps the bit reader in registers.
func (r *blockReader) decode(out []byte, limit int) (_ []byte, err error) {
	const lengthMask, distanceMask = 1<<lengthBits - 1, 1<<distanceBits - 1
	n, at, bits, count := len(out), r.at, r.bits, r.count
	out = out[:cap(out):cap(out)]
	for n < limit {
		// One refill serves four look-ups of literals, or a length and a distance.
		bits |= peek(r.data, at) << (count & 63)
		at, count = at+int(63-count)>>3, count|56
		e := r.lengths[bits&lengthMask]
		if e&literals != 0 {
			for k := 0; k < 4 && e&literals != 0; k++ {
				binary.LittleEndian.PutUint16(out[n:n+2], uint16(e>>16))
				n, bits, count = n+int(e.count()), bits>>e.bits(), count-e.bits()
				e = r.lengths[bits&lengthMask]
			}
			continue
		}
		if e&link != 0 {
			bits, count = bits>>lengthBits, count-lengthBits
			e = r.linked[e.value()+int(bits&(1<<e.count()-1))]
		}
		bits, count = bits>>e.bits(), count-e.bits()
		if e&(literals|endOfBlock|invalid) != 0 {
			if e&literals != 0 {
				out[n] = byte(e >> 16)
				n++
				continue
			}
			if r.coded = false; e&invalid != 0 {
				err = errCode
			}
			break
		}
		length := e.value() + int(bits&(1<<e.count()-1))
		bits, count = bits>>e.count(), count-e.count()
		if e = r.distances[bits&distanceMask]; e&link != 0 {
			bits, count = bits>>distanceBits, count-distanceBits
			e = r.linked[e.value()+int(bits&(1<<e.count()-1))]
		}
		bits >>= e.bits()
		distance := e.value() + int(bits&(1<<e.count()-1))
		bits, count = bits>>e.count(), count-e.bits()-e.count()
		if e&invalid != 0 || distance > n {
			err = errDistance
			break
		}
		if length <= 16 && distance >= length {
			*(*[16]byte)(out[n:]) = [16]byte(out[n-distance:])
		} else {
			repeat(out[n-distance:n+length], distance)
		}
		n += length
	}
	r.at, r.bits, r.count = at, bits, count
	return out[:n], err
}

// repeat fills b with copies of its first period bytes.
func repeat(b []byte, period int) {
	for period < len(b) {
		period += copy(b[period:], b[:period])
	}
}
