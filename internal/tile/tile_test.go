package tile

import (
	"image"
	"runtime"
	"slices"
	"sync/atomic"
	"testing"
	"time"
)

func TestNestedWorkRunsOnceOnNoMoreThreadsThanAllowed(t *testing.T) {
	const threads, outer, inner = 3, 20, 50
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(threads))
	var calls [outer][inner]atomic.Int32
	var running atomic.Int32
	Each(outer, func(i int) {
		if n := running.Add(1); n > threads {
			t.Errorf("%d calls at once", n)
		}
		Each(inner, func(j int) {
			runtime.Gosched()
			calls[i][j].Add(1)
		})
		running.Add(-1)
	})
	for i := range outer * inner {
		if n := calls[i/inner][i%inner].Load(); n != 1 {
			t.Fatalf("piece %d ran %d times", i, n)
		}
	}
}

func TestRunsDoEachPieceOnce(t *testing.T) {
	for _, n := range []int{0, 1, 2, 7, 1000} {
		calls := make([]int, n)
		Runs(n, func() int { return 1 }, func(one, i int) { calls[i] += one })
		if !slices.Equal(calls, slices.Repeat([]int{1}, n)) {
			t.Errorf("the calls for %d pieces were %v", n, calls)
		}
	}
}

func TestAThreadThatComesFreeJoinsNestedWork(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(2))
	for long := range 2 {
		var inside atomic.Int32
		var met atomic.Bool
		Each(2, func(i int) {
			if i != long {
				time.Sleep(time.Millisecond)
				return
			}
			Each(10000, func(int) {
				if inside.Add(1) == 2 {
					met.Store(true)
				}
				if !met.Load() {
					time.Sleep(time.Millisecond)
				}
				inside.Add(-1)
			})
		})
		if !met.Load() {
			t.Errorf("piece %d was left to one thread", long)
		}
	}
}

func TestBlocksCoverEachPixelOnce(t *testing.T) {
	for _, b := range []Blocks{{1, 1, 16, 4}, {33, 70, 16, 4}, {64, 32, 32, 40}, {50, 20, 0, 4}, {50, 20, 1 << 62, 4}} {
		bounds, covered := image.Rect(0, 0, b.Width, b.Height), map[image.Point]int{}
		for i := range b.Len() {
			block := b.At(i)
			if block.Core.Empty() || !block.Window.In(bounds) || !block.Core.Inset(-b.Halo).Intersect(bounds).In(block.Window) {
				t.Fatalf("%+v: block %d is %+v", b, i, block)
			}
			for y := block.Core.Min.Y; y < block.Core.Max.Y; y++ {
				for x := block.Core.Min.X; x < block.Core.Max.X; x++ {
					covered[image.Pt(x, y)]++
				}
			}
		}
		for i := range b.Width * b.Height {
			if p := image.Pt(i%b.Width, i/b.Width); covered[p] != 1 {
				t.Fatalf("%+v: %v is in %d cores", b, p, covered[p])
			}
		}
	}
}

func TestSteadyDoesEachPieceOnce(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(3))
	for _, n := range []int{0, 1, 2, 7, 1000} {
		calls := make([]int, n)
		Steady(n, func(i int) { calls[i]++ })
		if !slices.Equal(calls, slices.Repeat([]int{1}, n)) {
			t.Errorf("the calls for %d pieces were %v", n, calls)
		}
	}
}
