package memory

import "golang.org/x/sys/unix"

// measure gives all of the machine's memory, since macOS makes room by compressing and swapping the rest.
func measure() Room {
	if total, err := unix.SysctlUint64("hw.memsize"); err == nil {
		return Room{int64(total), "in this machine"}
	}
	return unlimited
}
