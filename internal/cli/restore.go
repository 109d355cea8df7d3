package cli

import (
	"github.com/urfave/cli/v2"

	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"sprestore/internal/batch"
	"sprestore/internal/cg"
	"sprestore/internal/restore"
)

// everyday splits off the constants that few people touch, so that the help can list them late.
func everyday(flags []flag) (common, constants []flag) {
	for _, f := range flags {
		if slices.Contains([]string{"max-window", "alpha", "lambda"}, f.name) {
			constants = append(constants, f)
		} else {
			common = append(common, f)
		}
	}
	return common, constants
}

func restoreCommand() *cli.Command {
	detect, detectConstants := everyday(detectFlags())
	model, modelConstants := everyday(modelFlags())
	return &cli.Command{
		Name:      program,
		Usage:     "remove impulse noise from images",
		ArgsUsage: "[flags] [FILE|DIR|-]...",
		Description: `Finds the noisy samples in PNG, Netpbm, TIFF, FITS, Y4M, JPEG, BMP or WebP,
and restores them. With no file, reads standard input.
Prints a line of JSON for each image; on standard error if the image is piped.`,
		UsageText: `sprestore noisy.png -o clean.png                # salt, pepper, other impulses
sprestore --model detail noisy.png -o clean.png # slower, and keeps texture
sprestore --detect hot,dead in.tif -o out.tif   # a sensor's bad pixels
sprestore --detect specks scans -d restored     # dust, in a whole folder
sprestore --frames 5 stack.tif -o clean.tif     # borrow from nearby frames`,
		Flags: grouped(
			group{"Output", []flag{outputFlag, formatFlag}},
			group{"Finding the noise", append(detect,
				flag{name: "mask", value: "FILE|DIR", usage: "restore its non-zero pixels; --detect adds to them"},
				flag{name: "mask-bits", value: "N", usage: "of --mask, take the samples with one of these bits"},
				flag{name: "protect", value: "FILE|DIR", usage: "never change its non-zero pixels"},
				flag{name: "mask-out", value: "FILE|DIR", usage: "save what was restored, as --mask reads it"},
				flag{name: "bayer", usage: "the image is a raw 2x2 colour mosaic"},
			)},
			group{"Model", append(model,
				flag{name: "frames", value: "N", usage: "restore each frame from N in a row; odd", byDefault: "1"},
			)},
			group{"Many files", []flag{
				{name: "out-dir", short: "d", value: "DIR", usage: "write here, mirroring the input folders"},
				{name: "in-place", usage: "replace the inputs"},
				{name: "files-from", value: "FILE", usage: "more inputs, one a line or NUL-separated; may be -"},
				{name: "skip-existing", usage: "leave out inputs whose output exists, to resume a run"},
				{name: "shard", value: "K/N", usage: "do only part K of N, counting from 1"},
			}},
			group{"Solver", append(pairingFlags(), solverFlags("by model and noise")...)},
			group{"Constants", append(modelConstants, detectConstants...)},
			group{"Report", []flag{
				{name: "report", short: "r", value: "FILE", usage: "write the report here"},
				{name: "ref", value: "FILE|DIR", usage: "the clean original: adds PSNR and SSIM to the report"},
				{name: "trace", usage: "add every iterate to the report"},
				{name: "quiet", short: "q", usage: "print only errors, and a report that -r asks for"},
			}},
			group{"General", []flag{jobsFlag, maxPixelsFlag}},
		),
		Action: action(runRestore),
	}
}

func runRestore(a *arguments) error {
	started := time.Now()
	runner := a.runner()
	if a.err != nil {
		return a.err
	}
	var err error
	if runner.Options.PSF, err = a.psf(); err == nil {
		err = a.prepare(runner)
	}
	if err != nil {
		return err
	}
	plan, quiet := runner.Plan, a.on("quiet")
	if plan.Output != batch.Std || plan.MaskOut != "" || plan.Report != "" {
		guardOutputs()
	}
	idle := a.idleConstants(runner.Options, runner.Options.Solver.Resolved().Search)
	report, err := openReport(plan, quiet, slices.Concat(idle, a.repeatedLists(), a.misnamedOutput()))
	if err != nil {
		return err
	}
	defer report.discard()
	runner.Emit = report.add
	runner.Warn = func(warning string) {
		if !quiet {
			screen.warn("", []string{warning})
		}
	}

	tally, err := runWithProgress(runner, quiet)
	if err == nil {
		err = report.commit()
	}
	if err != nil {
		return err
	}
	if !plan.Single() && !quiet {
		screen.say(summary(tally, plan.Others, time.Since(started)))
	}
	if tally.Failed > 0 {
		return errReported
	}
	return nil
}

