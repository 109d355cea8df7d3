package cli

import (
	"github.com/urfave/cli/v2"

	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"sprestore/internal/batch"
	"sprestore/internal/bench"
	"sprestore/internal/cg"
	"sprestore/internal/noise"
	"sprestore/internal/restore"
)

func benchCommand() *cli.Command {
	pairing := pairingFlags()
	kind, _ := findFlag(flagsOf(noiseCommand()), "kind")
	return &cli.Command{
		Name:      "bench",
		Usage:     "compare methods over images and densities",
		ArgsUsage: "[flags] FILE|DIR...",
		Description: `Corrupts clean images as 'sprestore noise' does, restores each with every method
and line search, and prints a table. Lists are separated by commas.
--psf and --blur blur the images first, and the model undoes that.`,
		UsageText: `# the six methods that the papers propose
sprestore bench clean.png
# with plots, in results/index.html
sprestore bench --methods srmil,hz --line-searches all -d results photos`,
		Flags: grouped(
			group{"Experiment", []flag{
				{name: "methods", short: "m", value: "LIST", choices: pairing[0].choices, usage: "methods to compare, or all", byDefault: "the six that the papers propose"},
				{name: "line-searches", short: "ls", value: "LIST", choices: pairing[1].choices, usage: "line searches to run each with, or all", byDefault: "each method's own"},
				{name: "solved", value: "GAP", usage: "a run counts as solved within this share of the least objective", byDefault: fmt.Sprint(bench.DefaultGap)},
				{name: "out-dir", short: "d", value: "DIR", usage: "write results.csv, plots and index.html here"},
			}},
			group{"Noise", []flag{
				{name: "densities", value: "LIST", usage: "shares of the samples that become impulses, from 0 to 1", byDefault: "0.3,0.5,0.7,0.9"},
				kind,
				{name: "noise-sigma", value: "S", usage: "Gaussian noise to add first, on the 0..255 scale", byDefault: "0"},
				seedFlag,
			}},
			group{"Finding the noise", detectFlags()},
			group{"Model", modelFlags()},
			group{"Solver", solverFlags("0")},
			group{"General", []flag{{name: "quiet", short: "q", usage: "print only the table and errors"}, jobsFlag, maxPixelsFlag}},
		),
		Action: action(runBench),
	}
}

func runBench(a *arguments) error {
	e := a.experiment()
	if a.err != nil {
		return a.err
	}
	inputs, err := a.benchInputs(e.Dir)
	if err != nil {
		return err
	}
	if e.Options.PSF, err = a.psf(); err != nil {
		return err
	}
	// With tikhonov, --blur has always undone a blur that the images have already.
	if e.Options.Model != restore.Tikhonov || a.given("psf") {
		e.Noise.PSF = e.Options.PSF
	}
	if e.Dir != "" {
		guardOutputs()
	}
	quiet, failed := a.on("quiet"), false
	e.Failed = func(err error) {
		failed = true
		screen.say(err.Error())
	}
	e.Warn = func(path string, page int, warnings []string) {
		if !quiet {
			screen.warn(pageName(path, page), warnings)
		}
	}
	if !quiet {
		var searches []*cg.Search
		for _, p := range e.Pairings {
			searches = append(searches, p.Search)
		}
		screen.warn("", a.idleConstants(e.Options, searches...))
	}
	bar := startProgress(quiet)
	e.Progress = func(done, total int) { bar.set("", done, total) }
	table, err := e.Run(inputs)
	bar.stop()
	if printing := printOut(table); err == nil {
		err = printing
	}
	if err != nil {
		return err
	}
	if e.Dir != "" && table != "" && !quiet {
		screen.say("the plots and pictures are in " + batch.Printable(filepath.Join(e.Dir, bench.PageFile)))
	}
	if failed {
		return errReported
	}
	return nil
}

// experiment reads all the flags.
func (a *arguments) experiment() *bench.Experiment {
	e := &bench.Experiment{
		Options: a.restoreOptions(), Dir: a.text("out-dir"), MaxPixels: a.maxPixels(), Command: a.benchLine(),
		Gap:       a.number("solved", bench.DefaultGap, 1e-6, 1),
		Densities: list(a, "densities", []float64{0.3, 0.5, 0.7, 0.9}, nil, parseDensity),
		Noise: noise.Options{
			Kind: parsed(a, "kind", noise.SaltPepper, noise.ParseKind), Sigma: a.number("noise-sigma", 0, 0, unbounded), Seed: a.seed(),
		},
	}
	if !a.given("block") {
		e.Options.Block = 0 // a block's start is relaxed, which leaves the methods little to differ in
	}
	proposed := slices.DeleteFunc(slices.Clone(cg.Methods()), func(m *cg.Method) bool { return m.Source == "" })
	e.Pairings = bench.Pairings(
		list(a, "methods", proposed, cg.Methods(), cg.FindMethod),
		list(a, "line-searches", nil, cg.Searches(), cg.FindSearch))
	for _, p := range e.Pairings {
		a.checkSolver(p.Apply(e.Options.Solver))
	}
	a.onlyWith("solved", e.Options.Model != restore.Detail, "--model edge or tikhonov")
	switch {
	case len(a.files) == 0:
		a.refuse("no input; name clean images, or folders of them")
	case e.Dir == batch.Std:
		a.refuse("-d takes a folder, not -")
	case count(batch.Std, a.files...) > 1:
		a.refuse("standard input can be read only once")
	case slices.Contains(a.files, batch.Std) && isTerminal(os.Stdin):
		a.refuse("no input; name a file, or pipe an image in")
	}
	a.applyJobs()
	return e
}

// list reads a flag of values separated by commas, and drops repeats. "all" stands for those of all, if it has any.
func list[T comparable](a *arguments, name string, byDefault, all []T, parse func(string) (T, error)) []T {
	return parsed(a, name, byDefault, func(text string) (values []T, err error) {
		if all != nil && strings.EqualFold(text, "all") {
			return all, nil
		}
		for word := range strings.SplitSeq(text, ",") {
			v, err := parse(strings.TrimSpace(word))
			if err != nil {
				return nil, err
			}
			if !slices.Contains(values, v) {
				values = append(values, v)
			}
		}
		return values, nil
	})
}

func parseDensity(text string) (float64, error) {
	density, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return 0, fmt.Errorf("%q is not a number from 0 to 1", text)
	}
	return density, noise.Options{Density: density}.Validate()
}

// benchLine returns the command with the flags that were given, for the page to show.
func (a *arguments) benchLine() string {
	line := invocation(a.context.Command)
	for _, f := range flagsOf(a.context.Command) {
		if a.given(f.name) && f.value != "" && f.value != "DIR" {
			line += " --" + f.name + " " + batch.Printable(a.text(f.name))
		}
	}
	return line
}

// benchInputs finds the images. It leaves out the pictures of an earlier experiment in dir, which this one replaces.
func (a *arguments) benchInputs(dir string) ([]batch.Input, error) {
	var found batch.Plan
	if dir != "" {
		found.OutDir = filepath.Join(dir, bench.PictureFolder)
	}
	if err := a.findInputs(&found); err != nil {
		return nil, err
	}
	if taken, err := os.Stat(found.OutDir); err == nil {
		for _, in := range found.Inputs {
			if folder, err := os.Stat(filepath.Dir(in.Path)); err == nil && os.SameFile(folder, taken) {
				return nil, usagef("%s: lies where the pictures are written; give -d another folder", batch.Printable(in.Path))
			}
		}
	}
	return found.Inputs, nil
}
