// Package early prepares the runtime for a short run, in which the first touch of each page of memory is much of
// the time. It imports next to nothing, so that it is initialised before the libraries are.
package early

import "runtime"

func init() {
	runtime.MemProfileRate = 0 // nothing reads the profile, and each sample walks the stack
	gatherHeap()
	GrowStack()
}

// GrowStack makes room at once for all that a goroutine will call. Each later growth would look up
// every function on the stack, in tables that are otherwise never read.
func GrowStack() { touch(0) }

//go:noinline
func touch(i int) byte {
	var frame [24 << 10]byte
	return frame[i]
}
