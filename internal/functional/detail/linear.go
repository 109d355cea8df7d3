package detail

import (
	"slices"

	"sprestore/internal/raster"
)

func roundUp(n, multiple int) int { return (n + multiple - 1) / multiple * multiple }

// sized returns s with length n, in new memory if it must grow. Its contents are undefined, and hold no pointers.
func sized[T any](s []T, n int) []T {
	if n > cap(s) {
		return raster.Alloc[T](n + n/4)[:n] // a corner block comes first, and inner ones have more halo
	}
	return s[:n]
}

// resized is sized for small slices.
func resized[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }

// mix sets dst to ka·a + kb·b. Here and below, lengths are multiples of lanes.
func mix(dst, a, b []float32, ka, kb float32) {
	a, b = a[:len(dst)], b[:len(dst)]
	for i := range dst {
		dst[i] = float32(ka*a[i]) + float32(kb*b[i])
	}
}

// times multiplies element by element.
func times(dst, a, b []float32) {
	a, b = a[:len(dst)], b[:len(dst)]
	for i := range dst {
		dst[i] = a[i] * b[i]
	}
}

// dot sets each lane to its share of the inner product.
func dot(sum *[lanes]float32, a, b []float32) {
	clear(sum[:])
	for i, v := range a {
		sum[i%lanes] += float32(v * b[i])
	}
}

// inner returns aᵀb, summed in float32 only over short runs.
func inner(a, b []float32) (total float64) {
	const run = 4096
	k, sum := active(), new([lanes]float32)
	for i := 0; i < len(a); i += run {
		k.dot(sum, a[i:min(i+run, len(a))], b[i:])
		for _, v := range sum {
			total += float64(v)
		}
	}
	return total
}

// productRows is how many rows product takes at a time.
const productRows = 8

// product sets dst to the matrix product a·b. The rows of b are packed; dstRow, aRow and aColumn are
// the others' steps. rows is a multiple of productRows.
func product(dst []float32, dstRow int, a []float32, aRow, aColumn int, b []float32, rows, depth, columns int) {
	for i := range rows {
		clear(dst[i*dstRow:][:columns])
	}
	addProduct(dst, dstRow, a, aRow, aColumn, b, rows, depth, columns)
}

func addProduct(dst []float32, dstRow int, a []float32, aRow, aColumn int, b []float32, rows, depth, columns int) {
	for i := range rows {
		for j := 0; j < columns; j += 8 {
			out := dst[i*dstRow+j:][:8]
			s0, s1, s2, s3, s4, s5, s6, s7 := out[0], out[1], out[2], out[3], out[4], out[5], out[6], out[7]
			for k := range depth {
				f, v := a[i*aRow+k*aColumn], b[k*columns+j:][:8]
				s0, s1, s2, s3 = s0+float32(f*v[0]), s1+float32(f*v[1]), s2+float32(f*v[2]), s3+float32(f*v[3])
				s4, s5, s6, s7 = s4+float32(f*v[4]), s5+float32(f*v[5]), s6+float32(f*v[6]), s7+float32(f*v[7])
			}
			out[0], out[1], out[2], out[3], out[4], out[5], out[6], out[7] = s0, s1, s2, s3, s4, s5, s6, s7
		}
	}
}

// combine adds to dst the picked rows of a matrix, each times its factor. The factors are step apart.
func combine(dst, matrix []float32, pitch int, picks []uint16, factors []float32, step int) {
	for i, pick := range picks {
		f := factors[i*step]
		for j, v := range matrix[int(pick)*pitch:][:len(dst)] {
			dst[j] += float32(f * v)
		}
	}
}
