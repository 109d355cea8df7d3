package pnm

import (
	"io"
	"strconv"

	"sprestore/internal/codec/frame"
	"sprestore/internal/raster"
)

func rowsFor(h *header) [][]uint16 {
	rows := make([][]uint16, h.depth)
	for c := range rows {
		rows[c] = make([]uint16, h.width)
	}
	return rows
}

func readPlain(in *frame.Input, h *header, channels []raster.Plane) error {
	rows := rowsFor(h)
	for y := range int(h.height) {
		for x := range h.width {
			for _, row := range rows {
				v, err := readNumber(in, h)
				if err != nil {
					return err
				}
				row[x] = uint16(v)
			}
		}
		for c, p := range channels {
			frame.SetInts(p, y, rows[c])
		}
	}
	return nil
}

// readNumber reads one sample. A bitmap's samples are single digits that need no space between them.
func readNumber(in *frame.Input, h *header) (int, error) {
	v, started := 0, false
	for {
		c, err := in.ReadByte()
		switch {
		case err == io.EOF && started:
			return v, nil
		case err != nil:
			return 0, err
		case c >= '0' && c <= '9':
			if v, started = 10*v+int(c-'0'), true; int64(v) > h.maxval {
				return 0, aboveMaxval(v, h)
			}
			if h.bitmap() {
				return v, nil
			}
		case started && (isSpace(c) || c == '#' || c == endOfText):
			return v, in.UnreadByte()
		case c == '#':
			if err := skipLine(in); err != nil {
				return 0, err
			}
		case !isSpace(c):
			return 0, name.Malformed("%+q among the samples, which must be whole numbers between spaces", []byte{c})
		}
	}
}

func skipLine(in *frame.Input) error {
	for {
		if c, err := in.ReadByte(); err != nil || c == '\n' || c == '\r' {
			return err
		}
	}
}

// plainRows returns a function that appends row y as text.
func plainRows(h *header, channels []raster.Plane) func(b []byte, y int) []byte {
	const lastStart = 70 - len(" 65535") // the format allows lines of 70 characters
	rows := rowsFor(h)
	return func(b []byte, y int) []byte {
		for c, p := range channels {
			frame.Ints(rows[c], p, y)
		}
		line := len(b)
		for x := range h.width {
			for _, row := range rows {
				if len(b)-line > lastStart {
					b[len(b)-1], line = '\n', len(b)
				}
				b = append(strconv.AppendUint(b, uint64(row[x]), 10), ' ')
			}
		}
		b[len(b)-1] = '\n'
		return b
	}
}
