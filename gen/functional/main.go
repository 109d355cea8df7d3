// Command functional generates the vector kernels of internal/functional.
// Each kernel is documented at its portable twin there.
package main

import "sprestore/gen/vec"

//go:generate go run . -out ../../internal/functional/kernels_amd64.s -stubs ../../internal/functional/kernels_amd64.go -pkg functional

func main() {
	vec.Emit(func(s vec.ISA) {
		sweeps(s)
		conversions(s)
		fills(s)
		rows(s)
	})
}
