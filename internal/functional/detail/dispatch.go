package detail

// lanes is the number of floats that a kernel takes at a time.
const lanes = 16

// kernels is one implementation of the inner loops. Each is documented at its portable twin.
type kernels struct {
	mix                 func(dst, a, b []float32, ka, kb float32)
	times               func(dst, a, b []float32)
	dot                 func(sum *[lanes]float32, a, b []float32)
	product, addProduct func(dst []float32, dstRow int, a []float32, aRow, aColumn int, b []float32, rows, depth, columns int)
	combine             func(dst, matrix []float32, pitch int, picks []uint16, factors []float32, step int)
	weigh               func(weights, src, work []float32, tables *fourierTables, floor, gain float32)
	filter              func(dst, weights, src, work []float32, tables *fourierTables)
	match               func(keys *[candidates]int32, pix []float32, stride int, offsets []int32, values, weights []float32, bias *[candidates]float32, tags *[candidates]int32, level, floor float32)
	below               func(chosen *[candidates / 64]uint64, keys *[candidates]int32, limit int32)
	pack                func(dst, pix []float32, rows []int32, side int)
	spread              func(total, weight, patch, gains []float32, rows []int32, side int, toTotal, toWeight float32)
	solve               func(x []float32, energy *[lanes]float32, work, matrix []float32, pitch int, picks []uint16, b *batch, noise, floor float32)
	invert              func(matrix, saved []float32, size, pitch int, floor float32)

	leaveOut func(x, variance []float32, energy *[lanes]float32, work, own, matrix, taper []float32, stride int)
}

var portable = kernels{mix, times, dot, product, addProduct, combine, weigh, filter, match, below, pack, spread, solve, invert, leaveOut}
