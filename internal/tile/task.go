package tile

import (
	"runtime"
	"sync/atomic"
	"time"

	"sprestore/internal/early"
)

// linger is how long a thread with nothing to do stays awake. Waking one takes longer than a whole
// iteration over a small image, and this spans most of the gaps between that image's parallel steps.
const linger = 400 * time.Microsecond

var (
	// helpers counts the goroutines that work beside their callers. It is shared by the whole
	// process so that nested calls (files, then blocks, then rows) use GOMAXPROCS threads in all.
	helpers atomic.Int32
	// newest is the task that lingering helpers join.
	newest atomic.Pointer[task]
)

// task is one call of Each.
type task struct {
	n       int64
	threads int32
	// join returns the function that does a piece on the calling thread.
	join              func() func(i int)
	seated            atomic.Int32 // threads that have tried to join
	started, finished atomic.Int64 // pieces
	done              chan struct{}
}

func run(n int, join func() func(i int)) {
	if n == 1 {
		join()(0)
	}
	if n <= 1 {
		return
	}
	t := &task{n: int64(n), threads: int32(runtime.GOMAXPROCS(0)), join: join, done: make(chan struct{})}
	t.seated.Store(1)
	newest.Store(t)
	t.drain()
	newest.CompareAndSwap(t, nil)
	if !spin(func() bool { return t.finished.Load() == t.n }) {
		helpers.Add(-1) // the pieces still running may have work for this thread
		<-t.done
		helpers.Add(1)
	}
}

// drain does pieces until none is left to start.
func (t *task) drain() {
	var work func(int)
	for i := t.started.Add(1) - 1; i < t.n; i = t.started.Add(1) - 1 {
		t.hire()
		if work == nil {
			work = t.join()
		}
		work(int(i))
		if t.finished.Add(1) == t.n {
			close(t.done)
		}
	}
}

func (t *task) wantsHelp() bool { return t.started.Load() < t.n && t.seated.Load() < t.threads }

// hire starts a helper if a thread is free. Each helper hires the next, and threads that come free later are not missed.
func (t *task) hire() {
	if n := helpers.Load(); n < t.threads-1 && t.wantsHelp() && helpers.CompareAndSwap(n, n+1) {
		go help(t)
	}
}

func help(t *task) {
	defer helpers.Add(-1)
	early.GrowStack()
	another := func() bool {
		t = newest.Load()
		return t != nil && t.wantsHelp()
	}
	for more := true; more; more = spin(another) && helpers.Load() < t.threads {
		if t.seated.Add(1) <= t.threads {
			t.drain()
		}
	}
}

// spin reports whether ready came true before the thread had lingered long enough.
func spin(ready func() bool) bool {
	for start := time.Now(); !ready(); {
		if time.Since(start) > linger {
			return false
		}
	}
	return true
}
