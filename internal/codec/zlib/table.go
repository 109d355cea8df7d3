package zlib

import "math/bits"

// An entry tells what the next bits mean. From the low end it holds the number of bits to take
// (8 bits), a count (4), flags (4) and a value (16).
type entry uint32

// With no flag, the value is a length or a distance, to which count more bits are added.
const (
	literals entry = 1 << (12 + iota) // the value is count bytes, one or two
	link                              // the value is the start of a table for count more bits
	endOfBlock
	invalid
)

func (e entry) bits() uint  { return uint(e & 63) }
func (e entry) count() uint { return uint(e >> 8 & 15) }
func (e entry) value() int  { return int(e >> 16) }

func newEntry(flags entry, count, value int) entry { return flags | entry(count<<8|value<<16) }

const (
	longestCode = 15
	// The tables look up this many bits at once. Longer codes go through a link.
	lengthBits, distanceBits, headerBits = 11, 8, 7

	lengthSymbols, distanceSymbols = 288, 32
)

func lengthEntry(symbol int) entry {
	switch k := symbol - 257; {
	case symbol < 256:
		return newEntry(literals, 1, symbol)
	case symbol == 256:
		return endOfBlock
	case k < 8:
		return newEntry(0, 0, 3+k)
	case k < 28:
		return newEntry(0, k/4-1, 3+(4+k%4)<<(k/4-1))
	case k == 28:
		return newEntry(0, 0, longestMatch)
	}
	return invalid
}

func distanceEntry(symbol int) entry {
	switch {
	case symbol < 4:
		return newEntry(0, 0, 1+symbol)
	case symbol < 30:
		return newEntry(0, symbol/2-1, 1+(2+symbol%2)<<(symbol/2-1))
	}
	return invalid
}

func headerEntry(symbol int) entry { return newEntry(0, 0, symbol) }

// build fills table, whose length is a power of two, from the length of each symbol's code, and
// appends the linked tables to linked. It reports false if the lengths do not make a prefix code.
func build(table, linked []entry, lengths []uint8, meaning func(symbol int) entry) ([]entry, bool) {
	var counts, next [longestCode + 1]int
	longest := 0
	for _, n := range lengths {
		counts[n]++
		longest = max(longest, int(n))
	}
	end := 0
	for n := 1; n <= longestCode; n++ {
		next[n] = 2 * end
		end = next[n] + counts[n]
	}
	// Like zlib, let a code have unused words only if it has one word or none.
	if end > 1<<longestCode || end < 1<<longestCode && longest > 1 {
		return linked, false
	}
	fill(table, 0, 0, invalid)
	direct := bits.Len(uint(len(table))) - 1
	for symbol, length := range lengths {
		n := int(length)
		if n == 0 {
			continue
		}
		code := int(bits.Reverse16(uint16(next[n])) >> (16 - n))
		if next[n]++; n <= direct {
			fill(table, code, n, meaning(symbol)|entry(n))
			continue
		}
		first := &table[code&(len(table)-1)]
		if *first == invalid {
			*first = newEntry(link, longest-direct, len(linked)) | entry(direct)
			linked = append(linked, make([]entry, 1<<(longest-direct))...)
		}
		fill(linked[first.value():][:1<<first.count()], code>>direct, n-direct, meaning(symbol)|entry(n-direct))
	}
	return linked, true
}

// fill sets every entry whose low n bits are code.
func fill(table []entry, code, n int, e entry) {
	for i := code; i < len(table); i += 1 << n {
		table[i] = e
	}
}

// pairLiterals lets one look-up give two bytes where both codes fit. Filtered photographs are
// mostly literals of four or five bits.
func pairLiterals(table *[1 << lengthBits]entry) {
	for i := len(table) - 1; i >= 0; i-- { // downwards, so that the second is still single
		first := table[i]
		second := table[i>>first.bits()]
		if first&second&literals != 0 && first.bits()+second.bits() <= lengthBits {
			table[i] = first + second&^(0xff<<16|literals) + second>>16<<24
		}
	}
}
