package png

import "math/bits"

// chooseFilter returns the filter that leaves the least entropy in pieces of the band's rows.
func (h header) chooseFilter(b *band) filter {
	const pieces, pieceBytes = 16, 192
	var row, above, residual [pieceBytes]byte
	var histograms [filterPaeth + 1][256]int
	width, _ := b.channels[0].Size()
	step := h.pixelBytes()
	n := min(width, pieceBytes/step)
	for k := range pieces {
		x, y := (width-n)*(k*7%pieces)/(pieces-1), b.y0+k*(b.y1-b.y0)/pieces
		h.pack(b, x, y, n, row[:])
		h.pack(b, x, y-1, n, above[:])
		for f := range histograms {
			filter(f).apply(residual[:], row[:n*step], above[:], step)
			for _, v := range residual[step : n*step] {
				histograms[f][v]++
			}
		}
	}
	best := filterNone
	for f := filterSub; f <= filterPaeth; f++ {
		if entropy(&histograms[f]) < entropy(&histograms[best]) {
			best = f
		}
	}
	return best
}

// entropy returns the bits that the counted bytes need, times 256 and less a constant.
// It uses integers so that every processor makes the same choice.
func entropy(histogram *[256]int) (cost int) {
	for _, n := range histogram {
		if n > 0 {
			whole := bits.Len(uint(n)) - 1
			fraction := n<<8>>whole - 256
			cost -= n * (whole<<8 + fraction + fraction*(256-fraction)*89>>16) // log2 by a parabola
		}
	}
	return cost
}
