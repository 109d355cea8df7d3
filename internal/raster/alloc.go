package raster

import "unsafe"

// hugePage is the size from which page faults cost more than the work done on the memory.
const hugePage = 2 << 20

// Alloc is make([]T, n) for image-sized slices: it asks the system for huge pages,
// which makes the first touch of the memory several times cheaper.
func Alloc[T Sample | uint64](n int) []T {
	s := make([]T, n)
	if size := n * int(unsafe.Sizeof(s[0])); size >= hugePage {
		adviseHuge(unsafe.Slice((*byte)(unsafe.Pointer(&s[0])), size))
	}
	return s
}
