//go:build !linux

package raster

func adviseHuge([]byte) {}

func permanent(size int) []byte { return make([]byte, size) }
