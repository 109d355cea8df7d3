//go:build !linux && !darwin && !windows

package memory

func measure() Room { return unlimited }
