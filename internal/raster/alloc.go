package raster

import (
	"sync"
	"unsafe"
)

const (
	hugePage  = 2 << 20
	cacheLine = 64
	// fewPages is the size below which page faults do not matter.
	fewPages = 32 << 10
	// slabSize holds all that a 512x512 image needs.
	slabSize = 4 * hugePage
	// The middling slices of a larger image share so many refills.
	refills, refillSize = 4, 2 * hugePage
)

// Alloc is make([]T, n) for image-sized slices, of a type that holds no pointers. Touching fresh memory a small page at a time
// costs more than most work done on it, so this hands out huge pages where the system has them.
func Alloc[T any](n int) []T {
	size := n * int(unsafe.Sizeof(*new(T)))
	var memory []byte
	if size >= fewPages {
		memory = slab.take(size)
	}
	if memory == nil && size >= hugePage {
		memory = hugePages(make([]byte, size+hugePage))
	}
	if memory == nil {
		return make([]T, n)
	}
	return unsafe.Slice((*T)(unsafe.Pointer(&memory[0])), n)
}

// hugePages returns all but a huge page of memory, so as to start on one.
func hugePages(memory []byte) []byte {
	memory = memory[-uintptr(unsafe.Pointer(&memory[0]))%hugePage:][:len(memory)-hugePage]
	adviseHuge(memory)
	return memory
}

// slab lets a process's first slices share huge pages. Later ones reuse memory that has been touched already.
var slab firstPages

type firstPages struct {
	sync.Mutex
	left  []byte
	fills int
}

// take returns nil if the slab has too little left.
func (s *firstPages) take(size int) []byte {
	s.Lock()
	defer s.Unlock()
	switch {
	case size <= len(s.left):
	case s.fills == 0 && size <= slabSize:
		s.left, s.fills = hugePages(permanent(slabSize+hugePage)), 1
	case s.fills <= refills && size < hugePage:
		s.left, s.fills = hugePages(make([]byte, refillSize+hugePage)), s.fills+1
	default:
		return nil
	}
	memory := s.left[:size]
	s.left = s.left[(size+cacheLine-1)&^(cacheLine-1):]
	return memory
}
