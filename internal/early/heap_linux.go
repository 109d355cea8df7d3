package early

import (
	"syscall"
	"unsafe"
)

const hugePage = 2 << 20

// filler is a variable so that what it points to is on the heap. It is large enough to get pages of its own.
var filler *[64 << 10]byte

// gatherHeap moves the heap on to a huge page, which the small objects of a whole run then share. Only a page that
// nothing has touched can become one, so it allocates the rest of the present one, and never uses that.
func gatherHeap() {
	end := func() uintptr {
		filler = new([len(filler)]byte)
		return (uintptr(unsafe.Pointer(filler)) + uintptr(len(filler)) - 1) &^ (hugePage - 1)
	}
	first := end()
	for range hugePage / len(filler) {
		if page := end(); page != first {
			// Only advice: where it is refused, the memory works as before.
			_, _, _ = syscall.RawSyscall(syscall.SYS_MADVISE, page, hugePage, syscall.MADV_HUGEPAGE)
			return
		}
	}
}
