package median

import (
	"iter"
	"math"
	"math/bits"
)

// bit compiles without a branch, which noise would make unpredictable.
func bit(b bool) int {
	if b {
		return 1
	}
	return 0
}

func abs(v float32) float32 { return math.Float32frombits(math.Float32bits(v) &^ (1 << 31)) }

// columns yields the flagged columns of a mask's row in [from, to).
func columns(row []uint64, from, to int) iter.Seq[int] {
	return func(yield func(int) bool) {
		for ; from < to; from = from&^63 + 64 {
			word := row[from>>6] >> (from & 63) & (^uint64(0) >> (max(0, 64+from-to) & 63))
			for ; word != 0; word &= word - 1 {
				if !yield(from + bits.TrailingZeros64(word)) {
					return
				}
			}
		}
	}
}
