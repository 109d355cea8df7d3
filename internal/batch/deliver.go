package batch

import (
	"cmp"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"time"

	"sprestore/internal/codec"
	"sprestore/internal/raster"
)

// How a job's pages reach their files, and its records the report.

// create opens the outputs. It runs once there is a page to write, but before the work on it.
func (j *job) create() (err error) {
	format := j.format(j.in, j.source.Format())
	if j.sink, err = j.createImage(j.output(j.in), format); err != nil {
		return err
	}
	j.sink.out.Durable = j.InPlace
	if j.Output == Std && j.in.mayHaveSidecars() {
		j.notes = append(j.notes, leftBehind(j.in.Path)...)
	}
	if path := j.maskOutput(j.in); path != "" {
		if j.Single() {
			format = OutputFormat(0, path, format)
		}
		j.masked, err = j.createImage(path, format)
	}
	return err
}

func (j *job) createImage(path string, format codec.Format) (*Sink, error) {
	if folder, _ := filepath.Split(path); !j.Single() && folder != "" {
		if err := os.MkdirAll(folder, 0o777); err != nil {
			return nil, Named(folder, err)
		}
	}
	return CreateImage(path, format)
}

// protectInput refuses to replace a file by one that holds less.
func (j *job) protectInput() error {
	if j.InPlace && j.changed && j.irreplaceable != "" {
		return Named(j.in.Path, fmt.Errorf("cannot be restored in place: %s; use -d", j.irreplaceable))
	}
	return nil
}

func (j *job) renames() bool { return filepath.Base(j.output(j.in)) != filepath.Base(j.in.Path) }

func (j *job) write(f *codec.Frame, masks []*raster.Mask) (warnings []string, err error) {
	if j.masked != nil && !f.Preview {
		if _, err := j.masked.Write(maskFrame(f, masks)); err != nil {
			return nil, err
		}
	}
	return j.sink.Write(f)
}

// commit puts the image in place last, so that a run that resumes can trust its mask and sidecars to be there too.
func (j *job) commit() error {
	if err := cmp.Or(j.mask.Finish(), j.protect.Finish(), j.ref.Finish()); err != nil {
		return err
	}
	start := time.Now()
	j.warnLate(j.source.reader.Trailing())
	if j.masked != nil {
		if err := j.masked.Commit(); err != nil {
			return err
		}
	}
	if j.InPlace && !j.changed {
		j.countWriting(start)
		return j.emitHeld()
	}
	if err := j.sink.finish(); err != nil {
		return err
	}
	warnings, err := j.carrySidecars()
	if err != nil {
		return err
	}
	if j.InPlace {
		j.source.Close() // Windows cannot replace an open file
	}
	if err := j.sink.out.Commit(); err != nil {
		return err
	}
	j.countWriting(start)
	j.warnLate(warnings)
	return j.emitHeld()
}

func (j *job) countWriting(start time.Time) {
	if seconds := time.Since(start).Seconds(); j.held != nil {
		j.held.Seconds.Write += seconds
		j.held.Seconds.Total += seconds
	}
}

// warnLate adds warnings to the held record. A stream's last record has left already, so they go by themselves.
func (j *job) warnLate(warnings []string) {
	if j.held != nil {
		j.held.Warnings = append(j.held.Warnings, warnings...)
		return
	}
	for _, w := range warnings {
		j.Warn(Printable(InputName(j.in.Path)) + ": " + w)
	}
}

// emitHeld reports the held record, if there is one.
func (j *job) emitHeld() error {
	if j.held == nil {
		return nil
	}
	record := *j.held
	j.held = nil
	t := &record.Seconds
	for _, seconds := range []*float64{&t.Read, &t.Detect, &t.Solve, &t.Write, &t.Total} {
		*seconds = math.Round(*seconds*1e6) / 1e6
	}
	return j.emit(record)
}
