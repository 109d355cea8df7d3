package random

import (
	"testing"

	"sprestore/internal/noise"
	"sprestore/internal/scenetest"
)

func BenchmarkDetect(b *testing.B) {
	for name, size := range map[string][2]int{"square": {896, 896}, "row": {896 * 896, 1}} {
		noisy := scenetest.Corrupted(scenetest.Photograph(b, size[0], size[1], scenetest.Softened), noise.Options{Kind: noise.Random, Density: 0.2})
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				find(noisy)
			}
		})
	}
}
