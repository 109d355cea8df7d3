package memory

import (
	"unsafe"

	"golang.org/x/sys/windows"
)

// measure gives the memory that can still be committed.
func measure() Room {
	var status struct { // MEMORYSTATUSEX
		length, _ uint32
		_         [3]uint64
		commit    uint64
		_         [3]uint64
	}
	status.length = uint32(unsafe.Sizeof(status))
	room, query := unlimited, windows.NewLazySystemDLL("kernel32.dll").NewProc("GlobalMemoryStatusEx")
	if ok, _, _ := query.Call(uintptr(unsafe.Pointer(&status))); ok != 0 {
		room.lower(int64(status.commit), onMachine)
	}
	return room
}
