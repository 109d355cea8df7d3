// Package memory says how much more memory the process can have. Go cannot recover from running
// out, so whatever may not fit has to be refused beforehand.
package memory

import (
	"fmt"
	"math"
	"os"
	"runtime"
	"runtime/debug"
	"sync"
)

// Room is an amount of memory, and what sets it.
type Room struct {
	Bytes int64
	// Source completes the sentence "so much is ...".
	Source string
}

const (
	onMachine      = "free on this machine"
	inCgroup       = "left in this container or job (its cgroup)"
	underData      = "left under ulimit -d"
	underAddresses = "left under ulimit -v"
)

var unlimited = Room{Bytes: math.MaxInt64}

func (r *Room) lower(bytes int64, source string) {
	if bytes < r.Bytes {
		*r = Room{max(bytes, 0), source}
	}
}

// AtHand returns the room that there was at its first call, and has the collector keep within it.
// A GOMEMLIMIT above that is believed instead, as a way round a figure that is too cautious.
var AtHand = sync.OnceValue(func() Room {
	room := measure()
	if limit := debug.SetMemoryLimit(-1); os.Getenv("GOMEMLIMIT") == "" {
		const least = 16 << 20 // below this the collector would never rest
		debug.SetMemoryLimit(max(room.Bytes/8*7, least))
	} else if limit > room.Bytes {
		room = Room{limit, "allowed by GOMEMLIMIT"}
	}
	return room
})

// Shortage is the error for work that needs more memory than there is.
type Shortage struct {
	Need int64
	Room Room
}

func (s *Shortage) Error() string {
	return fmt.Sprintf("needs about %s of memory, but only %s is %s; to try all the same, set GOMEMLIMIT above that need", words(s.Need), words(s.Room.Bytes), s.Room.Source)
}

// granted is the largest need that Prepare has let through.
var granted struct {
	sync.Mutex
	most int64
}

// Prepare makes room for work that needs so many bytes, or returns a Shortage.
func Prepare(need int64) error {
	granted.Lock()
	defer granted.Unlock()
	room := AtHand()
	// A ulimit counts what is mapped, and Go never unmaps. The gaps that smaller work left may be
	// too narrow to use, so only what has not been mapped yet can be counted on.
	if need > granted.most && (room.Source == underData || room.Source == underAddresses) {
		room = measure()
	}
	if need > room.Bytes {
		return &Shortage{need, room}
	}
	granted.most = max(granted.most, need)
	if need > room.Bytes/4 {
		runtime.GC() // what the last work left must go before this comes, not while it does
	}
	return nil
}

func words(bytes int64) string {
	if bytes < 10e9 {
		return fmt.Sprintf("%.0f MB", float64(bytes)/1e6)
	}
	return fmt.Sprintf("%.1f GB", float64(bytes)/1e9)
}
