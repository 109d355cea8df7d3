package tiff

const (
	lzwClear     = 256
	lzwEnd       = 257
	lzwCodeCount = 4096
	lzwSlotBits  = 14
)

// lzwWriter writes TIFF's LZW, whose codes widen one step sooner than those of compress/lzw.
type lzwWriter struct {
	// slots is a hash table. An entry is a string's prefix code, its last byte and its own code.
	slots       [1 << lzwSlotBits]uint32
	next, width uint32
	out         []byte
	// pending holds count bits that do not yet make a byte.
	pending, count uint32
}

// encode returns data, which must not be empty, as one chunk.
func (w *lzwWriter) encode(data []byte) []byte {
	w.out, w.count, w.width = make([]byte, 0, len(data)/2+16), 0, 9
	w.restart()
	prefix := uint32(data[0])
	for _, b := range data[1:] {
		key := prefix<<8 | uint32(b)
		slot := key * 0x9e3779b1 >> (32 - lzwSlotBits)
		for w.slots[slot] != 0 && w.slots[slot]>>12 != key {
			slot = (slot + 1) % (1 << lzwSlotBits)
		}
		if found := w.slots[slot]; found != 0 {
			prefix = found % lzwCodeCount
			continue
		}
		w.slots[slot] = key<<12 | w.next
		w.putString(prefix)
		prefix = uint32(b)
	}
	w.putString(prefix)
	w.put(lzwEnd, w.width)
	w.put(0, -w.count&7)
	return w.out
}

// putString writes a code, after which the reader's table has one more.
func (w *lzwWriter) putString(code uint32) {
	w.put(code, w.width)
	if w.next++; w.next == lzwCodeCount-2 {
		w.restart()
	} else if w.next == 1<<w.width {
		w.width++
	}
}

func (w *lzwWriter) restart() {
	w.put(lzwClear, w.width)
	clear(w.slots[:])
	w.next, w.width = lzwEnd+1, 9
}

func (w *lzwWriter) put(code, width uint32) {
	w.pending = w.pending<<width | code
	for w.count += width; w.count >= 8; w.count -= 8 {
		w.out = append(w.out, byte(w.pending>>(w.count-8)))
	}
}
