package batch

import (
	"runtime"
	"sync"
	"sync/atomic"
	"testing"

	"golang.org/x/sync/semaphore"
)

func TestClaimsStayWithinThePoolAndAllGetTheirTurn(t *testing.T) {
	p := &pool{semaphore.NewWeighted(100), 100}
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
