package cli

import (
	"math"
	"strconv"

	"github.com/urfave/cli/v2"
)

// arguments is a parsed command line. Its readers return a default for a flag that was not given,
// and keep the first fault in err, so that a command reads all its flags and then checks once.
type arguments struct {
	context *cli.Context
	*commandLine
	err error
}

func (a *arguments) given(name string) bool { return a.context.IsSet(name) }

// text returns a flag's value, or "" if it was not given.
func (a *arguments) text(name string) string { return a.context.String(name) }

// on reports whether a switch was given.
func (a *arguments) on(name string) bool { return a.context.Bool(name) }

// check keeps err, if it is the first, as a fault in the command line.
func (a *arguments) check(err error) {
	if a.err == nil {
		a.err = asUsage(err)
	}
}

// refuse is check for a new error.
func (a *arguments) refuse(format string, args ...any) { a.check(usagef(format, args...)) }

// number reads a flag whose value lies from low to high.
func (a *arguments) number(name string, byDefault, low, high float64) float64 {
	if !a.given(name) {
		return byDefault
	}
	v, err := strconv.ParseFloat(a.text(name), 64)
	switch {
	case err != nil || math.IsNaN(v) || math.IsInf(v, 0):
		a.refuse("--%s takes a number, not %q", name, a.text(name))
	case v < low && math.IsInf(high, 1):
		a.refuse("--%s must be %g or more, not %s", name, low, a.text(name))
	case v < low || v > high:
		a.refuse("--%s must be from %g to %g, not %s", name, low, high, a.text(name))
	default:
		return v
	}
	return byDefault
}

// unbounded is the high limit of a number that has none.
var unbounded = math.Inf(1)

// whole is number for whole numbers, which may be written like 1e9. Any beyond an int count as the largest.
func (a *arguments) whole(name string, byDefault int, low, high float64) int {
	v := a.number(name, float64(byDefault), low, high)
	if v != math.Trunc(v) {
		a.refuse("--%s takes a whole number, not %s", name, a.text(name))
	}
	if v >= math.MaxInt {
		return math.MaxInt
	}
	return int(v)
}

// parsed reads a flag with a parser whose errors say what it accepts.
func parsed[T any](a *arguments, name string, byDefault T, parse func(string) (T, error)) T {
	if !a.given(name) {
		return byDefault
	}
	v, err := parse(a.text(name))
	if err == nil {
		return v
	}
	f, _ := findFlag(flagsOf(a.context.Command), name)
	if meant := choosing(a.context.Command, a.text(name)); meant != "" && f.choices != nil {
		a.refuse("--%s does not take %q; did you mean %s?", name, a.text(name), meant)
	}
	a.refuse("--%s: %w", name, err)
	return byDefault
}
