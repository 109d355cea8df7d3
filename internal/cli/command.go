package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"
)

// flag describes a flag. Its value stays text until a method of arguments reads it, since
// urfave/cli's own numbers take 010 for 8 and accept NaN.
type flag struct {
	name, short string
	value       string   // the value's name in the help; empty for a switch. FILE and DIR complete as such
	usage       string   // what it does, in lower case
	byDefault   string   // for the help
	choices     []string // for the shell to complete
}

// described is urfave/cli's flag, with what the help, the messages and the completions need beside it.
type described struct {
	libraryFlag
	flag
}

type libraryFlag interface {
	cli.DocGenerationFlag
	cli.CategorizableFlag
}

// String gives the flag's row in the help.
func (d described) String() string {
	usage := d.usage
	if d.byDefault != "" {
		usage += " (default: " + d.byDefault + ")"
	}
	return row(strings.TrimSpace(strings.Join(d.spellings(), ", ")+" "+d.value), usage)
}

// IsVisible implements cli.VisibleFlag.
func (described) IsVisible() bool { return true }

var (
	helpFlag    = flag{name: "help", short: "h", usage: "print this help"}
	versionFlag = flag{name: "version", short: "V", usage: "print the version"}
)

type group struct {
	title string
	flags []flag
}

// grouped makes a command's flags, with those that every command has at the end. The library
// sorts categories by name, so each starts with its number, which the help leaves out.
func grouped(groups ...group) (flags []cli.Flag) {
	last := &groups[len(groups)-1]
	last.flags = append(slices.Clip(last.flags), helpFlag, versionFlag)
	for i, g := range groups {
		category := fmt.Sprint(i, g.title)
		for _, f := range g.flags {
			aliases := strings.Fields(f.short)
			if f.value == "" {
				flags = append(flags, described{&cli.BoolFlag{Name: f.name, Aliases: aliases, Usage: f.usage, Category: category, DisableDefaultText: true}, f})
			} else {
				flags = append(flags, described{&cli.StringFlag{Name: f.name, Aliases: aliases, Usage: f.usage, Category: category, DefaultText: f.byDefault}, f})
			}
		}
	}
	return flags
}

func flagsOf(c *cli.Command) (flags []flag) {
	for _, f := range c.Flags {
		if d, ok := f.(described); ok {
			flags = append(flags, d.flag)
		}
	}
	return flags
}

// choosing returns the flag that has word among its choices, with that value, or "".
func choosing(c *cli.Command, word string) string {
	for _, f := range flagsOf(c) {
		if slices.Contains(f.choices, word) {
			return "--" + f.name + " " + word
		}
	}
	return ""
}

// invocation returns the words that run a command.
func invocation(c *cli.Command) string {
	if c.Name == program {
		return program
	}
	return program + " " + c.Name
}

// spellings returns the flag as it is typed, the short form first.
func (f flag) spellings() []string {
	if f.short == "" {
		return []string{"--" + f.name}
	}
	return []string{"-" + f.short, "--" + f.name}
}
