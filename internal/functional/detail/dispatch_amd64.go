//go:build !purego

package detail

import "sprestore/internal/simd"

func active() *kernels { return [...]*kernels{&portable, &avx2, &avx512}[simd.Active] }

var avx2 = kernels{
	mixAVX2, timesAVX2, dotAVX2, productAVX2, combineAVX2, weighAVX2, filterAVX2,
	matchAVX2, belowAVX2, packAVX2, spreadAVX2, solveAVX2,
}

var avx512 = kernels{
	mixAVX512, timesAVX512, dotAVX512, productAVX512, combineAVX512, weighAVX512, filterAVX512,
	matchAVX512, belowAVX512, packAVX512, spreadAVX512, solveAVX512,
}
