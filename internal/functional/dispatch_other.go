//go:build !amd64 || purego

package functional

func active() *kernels { return &portable }
