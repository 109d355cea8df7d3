package batch

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"time"

	"sprestore/internal/codec"
	"sprestore/internal/raster"
	"sprestore/internal/restore"
)

// job restores the pages of one input, holding one of them at a time.
type job struct {
	*Runner
	in Input

	source       *Source
	mask, ref    *Companion
	sink, masked *Sink
	changed      bool // a sample of some page differs from the input's

	clock time.Time // when the last stage ended
	// held is the last page's record. It waits until the page is known to be in its place.
	held *Record
}

// restoreFile restores one input.
func (r *Runner) restoreFile(in Input) error {
	j := &job{Runner: r, in: in, clock: time.Now()}
	defer j.close()
	if err := j.open(); err != nil {
		return err
	}
	for {
		frame, err := j.source.Next()
		if err == io.EOF {
			return j.commit()
		}
		if err == nil {
			err = j.release()
		}
		if err == nil {
			err = j.restorePage(frame)
		}
		if err != nil {
			return err
		}
	}
}

func (j *job) open() (err error) {
	if j.source, err = Open(j.in.Path, j.MaxPixels); err != nil {
		return err
	}
	if format := j.source.Format(); j.InPlace && !format.Writable() {
		return j.source.Named(fmt.Errorf("%s cannot be written, so it cannot be restored in place; use -d", format))
	}
	if j.mask, err = j.Mask.open(j.in, j.MaxPixels); err != nil {
		return err
	}
	j.ref, err = j.Ref.open(j.in, j.MaxPixels)
	return err
}

// create opens the outputs. It runs once there is a page to write, but before the work on it.
func (j *job) create() (err error) {
	format := j.format(j.in, j.source.Format())
	if j.sink, err = j.createImage(j.output(j.in), format); err != nil {
		return err
	}
	j.sink.out.Durable = j.InPlace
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

func (j *job) restorePage(frame *codec.Frame) (err error) {
	opt := j.Options
	opt.NoData = frame.NoData
	if opt.Mask, err = j.mask.For(frame); err != nil {
		return err
	}
	if opt.Ref, err = j.ref.For(frame); err != nil {
		return err
	}
	if j.sink == nil {
		if err := j.create(); err != nil {
			return err
		}
	}
	read := j.lap()

	before := slices.Clone(frame.Image.Planes)
	result, err := restore.Run(frame.Image, opt)
	if err != nil {
		return j.source.Named(err)
	}
	j.changed = j.changed || !slices.Equal(before, frame.Image.Planes)
	work := j.lap()

	dropped, err := j.write(frame, result.Masks)
	if err != nil {
		return err
	}
	report := result.Report
	report.Warnings = append(report.Warnings, slices.Concat(frame.Warnings, dropped)...)
	report.Seconds.Read, report.Seconds.Total = read, read+work
	j.held = &Record{Input: j.in.Path, Output: j.output(j.in), Page: j.source.pages, Report: &report}
	j.countWriting()
	if j.sink.streams() {
		return j.release()
	}
	return nil
}

func (j *job) write(frame *codec.Frame, masks []*raster.Mask) (warnings []string, err error) {
	if j.masked != nil && !frame.Preview {
		if _, err := j.masked.Write(maskFrame(frame, masks)); err != nil {
			return nil, err
		}
	}
	return j.sink.Write(frame)
}

// commit puts the image in place last, so that a run that resumes can trust the mask to be there too.
func (j *job) commit() error {
	if err := cmp.Or(j.mask.Finish(), j.ref.Finish()); err != nil {
		return err
	}
	j.lap()
	if j.masked != nil {
		if err := j.masked.Commit(); err != nil {
			return err
		}
	}
	if j.changed || !j.InPlace {
		if err := j.sink.Commit(); err != nil {
			return err
		}
	}
	j.countWriting()
	return j.release()
}

// lap returns the seconds since its last call.
func (j *job) lap() float64 {
	last := j.clock
	j.clock = time.Now()
	return j.clock.Sub(last).Seconds()
}

func (j *job) countWriting() {
	if seconds := j.lap(); j.held != nil {
		j.held.Seconds.Write += seconds
		j.held.Seconds.Total += seconds
	}
}

// release reports the held record, if there is one.
func (j *job) release() error {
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

func (j *job) close() {
	for _, sink := range []*Sink{j.sink, j.masked} {
		if sink != nil {
			sink.Discard()
		}
	}
	j.mask.Close()
	j.ref.Close()
	if j.source != nil {
		j.source.Close()
	}
}
