package cli

import (
	"fmt"
	"strconv"
	"strings"

	"sprestore/internal/batch"
	"sprestore/internal/cg"
	"sprestore/internal/median"
	"sprestore/internal/median/impulse/adaptive"
	"sprestore/internal/raster"
	"sprestore/internal/restore"
)

// The flags that make up restore.Options. bench shares them.

func detectFlags() []flag {
	return []flag{
		{name: "detect", value: "MODE[,MODE]", choices: median.ModeNames(), byDefault: string(median.SaltPepper),
			usage: "salt-pepper, salt, pepper, random, smeared, hot, dead, cosmic, specks, lines, median or none; auto adds what the default suggests"},
		{name: "threshold", value: "T", usage: "how many sigmas out noise must lie; lower finds more", byDefault: "by mode"},
		{name: "size", value: "N", usage: "widest spot or speck, in pixels", byDefault: "by mode"},
		{name: "missing", value: "V[,V]", usage: "restore exactly the samples with these values; with --detect, what that finds as well"},
		{name: "max-window", value: "N", usage: "the adaptive median's largest side, for --detect median and --init median", byDefault: fmt.Sprint(adaptive.DefaultMaxWindow)},
	}
}

func modelFlags() []flag {
	d := restore.Defaults()
	return []flag{
		{name: "model", value: "NAME", choices: []string{"edge", "detail", "tikhonov", "nearest"}, byDefault: string(d.Model),
			usage: "edge is the quickest; detail keeps texture; tikhonov smooths every sample; nearest is for class maps"},
		{name: "alpha", value: "A", usage: "edge: the potential is sqrt(t^2 + A), on the 0..255 scale", byDefault: fmt.Sprint(d.Alpha)},
		{name: "sigma", value: "S", usage: "detail: Gaussian noise to remove as well, on the 0..255 scale, or auto", byDefault: fmt.Sprint(d.Sigma)},
		{name: "lambda", value: "L", usage: "tikhonov: the weight of smoothness", byDefault: fmt.Sprint(d.Lambda)},
		{name: "psf", value: "FILE", usage: "a blur to undo, as a small grey image of odd sides"},
		{name: "blur", value: "S", usage: "a Gaussian --psf: its sigma, in pixels", byDefault: "0"},
	}
}

// deblurMethod is the default under a blur, where the RMIL family needs several times the iterations.
const deblurMethod = "hz"

func (a *arguments) blur() float64 { return a.number("blur", 0, 0, restore.MaxBlur) }

// deblurs reads --psf and --blur, and reports whether there is a blur.
func (a *arguments) deblurs() bool {
	if a.given("psf") && a.blur() > 0 {
		a.refuse("give only one of --psf and --blur")
	}
	if a.text("psf") == batch.Std {
		a.refuse("--psf takes a file, not -")
	}
	return raster.GaussianPSF(a.blur()) != nil || a.given("psf")
}

// psf returns that blur, or nil.
func (a *arguments) psf() (raster.PSF, error) {
	if a.given("psf") {
		return batch.ReadPSF(a.text("psf"))
	}
	return raster.GaussianPSF(a.blur()), nil
}

// pairingFlags choose one method and one line search.
func pairingFlags() []flag {
	var methods, searches []string
	for _, m := range cg.Methods() {
		methods = append(methods, m.Name)
	}
	for _, s := range cg.Searches() {
		searches = append(searches, s.Name)
	}
	return []flag{
		{name: "method", short: "m", value: "NAME", choices: methods, usage: "search direction; 'sprestore methods' lists them", byDefault: methods[0] + ", or " + deblurMethod + " under a blur"},
		{name: "line-search", short: "ls", value: "NAME", choices: searches,
			usage: "armijo, wolfe, strong-wolfe, nonmonotone or exact", byDefault: "the method's own"},
	}
}

// solverFlags takes the default of --block, which differs between the commands.
func solverFlags(block string) []flag {
	const own = "the line search's own"
	d := restore.Defaults()
	return []flag{
		{name: "c1", value: "C", usage: "sufficient decrease", byDefault: own},
		{name: "c2", value: "C", usage: "curvature, for the Wolfe searches", byDefault: own},
		{name: "shrink", value: "R", usage: "backtracking factor", byDefault: own},
		{name: "tol", value: "T", usage: "stop at this relative change of the objective; 0 runs until no step improves", byDefault: fmt.Sprint(d.Solver.Tol)},
		{name: "max-iter", value: "N", usage: "stop after this many iterations", byDefault: fmt.Sprint(d.Solver.MaxIter)},
		{name: "init", value: "NAME", choices: []string{"smooth", "median", "input"}, usage: "start values: smooth, median or input", byDefault: string(d.Init)},
		{name: "block", value: "N", usage: "side of the blocks that a large image is solved in; 0 is one problem", byDefault: block},
	}
}

