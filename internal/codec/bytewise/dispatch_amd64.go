//go:build !purego

package bytewise

import "sprestore/internal/simd"

func vectors() bool { return simd.Active >= simd.AVX2 }
