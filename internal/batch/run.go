package batch

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"sprestore/internal/restore"
	"sprestore/internal/tile"
)

// Runner carries out a plan that has passed Check.
type Runner struct {
	*Plan
	// Options' Mask and Ref come from the plan.
	Options   restore.Options
	MaxPixels int64

	// Emit is given each record, one at a time. An error from it ends the run.
	Emit func(Record) error
	// Progress, if set, hears how many of a batch's files are done, one call at a time.
	Progress func(done, total int)

	mu      sync.Mutex
	tally   Tally
	stopped error // from Emit
}

// Tally counts a run's inputs by their outcome.
type Tally struct{ Restored, Skipped, Failed int }

// Run restores the inputs, side by side. A single input's failure is returned; in a batch it is
// emitted as a record, and the rest go on.
func (r *Runner) Run() (Tally, error) {
	r.Inputs = slices.DeleteFunc(r.Inputs, func(in Input) bool { return !r.Shard.Has(in) || r.skips(in) })
	switch {
	case len(r.Inputs) == 0:
		return r.tally, nil
	case r.Single():
		return r.tally, r.restoreFile(r.Inputs[0])
	}
	if large, largest := r.restoreSmall(); len(large) > 0 {
		r.restoreLarge(large, largest)
	}
	return r.tally, r.stopped
}

// skips reports whether the input was done by an earlier run, and counts it if so.
func (r *Runner) skips(in Input) bool {
	if !r.SkipExisting {
		return false
	}
	for _, path := range []string{r.output(in), r.maskOutput(in)} {
		// A power cut can leave a file that was in place but had not reached the disk empty.
		if info, err := os.Stat(path); path != "" && (err != nil || !info.Mode().IsRegular() || info.Size() == 0) {
			return false
		}
	}
	r.tally.Skipped++
	return true
}

// Prepare does once what every input of a batch needs, so that a fault in it is met once. It makes
// the output folders.
func (r *Runner) Prepare() error {
	if err := cmp.Or(r.Mask.preload(r.MaxPixels), r.Ref.preload(r.MaxPixels)); err != nil {
		return err
	}
	for _, folder := range []string{r.OutDir, r.MaskOut} {
		if folder != "" {
			if err := os.MkdirAll(folder, 0o777); err != nil {
				return Named(folder, err)
			}
		}
	}
	return nil
}

// openBytes bounds the sizes of the files that are open together, so that many threads do not mean
// many huge images in memory. Threads with no file of their own work on the blocks of the others'.
const openBytes = 256 << 20

// restoreSmall restores, one on each thread, the files that fit openBytes that way. It returns the rest.
func (r *Runner) restoreSmall() (large []Input, largest int64) {
	limit := int64(openBytes / runtime.GOMAXPROCS(0))
	tile.Each(len(r.Inputs), func(i int) {
		in := r.Inputs[i]
		info, err := os.Stat(in.Path)
		if err != nil || info.Size() <= limit {
			r.restoreInBatch(in)
			return
		}
		r.mu.Lock()
		defer r.mu.Unlock()
		large, largest = append(large, in), max(largest, info.Size())
	})
	return large, largest
}

// restoreLarge restores as many files at a time as fit openBytes, and at least one.
func (r *Runner) restoreLarge(inputs []Input, largest int64) {
	var next atomic.Int64
	tile.Each(int(max(1, openBytes/largest)), func(int) {
		for i := next.Add(1) - 1; i < int64(len(inputs)); i = next.Add(1) - 1 {
			r.restoreInBatch(inputs[i])
		}
	})
}

func (r *Runner) restoreInBatch(in Input) {
	r.mu.Lock()
	stopped := r.stopped != nil
	r.mu.Unlock()
	if stopped {
		return
	}
	err := r.restoreFile(in)
	if err != nil {
		if e, ok := errors.AsType[*FileError](err); !ok || e.Path != in.Path {
			err = fmt.Errorf("%s: %w", Printable(in.Path), err) // it is about an output, mask or reference
		}
		if r.emit(Record{Input: in.Path, Error: err.Error()}) != nil {
			return
		}
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	if err != nil {
		r.tally.Failed++
	} else {
		r.tally.Restored++
	}
	if r.Progress != nil {
		r.Progress(r.tally.Restored+r.tally.Failed, len(r.Inputs))
	}
}

func (r *Runner) emit(record Record) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.stopped == nil {
		r.stopped = r.Emit(record)
	}
	return r.stopped
}
