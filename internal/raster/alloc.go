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
)

// Alloc is make([]T, n) for image-sized slices. Touching fresh memory a small page at a time
// costs more than most work done on it, so this hands out huge pages where the system has them.
func Alloc[T Sample | uint64](n int) []T {
	size := n * int(unsafe.Sizeof(T(0)))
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
	memory []byte
	used   int
}

// take returns nil if the slab has too little left.
func (s *firstPages) take(size int) []byte {
	s.Lock()
	defer s.Unlock()
	if size > slabSize-s.used {
		return nil
	}
	if s.memory == nil {
		s.memory = hugePages(permanent(slabSize + hugePage))
	}
	memory := s.memory[s.used:][:size]
	s.used += (size + cacheLine - 1) &^ (cacheLine - 1)
	return memory
}
