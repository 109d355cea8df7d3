//go:build !purego

package functional

import "sprestore/internal/simd"

func active() *kernels { return [...]*kernels{&portable, &avx2, &avx512}[simd.Active] }

var avx2 = kernels{
	unpack(moveAVX2), unpack(edgeAVX2), unpack(moveEdgeAVX2), unpack(secantAVX2), unpack(membraneAVX2),
	widen8AVX2, widen16AVX2, narrow8AVX2, narrow16AVX2,
	gatherAVX2, spreadAVX2, addPairAVX2, residualAVX2,
}

var avx512 = kernels{
	unpack(moveAVX512), unpack(edgeAVX512), unpack(moveEdgeAVX512), unpack(secantAVX512), unpack(membraneAVX512),
	widen8AVX512, widen16AVX512, narrow8AVX512, narrow16AVX512,
	gatherAVX512, spreadAVX512, addPairAVX512, residualAVX512,
}

// unpack adapts an assembly sweep, which takes plain pointers to its first cell.
func unpack(kernel func(cells *uint32, n, lead, stride int, x, u, d, g, p, t, flux *float32, k *[coefficients]float32, lanes *[sums + 1][group]float32)) sweepKernel {
	return func(s *sweep, lo, hi int) {
		i := lo * group
		kernel(&s.cells[lo].offset, hi-lo, s.lead, s.stride, &s.x[0], &s.u[0], &s.d[i], &s.g[i], &s.p[i], &s.t[i], &s.flux[0], &s.k, &s.lanes)
	}
}
