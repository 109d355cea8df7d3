// Package cli is the command line: flags, help, progress and exit statuses.
package cli

import (
	"errors"
	"fmt"
	"os"
)

const program = "sprestore"

// The exit statuses.
const (
	exitOK     = 0
	exitFailed = 1 // an input or an output
	exitUsage  = 2
)

// commands lists the commands. The first has no name, and runs when none is given.
func commands() []*command {
	return []*command{
		restoreCommand(),
		noiseCommand(),
		compareCommand(),
		benchCommand(),
		methodsCommand(),
	}
}

// commandNames returns the names of the commands that have one.
func commandNames(all []*command) (names []string) {
	for _, c := range all[1:] {
		names = append(names, c.name)
	}
	return names
}

// Main runs the program with the arguments that follow its name, and returns its exit status.
func Main(args []string) int {
	tuneCollector()
	err := run(args)
	switch {
	case err == nil:
		return exitOK
	case err != errReported:
		screen.say(err.Error())
	}
	if _, wrong := errors.AsType[usageError](err); wrong {
		return exitUsage
	}
	return exitFailed
}

func run(args []string) error {
	all := commands()
	if len(args) == 0 && isTerminal(os.Stdin) {
		return printOut(help(all[0], all))
	}
	cmd, args, err := pickCommand(all, args)
	if err != nil {
		return err
	}
	a, err := cmd.parse(args)
	if err != nil {
		return err
	}
	switch {
	case a.on(helpFlag.name):
		return printOut(help(cmd, all))
	case a.on(versionFlag.name):
		return printOut(program + " " + version + "\n")
	}
	return cmd.run(a)
}

// usageError is a fault in the command line.
type usageError struct{ error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// asUsage marks err, unless it is nil, as a fault in the command line.
func asUsage(err error) error {
	if err == nil {
		return nil
	}
	return usageError{err}
}

// errReported ends a run whose failures have each had their line already.
var errReported = errors.New("some inputs failed")
