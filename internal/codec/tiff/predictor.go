package tiff

import (
	"encoding/binary"
	"math/bits"
	"slices"

	"sprestore/internal/codec/frame"
)

// predictor is how a row is turned into differences before it is compressed.
type predictor int

const (
	noPredictor predictor = 1 + iota
	// bySample takes from each sample the one to its left.
	bySample
	// byByte sorts a row's bytes by their place in a sample, high bytes first, and takes differences of those.
	byByte
)

func parsePredictor(d directory, t frame.SampleType) (predictor, error) {
	switch p := predictor(d.integer(tagPredictor, 1)); {
	case p <= noPredictor:
		return noPredictor, nil
	case p == bySample && t.Bits%8 == 0, p == byByte && t.Format == frame.Floating:
		return p, nil
	default:
		return p, name.Unsupported("predictor %d on samples of %d bits", p, t.Bits)
	}
}

// predict turns rows into differences, in place. It returns its working memory for the next call.
func (l *layout) predict(rows, spare []byte) []byte {
	for row := range slices.Chunk(rows, l.rowBytes()) {
		switch l.predictor {
		case bySample:
			l.walk(row, l.sample.Bits/8, subtract)
		case byByte:
			spare = append(spare[:0], row...)
			l.eachByte(len(row), func(inSample, sorted int) { row[sorted] = spare[inSample] })
			l.walk(row, 1, subtract)
		}
	}
	return spare
}

// unpredict is the inverse of predict.
func (l *layout) unpredict(rows, spare []byte) []byte {
	for row := range slices.Chunk(rows, l.rowBytes()) {
		switch l.predictor {
		case bySample:
			l.walk(row, l.sample.Bits/8, accumulate)
		case byByte:
			l.walk(row, 1, accumulate)
			spare = append(spare[:0], row...)
			l.eachByte(len(row), func(inSample, sorted int) { row[inSample] = spare[sorted] })
		}
	}
	return spare
}

// eachByte gives the two positions of every byte in a row for byByte.
func (l *layout) eachByte(n int, move func(inSample, sorted int)) {
	size, sorted := l.sample.Bits/8, 0
	for place := range size {
		if l.little {
			place = size - 1 - place
		}
		for i := place; i < n; i += size {
			move(i, sorted)
			sorted++
		}
	}
}

type operation bool

const (
	subtract   operation = false
	accumulate operation = true
)

// step returns what replaces v, and the sample that the next is predicted from.
func (o operation) step(v, left uint64) (result, sample uint64) {
	if o == accumulate {
		return v + left, v + left
	}
	return v - left, v
}

// walk applies an operation along each channel of a row of size-byte numbers.
func (l *layout) walk(row []byte, size int, o operation) {
	order, stride, swap := dialect{little: l.little}, size*l.interleaved(), 8
	if l.little {
		swap = 0
	}
	for first := 0; first < stride; first += size {
		var v, left uint64
		switch size {
		case 1:
			for i := first; i < len(row); i += stride {
				v, left = o.step(uint64(row[i]), left)
				row[i] = byte(v)
			}
		case 2:
			for i := first; i < len(row); i += stride {
				v, left = o.step(uint64(bits.RotateLeft16(binary.LittleEndian.Uint16(row[i:]), swap)), left)
				binary.LittleEndian.PutUint16(row[i:], bits.RotateLeft16(uint16(v), swap))
			}
		default:
			for i := first; i < len(row); i += stride {
				v, left = o.step(order.number(row[i:i+size]), left)
				order.put(row[i:i+size], v)
			}
		}
	}
}
