//go:build !amd64 || purego

package random

func active() *kernels { return &portable }
