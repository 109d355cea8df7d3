// Package simd says which vector kernels this processor can run.
//
// Every kernel has a portable twin that gives the same bits, so the level changes only the speed.
package simd

import "os"

// Level is a family of kernels.
type Level int

// A processor with AVX-512 can run AVX2 too.
const (
	Portable Level = iota
	AVX2
	AVX512
	NEON
)

func (l Level) String() string { return [...]string{"portable", "avx2", "avx512", "neon"}[l] }

// Active is the level in use: the processor's best, unless SPRESTORE_KERNEL names a lower one.
// Tests set it to compare kernels.
var Active = choose(os.Getenv("SPRESTORE_KERNEL"))

// Available lists the levels that this processor can run, from Portable up.
func Available() []Level {
	if best() == NEON {
		return []Level{Portable, NEON}
	}
	return []Level{Portable, AVX2, AVX512}[:best()+1]
}

func choose(name string) Level {
	for _, l := range Available() {
		if l.String() == name {
			return l
		}
	}
	return best()
}
