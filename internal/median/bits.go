package median

import (
	"math"
)

// bit compiles without a branch, which noise would make unpredictable.
func bit(b bool) int {
	if b {
		return 1
	}
	return 0
}

func abs(v float32) float32 { return math.Float32frombits(math.Float32bits(v) &^ (1 << 31)) }
