// Package tile runs independent pieces of work on goroutines.
//
// Callers cut their work by the image, never by the number of threads, and reduce the results in
// order, so that no result depends on how many threads ran.
package tile

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// helpers counts the goroutines that are working beside their callers. It is shared by the whole
// process so that nested calls (files, then blocks, then rows) use GOMAXPROCS threads in all.
var helpers atomic.Int32

func hire() bool {
	limit := int32(runtime.GOMAXPROCS(0)) - 1
	for {
		n := helpers.Load()
		if n >= limit {
			return false
		}
		if helpers.CompareAndSwap(n, n+1) {
			return true
		}
	}
}

// Each calls work(i) for every i in [0, n), on as many threads as are free, and waits for them all.
// Calls begin in increasing order of i.
func Each(n int, work func(i int)) {
	EachWith(n, func() struct{} { return struct{}{} }, func(_ struct{}, i int) { work(i) })
}

// EachWith is Each for work that needs scratch memory: every thread makes its own, once.
func EachWith[S any](n int, scratch func() S, work func(s S, i int)) {
	var next atomic.Int64
	drain := func() {
		i := int(next.Add(1)) - 1
		if i >= n {
			return
		}
		for s := scratch(); i < n; i = int(next.Add(1)) - 1 {
			work(s, i)
		}
	}
	var running sync.WaitGroup
	for hired := 1; hired < n && hire(); hired++ {
		running.Go(func() {
			defer helpers.Add(-1)
			drain()
		})
	}
	drain()
	running.Wait()
}

// Count returns how many pieces of the given size cover n items.
func Count(n, size int) int { return (n + size - 1) / size }

// Rows cuts height rows into bands of the given number of rows, and calls work for each through Each.
func Rows(height, rows int, work func(band, y0, y1 int)) {
	Each(Count(height, rows), func(i int) { work(i, i*rows, min((i+1)*rows, height)) })
}
