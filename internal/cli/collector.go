package cli

import (
	"os"
	"runtime"
	"runtime/debug"
)

// The runtime collects garbage once the heap has doubled, from 4 MB up. That is too soon for an
// everyday image, whose run ends before a collection would pay, and too late for a huge one.
const (
	// firstGoal is the heap at the first collection. Until an image is done, nearly all of it is in use.
	firstGoal = 64 << 20
	// headroom is how much garbage may build up beside a small heap.
	headroom = 16 << 20
	// smallestHeap is the size from which the runtime applies its percentage.
	smallestHeap = 4 << 20
	// leastPercent is the garbage allowed beside a large heap. Images hold no pointers, so collecting often is cheap.
	leastPercent = 25
)

// tuneCollector paces the garbage collector by the size of the heap, unless the user has set GOGC.
func tuneCollector() {
	if os.Getenv("GOGC") == "" {
		pace(100 * firstGoal / smallestHeap)
	}
}

// pace sets the collector's percentage, and after each collection sets it again for the bytes that are live.
func pace(percent uint64) {
	debug.SetGCPercent(int(percent))
	// The cleanup runs once a collection has freed this, which is too large to share a block with anything.
	runtime.AddCleanup(new([32]byte), func(struct{}) {
		var stats runtime.MemStats // runtime/metrics would say it directly, but slows every start
		runtime.ReadMemStats(&stats)
		live := stats.NextGC * 100 / (100 + percent)
		pace(max(leastPercent, 100*headroom/max(live, smallestHeap)))
	}, struct{}{})
}
