package median

import "sprestore/internal/raster"

// whole reports whether T holds whole numbers.
func whole[T raster.Sample]() bool { return T(1)/2 == 0 }

// sortThree, like all that builds on it, has no branch for noise to make unpredictable.
func sortThree[T raster.Sample](a, b, c T) (low, middle, high T) {
	a, b = min(a, b), max(a, b)
	return min(a, c), max(a, min(b, c)), max(b, c)
}

// medianOfNine orders the first three samples of three rows. A NaN among them spoils every result.
func medianOfNine[T raster.Sample](a, b, c []T) (low, median, high T) {
	if whole[T]() {
		// The processor has no conditional move for bytes.
		l, m, h := orderNine(uint16(a[0]), uint16(a[1]), uint16(a[2]), uint16(b[0]), uint16(b[1]), uint16(b[2]), uint16(c[0]), uint16(c[1]), uint16(c[2]))
		return T(l), T(m), T(h)
	}
	return orderNine(a[0], a[1], a[2], b[0], b[1], b[2], c[0], c[1], c[2])
}

func orderNine[T raster.Sample](a0, a1, a2, b0, b1, b2, c0, c1, c2 T) (low, median, high T) {
	a0, a1, a2 = sortThree(a0, a1, a2)
	b0, b1, b2 = sortThree(b0, b1, b2)
	c0, c1, c2 = sortThree(c0, c1, c2)
	_, middle, _ := sortThree(a1, b1, c1)
	_, median, _ = sortThree(max(a0, b0, c0), middle, min(a2, b2, c2))
	return min(a0, b0, c0), median, max(a2, b2, c2)
}

// nth returns what would be values[k] if they were sorted. It reorders them.
func nth[T raster.Sample](values []T, k int) T {
	for len(values) > 1 {
		_, pivot, _ := sortThree(values[0], values[len(values)/2], values[len(values)-1])
		below, notAbove := 0, 0
		for i, v := range values {
			values[i], values[below] = values[below], v
			below += bit(v < pivot)
			notAbove += bit(v <= pivot)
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
				above += bit(v > pivot)
			}
			values, k = values[:above], k-notAbove
		}
	}
	return values[0]
}
