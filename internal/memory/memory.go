// Package memory says how much more memory the process can have. Go cannot recover from running
// out, so whatever may not fit has to be refused beforehand.
package memory

import (
	"fmt"
	"math"
	"os"
	"runtime/debug"
	"sync"
)

// Room is an amount of memory, and what sets it.
type Room struct {
	Bytes int64
	// Source completes the sentence "so much is ...".
	Source string
}

const onMachine = "free on this machine"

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
	return fmt.Sprintf("needs about %s of memory, but only %s is %s", words(s.Need), words(s.Room.Bytes), s.Room.Source)
}

// Check returns a Shortage unless need fits.
func (r Room) Check(need int64) error {
	if need > r.Bytes {
		return &Shortage{need, r}
	}
	return nil
}

func words(bytes int64) string {
	if bytes < 10e9 {
		return fmt.Sprintf("%.0f MB", float64(bytes)/1e6)
	}
	return fmt.Sprintf("%.1f GB", float64(bytes)/1e9)
}
