package raster

// Whole reports whether T holds whole numbers.
func Whole[T Sample]() bool { return T(1)/2 == 0 }

// middleOf, like all that builds on it, has no branch for noise to make unpredictable.
func middleOf[T Sample](a, b, c T) T { return max(min(a, b), min(max(a, b), c)) }

// MedianOfNine orders the first three samples of three rows. A NaN among them spoils every result.
func MedianOfNine[T Sample](a, b, c []T) (low, median, high T) {
	if Whole[T]() {
		return orderNine[uint16](a, b, c) // the processor has no conditional move for bytes
	}
	return orderNine[T](a, b, c)
}

func orderNine[W, T Sample](a, b, c []T) (low, median, high T) {
	a0, a1, a2, b0, b1, b2, c0, c1, c2 := W(a[0]), W(a[1]), W(a[2]), W(b[0]), W(b[1]), W(b[2]), W(c[0]), W(c[1]), W(c[2])
	lowA, lowB, lowC := min(a0, a1, a2), min(b0, b1, b2), min(c0, c1, c2)
	highA, highB, highC := max(a0, a1, a2), max(b0, b1, b2), max(c0, c1, c2)
	middle := middleOf(middleOf(a0, a1, a2), middleOf(b0, b1, b2), middleOf(c0, c1, c2))
	return T(min(lowA, lowB, lowC)), T(middleOf(max(lowA, lowB, lowC), middle, min(highA, highB, highC))), T(max(highA, highB, highC))
}

// Nth returns what would be values[k] if they were sorted. It overwrites them.
func Nth[T Sample](values []T, k int) T {
	for len(values) > 1 {
		pivot := middleOf(values[0], values[len(values)/2], values[len(values)-1])
		below, notAbove := 0, 0
		for i, v := range values {
			values[i], values[below] = values[below], v
			below += Bit(v < pivot)
			notAbove += Bit(v <= pivot)
		}
		switch {
		case k < below:
			values = values[:below]
		case k < notAbove:
			return pivot
		default:
			above := 0
			for _, v := range values[below:] {
				values[above] = v
				above += Bit(v > pivot)
			}
			values, k = values[:above], k-notAbove
		}
	}
	return values[0]
}
