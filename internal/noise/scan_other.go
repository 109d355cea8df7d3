//go:build !amd64 || purego

package noise

import "sprestore/internal/raster"

func equalVector[T raster.Sample]([]uint64, []T, T) int { return 0 }

func narrowVector[T raster.Sample]([]T) (few []T, n int) { return nil, 0 }
