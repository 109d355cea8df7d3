// Command detail generates the vector kernels of internal/functional/detail.
// Each kernel is documented at its portable twin there.
package main

import "sprestore/gen/vec"

//go:generate go run .

func main() {
	vec.Emit("../../internal/functional/detail", func(s vec.ISA) {
		vectors(s)
		product(s, "product", false)
		product(s, "addProduct", true)
		combine(s)
		fourier(s)
		match(s)
		below(s)
		patchRows(s)
		cholesky(s)
		leaveOut(s)
		invert(s)
	})
}
