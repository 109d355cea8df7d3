//go:build (!amd64 && !arm64) || purego

package simd

func best() Level { return Portable }
