package batch

import (
	"math"
	"runtime"
	"sync"
	"sync/atomic"
	"testing"

	"golang.org/x/sync/semaphore"

	"sprestore/internal/codec"
	"sprestore/internal/memory"
)

func TestClaimsStayWithinThePoolAndAllGetTheirTurn(t *testing.T) {
	p := &pool{semaphore.NewWeighted(100), 100, 100}
	var inUse atomic.Int64
	var files sync.WaitGroup
	for i := range int64(200) {
		files.Go(func() {
			c := claim{pool: p}
			defer c.release()
			for _, need := range []int64{10, 10 + i, 5} { // pages that grow, some beyond the pool
				c.raise(need)
				if all := inUse.Add(min(need, 100)); all > 100 {
					t.Errorf("%d in use", all)
				}
				runtime.Gosched()
				inUse.Add(-min(need, 100))
			}
		})
	}
	if files.Wait(); !p.TryAcquire(100) {
		t.Error("some of the pool was not given back")
	}
}

func TestAShareLeavesRoomForTheDearestNoise(t *testing.T) {
	n := need{least: 10, most: 50}
	for ceiling, want := range map[int64]int64{100: 50, 250: 20, 5000: 10} {
		if got := (&pool{size: 100, ceiling: ceiling}).share(n); got != want {
			t.Errorf("%d under a ceiling of %d, want %d", got, ceiling, want)
		}
	}
}

func TestADetectorGetsMoreMemoryOnlyIfTheWholePageFits(t *testing.T) {
	room := memory.AtHand().Bytes
	if room == math.MaxInt64 {
		t.Skip("the memory at hand is not known here")
	}
	if !(need{1, 2 * slight}).afford()(1) || (need{1, room + 1}).afford()(1) {
		t.Error("the answer does not go by the page's most")
	}
}

func TestAConversionCountsWhatItsWriterHolds(t *testing.T) {
	doubles := codec.Size{Width: 1000, Height: 1000, Channels: 1, SampleBytes: 4, Overhead: 8e6}
	least := func(output string) int64 {
		return (&Runner{Plan: &Plan{Output: output}}).need(File("a.fits"), codec.FITS, doubles, 0).least
	}
	if more := least("b.tif") - least("b.fits"); more < doubles.Overhead {
		t.Errorf("only %d bytes more", more)
	}
}
