// Package tile runs independent pieces of work on goroutines.
//
// Callers cut their work by the image, never by the number of threads, and reduce the results in
// order, so that no result depends on how many threads ran.
package tile

import (
	"runtime"
	"sync/atomic"
)

// Each calls work(i) for every i in [0, n), on as many threads as are free, and waits for them all.
// Calls begin in increasing order of i, and at most GOMAXPROCS of them run at once.
func Each(n int, work func(i int)) {
	run(n, func() func(int) { return work })
}

// EachWith is Each for work that needs scratch memory: every thread makes its own, once.
func EachWith[S any](n int, scratch func() S, work func(s S, i int)) {
	run(n, func() func(int) {
		s := scratch()
		return func(i int) { work(s, i) }
	})
}

// Runs is EachWith for pieces whose neighbours share cache lines. It gives each thread a run of
// pieces in a row, and shorter runs towards the end, so that all finish together.
func Runs[S any](n int, scratch func() S, work func(s S, i int)) {
	cuts, shares := []int{0}, 2*runtime.GOMAXPROCS(0)
	for at := 0; at < n; {
		at += min(Count(n-at, shares), longestRun)
		cuts = append(cuts, at)
	}
	EachWith(len(cuts)-1, scratch, func(s S, run int) {
		for i := cuts[run]; i < cuts[run+1]; i++ {
			work(s, i)
		}
	})
}

// longestRun bounds the wait for a thread whose pieces turn out to be the costly ones.
const longestRun = 32

// Steady is Each for pieces that are worked on again and again. A thread starts at the same one each time,
// and so finds its pieces in its own cache.
func Steady(n int, work func(i int)) {
	if n == 1 {
		work(0)
		return
	}
	taken, seats := make([]atomic.Bool, n), min(n, runtime.GOMAXPROCS(0))
	Each(seats, func(seat int) {
		for k := range n {
			if i := (seat*n/seats + k) % n; !taken[i].Swap(true) {
				work(i)
			}
		}
	})
}

// Count returns how many pieces of the given size cover n items.
func Count(n, size int) int { return (n + size - 1) / size }

// Rows cuts height rows into bands of the given number of rows, and calls work for each through Each.
func Rows(height, rows int, work func(band, y0, y1 int)) {
	Each(Count(height, rows), func(i int) { work(i, i*rows, min((i+1)*rows, height)) })
}
