package restore

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"sprestore/internal/cg"
	"sprestore/internal/median"
	"sprestore/internal/median/impulse/adaptive"
	"sprestore/internal/raster"
)

// Model names the functional that phase two minimises.
type Model string

// The models.
const (
	Edge     Model = "edge"
	Detail   Model = "detail"
	Tikhonov Model = "tikhonov"
	Nearest  Model = "nearest"
)

var models = []Model{Edge, Detail, Tikhonov, Nearest}

// ParseModel finds a model by name, in any letter case.
func ParseModel(name string) (Model, error) {
	return parse("model", name, models)
}

// Init names where the solver starts.
type Init string

// The starting points.
const (
	InitSmooth Init = "smooth"
	InitMedian Init = "median"
	InitInput  Init = "input"
)

var inits = []Init{InitSmooth, InitMedian, InitInput}

// ParseInit finds a starting point by name, in any letter case.
func ParseInit(name string) (Init, error) {
	return parse("start", name, inits)
}

func parse[T ~string](what, name string, names []T) (T, error) {
	if v := T(strings.ToLower(name)); slices.Contains(names, v) {
		return v, nil
	}
	return "", known(what, T(name), names)
}

func known[T ~string](what string, name T, names []T) error {
	if slices.Contains(names, name) {
		return nil
	}
	choices := make([]string, len(names))
	for i, k := range names {
		choices[i] = string(k)
	}
	return fmt.Errorf("unknown %s %q; choose from %s", what, name, strings.Join(choices, ", "))
}

// AutoBlock as Options.Block lets the model choose the side of its blocks.
const AutoBlock = -1

// Limits on Options. Beyond them float32 arithmetic or the blocks' overlap breaks down.
const (
	MinAlpha, MaxAlpha = 1e-6, 1e9
	MaxLambda          = 1e6
	MaxBlur            = 25
	MaxSigma           = 255
	MinBlock           = 16  // for a Block above zero
	MaxWindow          = 255 // the adaptive median's
)

// Options says how to restore an image. Start from Defaults.
type Options struct {
	// Detect finds the noise.
	Detect median.Options
	// Mask, if set, adds its non-zero pixels to what Detect finds. It has one channel or the image's number.
	Mask *raster.Image
	// Protect, if set, is like Mask, for the pixels that never change.
	Protect *raster.Image
	// Measured says that the samples are an instrument's, though they may have only 8 bits.
	Measured bool
	// Missing lists values, in the file's own units, that mean no reading. Samples that have them are restored.
	Missing []float64
	// NoData, if set, is the value of the samples that lie outside the scene, in the planes' units.
	NoData *float64
	// Transparent says that the image's first extra plane is its opacity.
	Transparent bool
	// Bayer treats the four positions of a colour mosaic as separate planes.
	Bayer bool

	Model  Model
	Alpha  float64 // for edge, and detail's first stage
	Lambda float64 // for tikhonov
	// PSF, if set, is the blur to undo. nearest ignores it.
	PSF raster.PSF
	// Sigma is the deviation of the grain that detail removes, and AutoSigma has it estimated.
	Sigma     float64
	AutoSigma bool
	Init      Init
	// Solver's Observe belongs to Run.
	Solver cg.Options
	// Block is the side of the blocks that a large image is solved in: 0 for one problem, or AutoBlock.
	Block int

	// Ref, if set, is the clean original, for the report's quality.
	Ref *raster.Image
	// Trace records every iterate. A traced image is solved as one problem, whatever Block says.
	Trace bool
	// Progress, if set, hears how much of the solve is done. It is called from any goroutine, one call at a time.
	Progress func(done, total int)
}

// Validate says what is wrong with the options, if anything is. Run refuses those that it finds fault with.
func (o Options) Validate() error {
	d := o.Detect
	_, badModes := median.ParseModes(d.Modes.String())
	var badWindow, badBlock error
	if (d.Modes.Has(median.Median) || o.Init == InitMedian) && (d.MaxWindow < 3 || d.MaxWindow > MaxWindow || d.MaxWindow%2 == 0) {
		badWindow = fmt.Errorf("the adaptive median's largest side must be odd and from 3 to %d, not %d", MaxWindow, d.MaxWindow)
	}
	if o.Block != AutoBlock && o.Block != 0 && o.Block < MinBlock {
		badBlock = fmt.Errorf("a block's side must be 0, or %d or more, not %d", MinBlock, o.Block)
	}
	return cmp.Or(badModes, known("model", o.Model, models), known("start", o.Init, inits), badWindow, badBlock,
		within("the threshold", d.Threshold, 0, math.MaxFloat64),
		within("the widest spot", float64(d.Size), 0, median.MaxSize),
		within("alpha", o.Alpha, MinAlpha, MaxAlpha),
		within("lambda", o.Lambda, 0, MaxLambda),
		within("sigma", o.Sigma, 0, MaxSigma),
		o.Solver.Validate())
}

func within(name string, v, low, high float64) error {
	if v >= low && v <= high {
		return nil
	}
	return fmt.Errorf("%s must be from %g to %g, not %g", name, low, high, v)
}

// Defaults returns the options of a run with no flags.
func Defaults() Options {
	return Options{
		Detect: median.Options{MaxWindow: adaptive.DefaultMaxWindow},
		Model:  Edge,
		Alpha:  100,
		Lambda: 0.05,
		Init:   InitSmooth,
		Solver: cg.Options{Tol: 1e-4, MaxIter: 300},
		Block:  AutoBlock,
	}
}
