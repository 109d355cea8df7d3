//go:build !linux

package raster

func adviseHuge([]byte) {}
