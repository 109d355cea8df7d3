package ccitt

import (
	"math/bits"
	"slices"
)

// Encode returns rows of the given width as one strip or tile.
func Encode(rows []byte, s Scheme, width int) []byte {
	w := writer{Scheme: s, codes: tables(), width: width}
	y := 0
	for row := range slices.Chunk(rows, (width+7)/8) {
		w.row, w.above = findChanges(w.above[:0], row, width), w.row
		w.writeRow(y)
		y++
	}
	if s.Group == 4 {
		w.put(1, endOfLineBits)
		w.put(1, endOfLineBits)
	}
	w.put(0, -w.count&7)
	return w.out
}

func findChanges(c changes, row []byte, width int) changes {
	var before byte
	for i, b := range row {
		for edges := bits.Reverse8(b ^ (b>>1 | before<<7)); edges != 0; edges &= edges - 1 {
			if x := 8*i + bits.TrailingZeros8(edges); x < width {
				c = append(c, x)
			}
		}
		before = b
	}
	return c
}

type writer struct {
	Scheme
	codes
	width      int
	row, above changes
	out        []byte
	// pending holds count bits that do not yet make a byte.
	pending uint32
	count   int
}

func (w *writer) writeRow(y int) {
	differences := w.Group == 4
	switch w.Group {
	case 3:
		if w.Fill {
			w.put(0, -(w.count+endOfLineBits)&7)
		}
		w.put(1, endOfLineBits)
		// Every other row stands alone, as T.4 asks at its lowest resolution.
		if differences = w.Mixed && y%2 == 1; w.Mixed {
			w.put(uint32(1-y%2), 1)
		}
	case 0:
		w.put(0, -w.count&7)
	}
	if differences {
		w.writeDifferences()
		return
	}
	for i, x := 0, 0; x < w.width; i++ {
		x = w.writeRun(x, i)
	}
}

// writeRun writes the run from x to change i, and returns its end.
func (w *writer) writeRun(x, i int) int {
	c, end := w.runs[i&1], w.row.at(i, w.width)
	for end-x >= 64 {
		part := min(longestRun, (end-x)&^63)
		w.word(c, 63+part/64)
		x += part
	}
	w.word(c, end-x)
	return end
}

func (w *writer) writeDifferences() {
	above := reference{changes: w.above}
	for i, x := 0, -1; x < w.width; {
		next := w.row.at(i, w.width)
		switch b1, b2 := above.after(x, i&1, w.width); {
		case b2 < next:
			w.word(w.modes, pass)
			x = b2
		case max(next-b1, b1-next) <= vertical:
			w.word(w.modes, vertical+next-b1)
			x, i = next, i+1
		default:
			w.word(w.modes, horizontal)
			x, i = w.writeRun(w.writeRun(max(x, 0), i), i+1), i+2
		}
	}
}

func (w *writer) word(c *code, symbol int) {
	w.put(uint32(c.words[symbol].bits), int(c.words[symbol].length))
}

func (w *writer) put(bits uint32, n int) {
	w.pending = w.pending<<n | bits
	for w.count += n; w.count >= 8; w.count -= 8 {
		w.out = append(w.out, byte(w.pending>>(w.count-8)))
	}
}
