package ccitt

import (
	"encoding/binary"
	"errors"
	"io"
)

var (
	errWord  = errors.New("an invalid fax code")
	errWidth = errors.New("a fax row of the wrong length")
	// ErrUncompressed is for data that switches to the uncompressed mode, which libtiff never writes.
	ErrUncompressed = errors.New("CCITT's uncompressed mode")
)

// Reader decodes one strip or tile.
type Reader struct {
	Scheme
	codes
	width      int
	data       []byte
	bit        int
	row, above changes
}

// NewReader returns a reader of rows of the given width.
func NewReader(data []byte, s Scheme, width int) *Reader {
	return &Reader{Scheme: s, codes: tables(), width: width, data: data}
}

// Read decodes one row, for which p must have room. The data does not say where the rows end.
func (r *Reader) Read(p []byte) (int, error) {
	n := (r.width + 7) / 8
	if len(p) < n {
		return 0, io.ErrShortBuffer
	}
	r.row, r.above = r.above[:0], r.row
	err := r.readRow()
	if left := 8*len(r.data) - r.bit; left < 0 || err != nil && err != ErrUncompressed && left < longestWord {
		err = io.ErrUnexpectedEOF
	}
	if err != nil {
		return 0, err
	}
	clear(p[:n])
	for i := 0; i < len(r.row); i += 2 {
		blacken(p, r.row[i], r.row.at(i+1, r.width))
	}
	return n, nil
}

func blacken(row []byte, from, to int) {
	for x := from; x < to; x = x&^7 + 8 {
		row[x>>3] |= 0xff >> (x & 7) &^ (0xff >> min(8, to-x&^7))
	}
}

func (r *Reader) readRow() error {
	switch r.Group {
	case 4:
		return r.readDifferences()
	case 3:
		r.skipEndOfLine()
		if r.Mixed {
			differences := r.peek(1) == 0
			if r.bit++; differences {
				return r.readDifferences()
			}
		}
	default:
		r.bit += -r.bit & 7
	}
	return r.readRuns()
}

func (r *Reader) skipEndOfLine() {
	if r.peek(endOfLineBits-1) != 0 {
		return
	}
	for r.bit < 8*len(r.data) && r.peek(1) == 0 {
		r.bit++
	}
	r.bit++
}

func (r *Reader) readRuns() (err error) {
	for x := 0; x < r.width && err == nil; {
		x, err = r.readRun(x)
	}
	return err
}

// readRun reads a run that starts at x, and returns its end.
func (r *Reader) readRun(x int) (int, error) {
	for c := r.runs[len(r.row)&1]; ; {
		symbol, err := r.symbol(c)
		if err != nil {
			return 0, err
		}
		if symbol < 64 {
			return r.change(x + symbol)
		}
		x += (symbol - 63) * 64
	}
}

func (r *Reader) change(x int) (int, error) {
	if x > r.width {
		return 0, errWidth
	}
	r.row = r.row.add(x)
	return x, nil
}

func (r *Reader) readDifferences() error {
	above := reference{changes: r.above}
	for x := -1; x < r.width; {
		b1, b2 := above.after(x, len(r.row)&1, r.width)
		mode, err := r.symbol(r.modes)
		switch {
		case err != nil:
		case mode == pass:
			x = b2
		case mode == horizontal:
			if x, err = r.readRun(max(x, 0)); err == nil {
				x, err = r.readRun(x)
			}
		case b1+mode-vertical < max(x, 0):
			err = errWidth
		default:
			x, err = r.change(b1 + mode - vertical)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (r *Reader) symbol(c *code) (int, error) {
	s := c.symbols[r.peek(longestWord)]
	if s.length == 0 {
		// The switch is ten bits among modes, and two more zeros among runs.
		if c == r.modes && r.peek(10) == 0b1111 || c != r.modes && r.peek(12) == 0b1111 {
			return 0, ErrUncompressed
		}
		return 0, errWord
	}
	r.bit += int(s.length)
	return int(s.symbol), nil
}

// peek returns the next n bits, with zeros past the end.
func (r *Reader) peek(n int) uint32 {
	rest := r.data[min(r.bit>>3, len(r.data)):]
	if len(rest) < 4 {
		var padded [4]byte
		copy(padded[:], rest)
		rest = padded[:]
	}
	return binary.BigEndian.Uint32(rest) << (r.bit & 7) >> (32 - n)
}
