//go:build !amd64 || purego

package median

func active() *kernels { return &portable }
