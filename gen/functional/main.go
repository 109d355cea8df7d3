// Command functional generates the vector kernels of internal/functional.
// Each kernel is documented at its portable twin there.
package main

import "sprestore/gen/vec"

//go:generate go run .

func main() {
	vec.Emit("../../internal/functional", func(s vec.ISA) {
		sweeps(s)
		relax(s)
		conversions(s)
		fills(s)
		rows(s)
		anchors(s)
	})
}
