// Limit measures the least time that the edge kernel could take on this processor: that of its
// two square roots and one division for each pixel, with nothing else to do.
package main

import (
	"fmt"
	"time"

	"sprestore/internal/simd"
)

func divideAVX2(registers int, value float32)
func divideAVX512(registers int, value float32)

func main() {
	const pixels = 1 << 26
	for _, k := range []struct {
		level  simd.Level
		lanes  int
		divide func(int, float32)
	}{{simd.AVX2, 8, divideAVX2}, {simd.AVX512, 16, divideAVX512}} {
		if k.level > simd.Active {
			continue
		}
		least := time.Hour
		for range 10 {
			start := time.Now()
			k.divide(pixels/k.lanes, 137.3)
			least = min(least, time.Since(start))
		}
		fmt.Printf("%-6v %.3f ns/pixel\n", k.level, float64(least.Nanoseconds())/pixels)
	}
}
