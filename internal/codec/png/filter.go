package png

import (
	"fmt"

	"sprestore/internal/codec/bytewise"
)

// filter is how a byte is predicted from those to its left and above it.
type filter uint8

const (
	filterNone filter = iota
	filterSub
	filterUp
	filterAverage
	filterPaeth
)

// apply sets dst to what the filter leaves of row. A pixel is step bytes.
func (f filter) apply(dst, row, above []byte, step int) {
	var outside [8]byte // what lies left of the first pixel
	f.subtract(dst[:step], row, outside[:], above, outside[:])
	f.subtract(dst[step:len(row)], row[step:], row, above[step:], above)
}

func (f filter) subtract(dst, row, left, above, corner []byte) {
	switch f {
	case filterNone:
		copy(dst, row)
	case filterSub:
		bytewise.Subtract(dst, row, left)
	case filterUp:
		bytewise.Subtract(dst, row, above)
	case filterAverage:
		bytewise.SubtractMean(dst, row, left, above)
	case filterPaeth:
		bytewise.SubtractPaeth(dst, row, left, above, corner)
	}
}

// undo is the inverse of apply, in place.
func (f filter) undo(row, above []byte, step int) error {
	switch {
	case f > filterPaeth:
		return fmt.Errorf("there is no filter %d", f)
	case f == filterNone:
	case f == filterUp:
		bytewise.Add(row, row, above)
	case step == 1:
		f.undoBytes(row, above[:len(row)])
	default:
		f.undoPixels(row, above[:len(row)], step)
	}
	return nil
}

// undoBytes keeps the left neighbour in a register, since each byte must wait for it.
func (f filter) undoBytes(row, above []byte) {
	var left, corner byte
	switch f {
	case filterSub:
		for i, v := range row {
			left += v
			row[i] = left
		}
	case filterAverage:
		for i, up := range above {
			left = row[i] + byte((uint(left)+uint(up))/2)
			row[i] = left
		}
	case filterPaeth:
		for i, up := range above {
			left, corner = row[i]+byte(bytewise.Paeth(int(left), int(up), int(corner))), up
			row[i] = left
		}
	}
}

// undoPixels goes in the order of the bytes, so that the processor works on a pixel's at once.
func (f filter) undoPixels(row, above []byte, step int) {
	rest := row[step:]
	left, up, corner := row[:len(rest)], above[step:][:len(rest)], above[:len(rest)]
	switch f {
	case filterSub:
		for i := range rest {
			rest[i] += left[i]
		}
	case filterAverage:
		for i := range step {
			row[i] += above[i] / 2
		}
		for i := range rest {
			rest[i] += byte((uint(left[i]) + uint(up[i])) / 2)
		}
	case filterPaeth:
		bytewise.Add(row[:step], row, above)
		for i := range rest {
			rest[i] += byte(bytewise.Paeth(int(left[i]), int(up[i]), int(corner[i])))
		}
	}
}
