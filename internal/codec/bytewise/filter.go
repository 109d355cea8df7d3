// Package bytewise holds the codec's loops over bytes that vector instructions can do.
// In each, a kernel takes the leading whole blocks, if there is one, and Go the rest.
package bytewise

// block is how many bytes the kernels take at a time.
const block = 32

// leading returns how many of n bytes a kernel is to take.
func leading(n int) int {
	if !vectors() {
		return 0
	}
	return n &^ (block - 1)
}

// Add sets dst to row + other. Here and below, the operands are at least as long as dst, and
// arithmetic wraps round.
func Add(dst, row, other []byte) {
	row, other = row[:len(dst)], other[:len(dst)]
	n := leading(len(dst))
	if n > 0 {
		active().add(dst[:n], row, other)
	}
	for i := n; i < len(dst); i++ {
		dst[i] = row[i] + other[i]
	}
}

// Subtract sets dst to row - other.
func Subtract(dst, row, other []byte) {
	row, other = row[:len(dst)], other[:len(dst)]
	n := leading(len(dst))
	if n > 0 {
		active().subtract(dst[:n], row, other)
	}
	for i := n; i < len(dst); i++ {
		dst[i] = row[i] - other[i]
	}
}

// SubtractMean sets dst to row less the mean of left and above, rounded down.
func SubtractMean(dst, row, left, above []byte) {
	row, left, above = row[:len(dst)], left[:len(dst)], above[:len(dst)]
	n := leading(len(dst))
	if n > 0 {
		active().subtractMean(dst[:n], row, left, above)
	}
	for i := n; i < len(dst); i++ {
		dst[i] = row[i] - byte((uint(left[i])+uint(above[i]))/2)
	}
}

// SubtractPaeth sets dst to row less the Paeth of its neighbours.
func SubtractPaeth(dst, row, left, above, corner []byte) {
	row, left, above, corner = row[:len(dst)], left[:len(dst)], above[:len(dst)], corner[:len(dst)]
	n := leading(len(dst))
	if n > 0 {
		active().subtractPaeth(dst[:n], row, left, above, corner)
	}
	for i := n; i < len(dst); i++ {
		dst[i] = row[i] - byte(Paeth(int(left[i]), int(above[i]), int(corner[i])))
	}
}

// Paeth returns whichever neighbour is nearest to left + above - corner, with ties in that order.
// This form of the rule compiles to conditional moves.
func Paeth(left, above, corner int) int {
	threshold := 3*corner - above - left
	low, high := min(left, above), max(left, above)
	nearest := corner
	if high <= threshold {
		nearest = low
	}
	if threshold <= low {
		nearest = high
	}
	return nearest
}
