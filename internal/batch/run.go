package batch

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"syscall"

	"sprestore/internal/codec"
	"sprestore/internal/memory"
	"sprestore/internal/restore"
	"sprestore/internal/tile"
)

// Runner carries out a plan that has passed Check.
type Runner struct {
	*Plan
	// Options' Mask and Ref come from the plan.
	Options   restore.Options
	MaxPixels int64
	// Frames, if above 1, is how many frames restore each one, itself among them. It is odd.
	Frames int

	// Emit is given each record, one at a time. An error from it ends the run.
	Emit func(Record) error
	// Progress, if set, hears how many of a batch's files are done, one call at a time.
	Progress func(done, total int)

	// Warn hears the warnings that no record carries.
	Warn func(warning string)

	pool  *pool // nil outside a batch
	total int   // the inputs to do
	// mixed is set if some input is not optional.
	mixed bool

	mu      sync.Mutex
	tally   Tally
	stopped error // from Emit
}

// Tally counts a run's inputs by their outcome. Skipped were done by an earlier run, and PassedOver
// are the FITS files in folders that hold no image, or do not suit the run.
type Tally struct{ Restored, Skipped, PassedOver, Failed int }

// Run restores the inputs, side by side. A single input's failure is returned; in a batch it is
// emitted as a record, and the rest go on.
func (r *Runner) Run() (Tally, error) {
	todo := func(in Input) bool { return r.Shard.Has(in) && !r.skips(in) }
	if r.Single() {
		if !todo(r.Inputs[0]) {
			return r.tally, nil
		}
		return r.tally, r.restoreFile(r.Inputs[0])
	}
	r.pool, r.mixed = newPool(), slices.ContainsFunc(r.Inputs, func(in Input) bool { return !in.optional() })
	// Every shard fails if one run would.
	var empty error
	if len(r.Inputs) > 0 && !slices.ContainsFunc(r.Inputs, r.mayBeRestored) {
		empty = Named(filepath.Dir(r.Inputs[0].Path), errors.New("holds no image that can be restored"))
	}
	if r.Frames > 1 {
		members := r.sequences(todo)
		r.total = len(members)
		tile.Each(r.total, func(i int) { r.attempt(members[i].in, func() error { return r.restoreMember(members[i]) }) })
	} else {
		r.Inputs = slices.DeleteFunc(r.Inputs, func(in Input) bool { return !todo(in) })
		r.total = len(r.Inputs)
		tile.Each(r.total, func(i int) { r.attempt(r.Inputs[i], func() error { return r.restoreFile(r.Inputs[i]) }) })
	}
	return r.tally, cmp.Or(r.stopped, empty)
}

// mayBeRestored reads the headers of an optional input.
func (r *Runner) mayBeRestored(in Input) bool {
	if !in.optional() {
		return true
	}
	_, err := probe(in.Path, r.MaxPixels)
	return !in.shadowed && !in.HoldsNoImage(err)
}

// skips reports whether the input was done by an earlier run, and counts it if so.
func (r *Runner) skips(in Input) bool {
	if !r.SkipExisting || in.shadowed {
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
	for _, l := range r.lookups() {
		if err := l.preload(r.MaxPixels); err != nil {
			return err
		}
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

// attempt does one input of a batch, and reports and counts the outcome.
func (r *Runner) attempt(in Input, restore func() error) {
	r.mu.Lock()
	stopped := r.stopped != nil
	r.mu.Unlock()
	if stopped {
		return
	}
	err, count := restore(), &r.tally.Restored
	if err != nil {
		passOver := r.passesOver(in, err)
		if e, ok := errors.AsType[*FileError](err); !ok || e.Path != in.Path {
			err = fmt.Errorf("%s: %w", Printable(in.Path), err) // it is about an output, mask or reference
		}
		if count = &r.tally.Failed; passOver {
			count = &r.tally.PassedOver
			r.Warn("skipped " + err.Error())
		} else if r.emit(Record{Input: in.Path, Error: err.Error()}) != nil {
			return
		}
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	*count++
	if r.Progress != nil {
		r.Progress(r.tally.Restored+r.tally.PassedOver+r.tally.Failed, r.total)
	}
}

// passesOver reports whether an input's failure is only worth a warning. A run that is meant for other images does
// not fail because its mask or its output format does not suit the FITS files among them. A file that cannot be read is a failure.
func (r *Runner) passesOver(in Input, err error) bool {
	_, system := errors.AsType[syscall.Errno](err)
	_, shortage := errors.AsType[*memory.Shortage](err)
	e, named := errors.AsType[*FileError](err)
	unreadable := named && e.Path == in.Path && codec.Refused(err)
	return in.shadowed || in.HoldsNoImage(err) || in.optional() && r.mixed && !system && !shortage && !unreadable
}

func (r *Runner) emit(record Record) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.stopped == nil {
		r.stopped = r.Emit(record)
	}
	return r.stopped
}