// restoreOptions reads detectFlags, modelFlags and solverFlags, as far as the command has them. It
// leaves the method and the line search to the caller, who then has Solver validated.
func (a *arguments) restoreOptions() restore.Options {
	opt := restore.Defaults()
	a.readDetector(&opt.Detect)
	opt.Missing = parsed(a, "missing", nil, parseValues)

	opt.Model = parsed(a, "model", opt.Model, restore.ParseModel)
	opt.Alpha = a.number("alpha", opt.Alpha, restore.MinAlpha, restore.MaxAlpha)
	if opt.AutoSigma = strings.EqualFold(a.text("sigma"), "auto"); !opt.AutoSigma {
		opt.Sigma = a.number("sigma", opt.Sigma, 0, restore.MaxSigma)
	}
	opt.Lambda = a.number("lambda", opt.Lambda, 0, restore.MaxLambda)
	deblurs := a.deblurs()
	a.onlyWith("sigma", opt.Sigma == 0 && !opt.AutoSigma || opt.Model == restore.Detail || deblurs && opt.Model == restore.Edge, "--model detail")
	a.onlyWith("lambda", opt.Model == restore.Tikhonov, "--model tikhonov")
	for _, name := range []string{"psf", "blur"} {
		a.onlyWith(name, !deblurs || opt.Model != restore.Nearest, "--model edge, detail or tikhonov")
	}

	s := &opt.Solver
	s.C1, s.C2, s.Shrink = a.fraction("c1"), a.fraction("c2"), a.fraction("shrink")
	s.Tol = a.number("tol", s.Tol, 0, unbounded)
	s.MaxIter = a.whole("max-iter", s.MaxIter, 0, unbounded)
	opt.Init = parsed(a, "init", opt.Init, restore.ParseInit)
	if opt.Block = a.whole("block", opt.Block, 0, unbounded); opt.Block > 0 && opt.Block < restore.MinBlock {
		a.refuse("--block must be 0, or %d or more, not %d", restore.MinBlock, opt.Block)
	}
	return opt
}

func (a *arguments) readDetector(d *median.Options) {
	d.Modes = parsed(a, "detect", d.Modes, median.ParseModes)
	if (a.given("mask") || a.given("missing")) && !a.given("detect") {
		d.Modes = median.Modes{median.None}
	}
	if d.MaxWindow = a.whole("max-window", d.MaxWindow, 3, restore.MaxWindow); d.MaxWindow%2 == 0 {
		a.refuse("--max-window must be odd, not %d", d.MaxWindow)
	}
	if d.Threshold = a.number("threshold", 0, -unbounded, unbounded); a.given("threshold") && d.Threshold <= 0 {
		a.refuse("--threshold must be above 0, not %s", a.text("threshold"))
	}
	d.Size = a.whole("size", 0, 1, median.MaxSize)
	a.onlyWith("threshold", d.Modes.Use(median.Threshold), "--detect "+oneOf(median.ModesUsing(median.Threshold)))
	a.onlyWith("size", d.Modes.Use(median.Size), "--detect "+oneOf(median.ModesUsing(median.Size)))
}

// parseValues reads sample values between commas.
func parseValues(list string) (values []float64, err error) {
	for text := range strings.SplitSeq(list, ",") {
		v, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
		if err != nil {
			return nil, fmt.Errorf("%q is not a number", text)
		}
		values = append(values, v)
	}
	return values, nil
}

// oneOf words a choice as "a, b or c".
func oneOf(names []string) string {
	last := len(names) - 1
	if last == 0 {
		return names[0]
	}
	return strings.Join(names[:last], ", ") + " or " + names[last]
}

// fraction reads a line-search constant. Zero stands for one that was not given, so it cannot be typed.
func (a *arguments) fraction(name string) float64 {
	v := a.number(name, 0, -unbounded, unbounded)
	if a.given(name) && (v <= 0 || v >= 1) {
		a.refuse("--%s must lie strictly between 0 and 1, not %s", name, a.text(name))
	}
	return v
}

// onlyWith refuses a flag that asks for something that would not happen.
func (a *arguments) onlyWith(name string, applies bool, needs string) {
	if a.given(name) && !applies {
		a.refuse("--%s works only with %s", name, needs)
	}
}
