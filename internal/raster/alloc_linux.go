package raster

import "syscall"

func adviseHuge(memory []byte) {
	// Only advice: where it is refused, the memory works as before.
	_ = syscall.Madvise(memory, syscall.MADV_HUGEPAGE)
}
