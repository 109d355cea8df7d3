package tiff

import (
	"io"
	"slices"
)

// packBitsRun is the longest run or literal.
const packBitsRun = 128

// packBitsReader lets a run cross the end of a row, as some writers do.
type packBitsReader struct {
	data []byte
	// pending is what is left of the current run or literal.
	pending []byte
	run     [packBitsRun]byte
}

func (r *packBitsReader) Read(p []byte) (n int, err error) {
	for {
		copied := copy(p[n:], r.pending)
		if n, r.pending = n+copied, r.pending[copied:]; n == len(p) {
			return n, nil
		}
		if len(r.data) < 2 {
			return n, io.EOF
		}
		switch code := int(int8(r.data[0])); {
		case code >= 0:
			end := min(code+2, len(r.data))
			r.pending, r.data = r.data[1:end], r.data[end:]
		case code == -128:
			r.data = r.data[1:]
		default:
			r.pending = r.run[:1-code]
			for i := range r.pending {
				r.pending[i] = r.data[1]
			}
			r.data = r.data[2:]
		}
	}
}

func encodePackBits(rows []byte, rowBytes int) (out []byte) {
	for row := range slices.Chunk(rows, rowBytes) {
		for len(row) > 0 {
			n, most := 1, min(len(row), packBitsRun)
			for n < most && row[n] == row[0] {
				n++
			}
			if n > 1 {
				out = append(out, byte(1-n), row[0])
			} else {
				// Only a run of three is worth ending a literal for.
				for n < most && (n+2 >= len(row) || row[n] != row[n+1] || row[n] != row[n+2]) {
					n++
				}
				out = append(append(out, byte(n-1)), row[:n]...)
			}
			row = row[n:]
		}
	}
	return out
}
