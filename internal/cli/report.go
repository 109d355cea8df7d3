package cli

import (
	"io"
	"os"

	"sprestore/internal/batch"
)

// report sends records where they belong, and their errors and warnings to standard error.
type report struct {
	to   io.Writer // nil for no report
	name string    // for errors
	// spoken is set if warnings need lines of their own, because the report is not on standard error.
	spoken bool
	// standing are warnings about the command line, which every record repeats.
	standing []string

	commit  func() error
	discard func()
}

func openReport(p *batch.Plan, quiet bool, standing []string) (*report, error) {
	r := &report{standing: standing, commit: func() error { return nil }, discard: func() {}}
	stdoutTaken := p.Output == batch.Std || p.MaskOut == batch.Std
	onStderr := false
	switch {
	case p.Report == "" && quiet:
	case p.Report == batch.Std, p.Report == "" && !stdoutTaken:
		r.to, r.name = screen.around(os.Stdout), "standard output"
	case p.Report == "", isStream(p.Report, os.Stderr):
		r.to, r.name, onStderr = screen.around(os.Stderr), "standard error", true
	default:
		if err := r.create(p); err != nil {
			return nil, err
		}
	}
	r.spoken = !quiet && !onStderr
	r.warn("", standing)
	return r, nil
}

// create opens the report's file. One image's report is replaced atomically, like the image. A
// batch's grows line by line, so that it outlives a kill, and a run that resumes adds to it.
func (r *report) create(p *batch.Plan) error {
	r.name = p.Report
	if p.Single() && !p.SkipExisting {
		out, err := batch.Create(p.Report)
		if err == nil {
			r.to, r.commit, r.discard = out, out.Commit, out.Discard
		}
		return err
	}
	file, err := batch.OpenReport(p.Report, p.SkipExisting)
	r.to, r.discard = file, func() { file.Close() }
	r.commit = func() error { return batch.Named(r.name, file.Close()) }
	return err
}

func (r *report) add(record batch.Record) error {
	if record.Report == nil {
		screen.say(record.Error)
	} else {
		r.warn(pageName(record.Input, record.Page), record.Warnings)
		record.Warnings = append(record.Warnings, r.standing...)
	}
	if r.to == nil {
		return nil
	}
	line, err := record.Line(version)
	if err == nil {
		_, err = r.to.Write(line)
	}
	return batch.Named(r.name, err)
}

func (r *report) warn(about string, warnings []string) {
	if r.spoken {
		screen.warn(about, warnings)
	}
}
