// Command detail generates the vector kernels of internal/functional/detail.
// Each kernel is documented at its portable twin there.
package main

import "sprestore/gen/vec"

//go:generate go run . -out ../../internal/functional/detail/kernels_amd64.s -stubs ../../internal/functional/detail/kernels_amd64.go -pkg detail

func main() {
	vec.Emit(func(s vec.ISA) {
		vectors(s)
		product(s)
		combine(s)
		fourier(s)
		match(s)
		below(s)
		patchRows(s)
		cholesky(s)
	})
}
