//go:build !purego

package random

import "sprestore/internal/simd"

func active() *kernels { return [...]*kernels{&portable, &avx2, &avx512}[simd.Active] }

var (
	avx2   = kernels{beginAVX2, sumThreeAVX2, sumFiveAVX2, misfitAVX2, voteAVX2, predictAVX2, weighAVX2}
	avx512 = kernels{beginAVX512, sumThreeAVX512, sumFiveAVX512, misfitAVX512, voteAVX512, predictAVX512, weighAVX512}
)
