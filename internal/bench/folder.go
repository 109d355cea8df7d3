package bench

import (
	"os"
	"path/filepath"
	"slices"

	"sprestore/internal/batch"
)

// What Experiment.Dir holds beside the plots.
const (
	PageFile      = "index.html"
	PictureFolder = "pictures"
	csvFile       = "results.csv"
)

func (e *Experiment) makeFolders() error {
	if e.Dir == "" {
		return nil
	}
	return batch.Named(e.Dir, os.MkdirAll(filepath.Join(e.Dir, PictureFolder), 0o777))
}

// keep saves the latest problem at once, so that an interrupted experiment loses little.
func (t trial) keep(p *problem) error {
	if t.Dir == "" {
		return nil
	}
	if err := t.write(csvFile, t.csv()); err != nil {
		return err
	}
	return t.writePictures(p)
}

// writeSummaries saves the plots, and then the page that shows them.
func (e *Experiment) writeSummaries() error {
	if e.Dir == "" || len(e.problems) == 0 {
		return nil
	}
	profiles, convergence := e.profilePlots(), e.convergencePlots()
	for _, p := range slices.Concat(profiles, convergence) {
		if err := e.write(p.file, p.SVG()); err != nil {
			return err
		}
	}
	return e.write(PageFile, e.page(profiles, convergence))
}

func (e *Experiment) write(file string, data []byte) error {
	return batch.WriteFile(filepath.Join(e.Dir, file), data)
}
