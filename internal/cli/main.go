// Package cli is the command line: flags, help, progress and exit statuses.
package cli

import (
	"context"

	"github.com/urfave/cli/v2"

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

// newApp returns the program. It restores unless another command is named.
func newApp() *cli.App {
	root := restoreCommand()
	return &cli.App{
		Name: program, HelpName: program, Usage: root.Usage, UsageText: root.UsageText, ArgsUsage: root.ArgsUsage, Description: root.Description,
		Flags: root.Flags, Action: root.Action, Commands: []*cli.Command{noiseCommand(), compareCommand(), benchCommand(), methodsCommand()},
		// Help is an ordinary flag here, and Main prints the errors.
		HideHelp: true, HideVersion: true, ExitErrHandler: func(*cli.Context, error) {},
	}
}

func commandNames(app *cli.App) (names []string) {
	for _, c := range app.Commands {
		names = append(names, c.Name)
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
	if len(args) > 0 && args[0] == completeWord {
		return complete(args[1:])
	}
	if len(args) == 0 && isTerminal(os.Stdin) {
		args = []string{"--help"}
	}
	app := newApp()
	line, err := reorder(app, args)
	if err != nil {
		return err
	}
	cli.HelpFlag = nil
	return app.RunContext(context.WithValue(context.Background(), lineKey{}, line), line.words)
}

// lineKey finds the commandLine in a command's context.
type lineKey struct{}

// action makes a function a command's.
func action(run func(*arguments) error) cli.ActionFunc {
	return func(c *cli.Context) error {
		switch {
		case c.Bool(helpFlag.name):
			return printOut(help(c.Command))
		case c.Bool(versionFlag.name):
			return printOut(program + " " + version + "\n")
		}
		return run(&arguments{context: c, commandLine: c.Context.Value(lineKey{}).(*commandLine)})
	}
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
