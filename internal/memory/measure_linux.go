package memory

import (
	"math"
	"os"
	"path"
	"strconv"
	"strings"
	"syscall"
)

func measure() Room { return system("").room() }

// Ulimited reports whether a ulimit bounds the process's memory.
func Ulimited() bool {
	for _, resource := range [...]int{syscall.RLIMIT_DATA, syscall.RLIMIT_AS} {
		var limit syscall.Rlimit
		if syscall.Getrlimit(resource, &limit) == nil && limit.Cur != math.MaxUint64 {
			return true
		}
	}
	return false
}

// system is the folder that holds /proc and /sys.
type system string

func (s system) read(name string) string {
	text, _ := os.ReadFile(string(s) + name)
	return string(text)
}

// number returns what follows label on a line of text, in bytes. "max" and "unlimited" are no number.
func number(text, label string) (n int64, ok bool) {
	for line := range strings.Lines(text) {
		rest, found := strings.CutPrefix(line, label)
		if words := strings.Fields(rest); found && len(words) > 0 {
			n, err := strconv.ParseInt(words[0], 10, 64)
			if words[len(words)-1] == "kB" {
				n *= 1024
			}
			return n, err == nil && n < math.MaxInt64/4 // a version 1 cgroup has a huge number for no limit
		}
	}
	return 0, false
}

func orZero(n int64, ok bool) int64 {
	if !ok {
		return 0
	}
	return n
}

// A ulimit counts the gaps in the heap too, which take up to one part in gapShare.
const gapShare = 8

func (s system) room() Room {
	room, machine := unlimited, s.read("/proc/meminfo")
	swap := orZero(number(machine, "SwapFree:"))
	if free, ok := number(machine, "MemAvailable:"); ok {
		room.lower(free+swap, onMachine)
	}
	s.lowerToCgroups(&room, swap)

	limits := s.read("/proc/self/limits")
	for _, l := range []struct {
		limit, used, source string
		step                int64 // by which the heap grows
	}{
		{"Max data size", "VmData:", underData, 4 << 20},
		{"Max address space", "VmSize:", underAddresses, 64 << 20},
	} {
		if limit, ok := number(limits, l.limit); ok {
			left := limit - orZero(number(s.read("/proc/self/status"), l.used)) - l.step
			room.lower(left-left/gapShare, l.source)
		}
	}
	return room
}

// lowerToCgroups heeds the process's cgroup and all above it. In a container only the top of the
// path may exist, as the container's own group is mounted there.
func (s system) lowerToCgroups(room *Room, swap int64) {
	for line := range strings.Lines(s.read("/proc/self/cgroup")) {
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3)
		if len(fields) < 3 {
			continue
		}
		for group := path.Clean("/" + fields[2]); ; group = path.Dir(group) {
			if fields[1] == "" {
				s.lowerToVersion2(room, path.Join("/sys/fs/cgroup", group), swap)
			} else if strings.Contains(fields[1], "memory") {
				s.lowerToVersion1(room, path.Join("/sys/fs/cgroup", fields[1], group), swap)
			}
			if group == "/" {
				break
			}
		}
	}
}

func (s system) lowerToVersion2(room *Room, group string, swap int64) {
	if left, ok := s.left(group+"/memory.max", group+"/memory.current"); ok {
		if most, ok := s.left(group+"/memory.swap.max", group+"/memory.swap.current"); ok {
			swap = min(swap, most)
		}
		room.lower(left+swap+s.cache(group, ""), inCgroup)
	}
}

func (s system) lowerToVersion1(room *Room, group string, swap int64) {
	if left, ok := s.left(group+"/memory.limit_in_bytes", group+"/memory.usage_in_bytes"); ok {
		left += swap
		if most, ok := s.left(group+"/memory.memsw.limit_in_bytes", group+"/memory.memsw.usage_in_bytes"); ok {
			left = min(left, most)
		}
		room.lower(left+s.cache(group, "total_"), inCgroup)
	}
}

// left returns the number in one file less that in another, if the first sets a limit.
func (s system) left(limit, used string) (int64, bool) {
	most, ok := number(s.read(limit), "")
	if !ok {
		return 0, false
	}
	return most - orZero(number(s.read(used), "")), true
}

// cache is the part of a cgroup's use that holds files, which the kernel gives back when it must.
func (s system) cache(group, prefix string) int64 {
	stat := s.read(group + "/memory.stat")
	return orZero(number(stat, prefix+"active_file ")) + orZero(number(stat, prefix+"inactive_file "))
}