// runner reads all the flags.
func (a *arguments) runner() *batch.Runner {
	opt := a.restoreOptions()
	opt.Solver.Method = parsed(a, "method", nil, cg.FindMethod)
	opt.Solver.Search = parsed(a, "line-search", nil, cg.FindSearch)
	if opt.Solver.Method == nil && a.deblurs() && opt.Model != restore.Tikhonov {
		opt.Solver.Method, _ = cg.FindMethod(deblurMethod)
	}
	a.checkSolver(opt.Solver)
	opt.Bayer, opt.Trace = a.on("bayer"), a.on("trace")
	if opt.Trace && opt.Block > 0 {
		a.refuse("--trace follows one problem, so it cannot go with --block %d", opt.Block)
	}
	a.applyJobs()
	plan := a.plan()
	return &batch.Runner{Options: opt, MaxPixels: a.maxPixels(), Frames: a.frames(plan), Plan: plan}
}

func (a *arguments) frames(plan *batch.Plan) int {
	const most = 31 // time and memory grow with it, long after the gain has stopped
	n := a.whole("frames", 1, 1, most)
	switch {
	case n%2 == 0:
		a.refuse("--frames must be odd, since it counts the frame itself and as many before as after; try %d", n+1)
	case n > 1 && plan.InPlace && plan.Shard.N > 1:
		a.refuse("with --frames and --in-place, one shard would replace the originals that another needs; use -d, or no --shard")
	}
	return n
}

// checkSolver refuses constants that do not suit the line search. Each by itself was checked as it was read.
func (a *arguments) checkSolver(solver cg.Options) {
	err := solver.Validate()
	if s := solver.Resolved(); errors.Is(err, cg.ErrConstants) {
		err = fmt.Errorf("--c1 (%v) must be less than --c2 (%v) for the %s line search", s.C1, s.C2, s.Search.Name)
	}
	a.check(err)
}

// prepare finds the inputs and checks the plan, and only then writes anything.
func (a *arguments) prepare(runner *batch.Runner) error {
	if runner.Single() {
		return asUsage(runner.Check())
	}
	if err := a.findInputs(runner.Plan); err != nil {
		return err
	}
	if err := runner.Check(); err != nil {
		return asUsage(err)
	}
	return runner.Prepare()
}

// runWithProgress shows a batch's files, a single image's blocks, or the pages of a stack or stream.
func runWithProgress(runner *batch.Runner, quiet bool) (batch.Tally, error) {
	bar := startProgress(quiet)
	if bar == nil {
		return runner.Run() // following the solver has a cost
	}
	defer bar.stop()
	if !runner.Single() {
		runner.Progress = func(done, total int) { bar.set("files", done, total) }
		return runner.Run()
	}
	pages, emit := 0, runner.Emit
	runner.Emit = func(r batch.Record) error {
		pages++
		return emit(r)
	}
	runner.Options.Progress = func(done, total int) {
		if pages == 0 {
			bar.set("", done, total)
		} else {
			bar.set("pages", pages, unknownTotal)
		}
	}
	return runner.Run()
}

func summary(t batch.Tally, others int, elapsed time.Duration) string {
	parts := []string{fmt.Sprintf("%d restored", t.Restored)}
	for _, part := range []struct {
		n    int
		what string
	}{{t.Failed, "failed"}, {t.Skipped, "already done"}, {t.PassedOver, "FITS skipped"}, {others, "skipped as not images"}} {
		if part.n > 0 {
			parts = append(parts, fmt.Sprintf("%d %s", part.n, part.what))
		}
	}
	precision := time.Second
	if elapsed < time.Minute {
		precision = time.Millisecond
	}
	return fmt.Sprintf("%s, in %s", strings.Join(parts, ", "), elapsed.Round(precision))
}
