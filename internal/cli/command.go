package cli

import (
	"slices"

	"github.com/urfave/cli/v2"
)

// command describes a command once, for the parser, the help, the man page and the shell completions.
type command struct {
	name     string // empty for restoring
	summary  string // a few words, in lower case
	operands string // what follows the name
	about    string // paragraphs for the help, wrapped already
	examples []example
	groups   []flagGroup
	run      func(*arguments) error
}

type example struct{ line, purpose string }

type flagGroup struct {
	title string
	flags []flag
}

// flag describes a flag. Its value stays text until a method of arguments reads it, since
// urfave/cli's own numbers take 010 for 8 and accept NaN.
type flag struct {
	name, short string
	value       string   // the value's name in the help; empty for a switch. FILE and DIR complete as such
	usage       string   // what it does, in lower case
	byDefault   string   // for the help
	choices     []string // for the shell to complete
}

var (
	helpFlag    = flag{name: "help", short: "h", usage: "print this help"}
	versionFlag = flag{name: "version", short: "V", usage: "print the version"}
)

// allGroups returns the command's groups, with the flags that every command has at the end of the last.
func (c *command) allGroups() []flagGroup {
	groups := slices.Clone(c.groups)
	if len(groups) == 0 {
		groups = []flagGroup{{title: "Flags"}}
	}
	last := &groups[len(groups)-1]
	last.flags = append(slices.Clip(last.flags), helpFlag, versionFlag)
	return groups
}

func (c *command) flags() []flag {
	var lists [][]flag
	for _, g := range c.allGroups() {
		lists = append(lists, g.flags)
	}
	return slices.Concat(lists...)
}

// choosing returns the flag that has word among its choices, with that value, or "".
func (c *command) choosing(word string) string {
	for _, f := range c.flags() {
		if slices.Contains(f.choices, word) {
			return "--" + f.name + " " + word
		}
	}
	return ""
}

// invocation returns the words that run the command.
func (c *command) invocation() string {
	if c.name == "" {
		return program
	}
	return program + " " + c.name
}

func (f flag) parser() cli.Flag {
	if f.value == "" {
		return &cli.BoolFlag{Name: f.name}
	}
	return &cli.StringFlag{Name: f.name}
}

// spellings returns the flag as it is typed, the short form first.
func (f flag) spellings() []string {
	if f.short == "" {
		return []string{"--" + f.name}
	}
	return []string{"-" + f.short, "--" + f.name}
}
