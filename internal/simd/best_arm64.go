//go:build !purego

package simd

// Go runs only on arm64 processors that have NEON.
func best() Level { return NEON }
