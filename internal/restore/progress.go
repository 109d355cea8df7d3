package restore

import (
	"math"
	"sync"

	"sprestore/internal/cg"
)

// ticks is how finely the progress of one problem is told.
const ticks = 100

// meter adds up the progress of a job's problems for Options.Progress. A nil meter does nothing.
type meter struct {
	tell  func(done, total int)
	mutex sync.Mutex
	each  []uint8
	done  int
}

func newMeter(tell func(done, total int), problems int) *meter {
	if tell == nil {
		return nil
	}
	return &meter{tell: tell, each: make([]uint8, problems)}
}

// reach records that a share of problem i is done. Progress never goes back.
func (m *meter) reach(i int, share float64) {
	if m == nil {
		return
	}
	m.mutex.Lock()
	defer m.mutex.Unlock()
	if now := uint8(share * ticks); now > m.each[i] {
		m.done += int(now - m.each[i])
		m.each[i] = now
		m.tell(m.done, ticks*len(m.each))
	}
}

// follow returns an observer that guesses how far problem i has come: by the iterations used up,
// or by how far the change in F has fallen from the first step's towards the tolerance.
func (m *meter) follow(i int, solver cg.Options) func(cg.Iterate) {
	if m == nil {
		return nil
	}
	var steps int
	var last, firstChange float64
	return func(it cg.Iterate) {
		change := math.Abs(last/it.Objective - 1)
		if steps == 1 {
			firstChange = change
		}
		share := float64(steps) / float64(solver.MaxIter+1)
		// The fall slows as it goes, so its square is nearer the share of the time.
		if fallen := math.Log(firstChange/change) / math.Log(firstChange/solver.Tol); fallen > 0 {
			share = max(share, fallen*fallen)
		}
		m.reach(i, min(share, 0.99))
		steps, last = steps+1, it.Objective
	}
}
