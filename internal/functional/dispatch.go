package functional

// kernels is one implementation of everything that runs for each sample.
// The row kernels take a whole number of groups.
type kernels struct {
	move, edge, moveEdge, secant, membrane sweepKernel

	relax func(cells []cell, pix []float32, stride int, velocity, flux, weight []float32, k *relaxation, squares *[group]float32)

	widen8   widenKernel[uint8]
	widen16  widenKernel[uint16]
	narrow8  narrowKernel[uint8]
	narrow16 narrowKernel[uint16]
	gather   func(total, weight, pix []float32, stride int, known []uint64, words int, taps *[fillReach + 1]float32)
	spread   func(dst, total, weight []float32, unknown []uint64, taps *[fillReach + 1]float32)
	residual func(dst, a, b []float32, known []uint64, sum *[group]float32)

	tie         func(target, pull, stretch []float32, unknown []uint64, low, gain float32)
	lean        func(pix, target, pull []float32, hold float32)
	stride, tug func(s *sweep, t *ties, lo, hi int)
}

var portable = kernels{
	move, edge, moveEdge, secant, membrane, relax,
	widen[uint8], widen[uint16], narrow[uint8], narrow[uint16],
	gather, spread, residual,
	tie, lean, stride, tug,
}
