package raster

import "syscall"

func adviseHuge(memory []byte) {
	// Only advice: where it is refused, the memory works as before.
	_ = syscall.Madvise(memory, syscall.MADV_HUGEPAGE)
}

// permanent returns memory that is never freed. It lies outside the heap, which so stays within its first pages.
func permanent(size int) []byte {
	memory, err := syscall.Mmap(-1, 0, size, syscall.PROT_READ|syscall.PROT_WRITE, syscall.MAP_PRIVATE|syscall.MAP_ANON)
	if err != nil {
		return make([]byte, size)
	}
	return memory
}
