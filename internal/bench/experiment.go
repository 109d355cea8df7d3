// Package bench compares methods and line searches on images that it corrupts itself, and writes
// the results as a table, a CSV file, plots and a web page.
package bench

import (
	"io"

	"sprestore/internal/batch"
	"sprestore/internal/cg"
	"sprestore/internal/codec"
	"sprestore/internal/noise"
	"sprestore/internal/raster"
	"sprestore/internal/restore"
)

// DefaultGap is the usual Experiment.Gap. Most runs get this close before the default tolerance stops them.
const DefaultGap = 0.002

// Pairing is a method with a line search.
type Pairing struct {
	Method *cg.Method
	Search *cg.Search
}

func (p Pairing) String() string { return p.Method.Name + "/" + p.Search.Name }

// Apply returns opt with the pairing's method and search.
func (p Pairing) Apply(opt cg.Options) cg.Options {
	opt.Method, opt.Search = p.Method, p.Search
	return opt
}

// Pairings returns every method with every search, or with its own if there are no searches.
func Pairings(methods []*cg.Method, searches []*cg.Search) (all []Pairing) {
	for _, m := range methods {
		if len(searches) == 0 {
			all = append(all, Pairing{m, m.Search})
		}
		for _, s := range searches {
			all = append(all, Pairing{m, s})
		}
	}
	return all
}

// Experiment runs every pairing on every image at every density.
type Experiment struct {
	Pairings  []Pairing
	Densities []float64
	// Noise gives all but the density.
	Noise noise.Options
	// Options gives all but the method and the search.
	Options restore.Options
	// Gap is how far above the minimum a run may end and count as solved, as a share of that minimum.
	Gap       float64
	MaxPixels int64
	// Dir, if set, gets the CSV file, the plots and the page.
	Dir string
	// Command is the command line, for the page.
	Command string

	// Failed hears of each input that could not be used, Warn of doubts about a page of one, and
	// Progress of how much is done.
	Failed   func(error)
	Warn     func(path string, page int, warnings []string)
	Progress func(done, total int)

	problems    []*problem
	done, total int
}

// outputError is a failure to write below Dir. Unlike a bad input, it ends the experiment.
type outputError struct{ error }

// Run carries the experiment out and returns its table, which is empty if no input could be used.
// After an error, the table has what was done.
func (e *Experiment) Run(inputs []batch.Input) (table string, err error) {
	if err := e.makeFolders(); err != nil {
		return "", err
	}
	for i, in := range inputs {
		e.total = e.done + (len(inputs)-i)*e.stepsPerImage()
		err := e.runFile(in.Path)
		if fatal, ok := err.(outputError); ok {
			return e.table(), fatal.error
		} else if in.HoldsNoImage(err) {
			e.Warn(in.Path, 1, []string{"skipped, as it holds no image"})
		} else if err != nil {
			e.Failed(err)
		}
	}
	return e.table(), e.writeSummaries()
}

func (e *Experiment) runFile(path string) error {
	source, err := batch.Open(path, e.MaxPixels)
	if err != nil {
		return err
	}
	defer source.Close()
	source.Admit(func(size codec.Size) error {
		opt := e.Options
		opt.Trace = true
		working := restore.Memory(size.Width, size.Height, size.Channels, size.SampleBytes, 0, opt)
		working += opt.Detect.MayAsk(size.Bytes() / int64(size.SampleBytes))
		return batch.Fits(size, working+size.Overhead+3*size.Bytes()) // the clean and noisy images, and a result to save
	})
	for page := 1; ; page++ {
		frame, err := source.Next()
		if err == io.EOF {
			return nil
		} else if err != nil {
			return err
		}
		if page > 1 {
			e.total += e.stepsPerImage()
		}
		for _, density := range e.Densities {
			p := &problem{path: path, page: page, density: density}
			t := trial{Experiment: e, base: batch.OptionsFor(frame, e.Options), clean: frame.Image, noisy: e.corrupt(frame.Image, p)}
			if p.runs, err = t.measure(); err != nil {
				return source.Named(err)
			}
			e.Warn(path, page, p.runs[0].report.Warnings)
			e.problems = append(e.problems, p)
			if err := t.keep(p); err != nil {
				return outputError{err}
			}
		}
	}
}

// corrupt returns the image that the noise command gives for the same page, density and seed.
func (e *Experiment) corrupt(clean *raster.Image, p *problem) *raster.Image {
	opt, noisy := e.Noise, clean.Clone()
	opt.Density, opt.Seed = p.density, opt.Seed+uint64(p.page-1)
	noise.Add(noisy, opt)
	return noisy
}

func (e *Experiment) stepsPerImage() int { return len(e.Densities) * len(e.Pairings) * (1 + rounds) }

// step counts one pairing's trace, or one round of its timing.
func (e *Experiment) step() {
	e.done++
	e.Progress(e.done, e.total)
}
