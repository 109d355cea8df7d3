package fits

import (
	"encoding/binary"
	"slices"
	"strconv"
)

// checksum is the 32-bit ones' complement sum of the bytes written to it, taken as big-endian words.
// It is the convention of Seaman, Pence and Rots, in appendix J of the standard.
type checksum struct {
	sum    uint64
	length int64
}

func (c *checksum) Write(p []byte) (int, error) {
	for rest := p; len(rest) > 0; {
		n := 1
		if c.length%4 == 0 && len(rest) >= 4 {
			n = min(len(rest), 1<<30) &^ 3
			for i := 0; i < n; i += 4 {
				c.sum += uint64(binary.BigEndian.Uint32(rest[i:]))
			}
		} else {
			c.sum += uint64(rest[0]) << (24 - 8*(c.length%4))
		}
		c.sum, c.length, rest = uint64(c.value()), c.length+int64(n), rest[n:]
	}
	return len(p), nil
}

func (c *checksum) value() uint32 {
	sum := c.sum
	for sum>>32 != 0 {
		sum = sum>>32 + sum&(1<<32-1)
	}
	return uint32(sum)
}

// summed reports whether the header has a card that depends on its data.
func (h header) summed() bool { return h.find("CHECKSUM") != nil || h.find("DATASUM") != nil }

// contradicts reports whether the header's DATASUM is not that of its data.
func (h header) contradicts(data checksum) bool {
	stated, err := strconv.ParseUint(h.text("DATASUM"), 10, 32)
	return err == nil && uint32(stated) != data.value()
}

// sealed returns the header's bytes with whichever checksums it has renewed.
func (h header) sealed(data checksum) []byte {
	h = slices.Clone(h)
	if h.text("DATASUM") != strconv.FormatUint(uint64(data.value()), 10) {
		h.replace("DATASUM", strconv.FormatUint(uint64(data.value()), 10))
	}
	h.replace("CHECKSUM", "0000000000000000")
	all := checksum{sum: data.sum}
	all.Write(h.bytes())
	h.replace("CHECKSUM", spell(^all.value()))
	return h.bytes()
}

// spell returns sixteen letters and digits that add v to a sum when they replace zeros in a card.
func spell(v uint32) string {
	punctuation := func(c byte) bool { return c > '9' && c < 'A' || c > 'Z' && c < 'a' }
	var text [16]byte
	for i, b := range binary.BigEndian.AppendUint32(nil, v) {
		quarter := '0' + b/4
		parts := [4]byte{quarter + b%4, quarter, quarter, quarter}
		for j := range parts {
			for j%2 == 0 && (punctuation(parts[j]) || punctuation(parts[j+1])) {
				parts[j]++
				parts[j+1]--
			}
			text[(4*j+i+1)%16] = parts[j] // the value starts one byte before a word
		}
	}
	return string(text[:])
}
