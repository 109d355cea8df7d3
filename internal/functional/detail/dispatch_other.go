//go:build !amd64 || purego

package detail

func active() *kernels { return &portable }
