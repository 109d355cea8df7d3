package cli

import (
	"fmt"
	"strings"
)

const helpWidth = 80

const exitStatuses = "0 if everything was done, 1 if an input or an output failed, 2 if the command line is wrong."

// help returns a command's help. That of the first command lists the others too.
func help(c *command, all []*command) string {
	var b strings.Builder
	fmt.Fprintf(&b, "%s: %s\n", c.invocation(), c.summary)
	writeExamples(&b, c.examples)
	fmt.Fprintf(&b, "\nUsage: %s\n", strings.TrimSpace(c.invocation()+" "+c.operands))
	if c.about != "" {
		fmt.Fprintf(&b, "\n%s\n", c.about)
	}
	for _, g := range c.allGroups() {
		fmt.Fprintf(&b, "\n%s:\n", g.title)
		for _, f := range g.flags {
			writeRow(&b, f.synopsis(), f.description(), flagColumn)
		}
	}
	if c.name == "" {
		b.WriteString("\nOther commands, each with its own --help:\n")
		for _, other := range all[1:] {
			writeRow(&b, other.name, other.summary, flagColumn)
		}
	}
	b.WriteString("\n")
	writeRow(&b, "", "Exit status: "+exitStatuses, 0)
	return b.String()
}

// writeExamples puts each purpose beside its line if all fit that way, and else above it.
func writeExamples(b *strings.Builder, examples []example) {
	if len(examples) == 0 {
		return
	}
	b.WriteString("\nExamples:\n")
	line, purpose := 0, 0
	for _, e := range examples {
		line, purpose = max(line, len(e.line)), max(purpose, len(e.purpose))
	}
	for _, e := range examples {
		if len("   # ")+line+purpose <= helpWidth {
			fmt.Fprintf(b, "  %-*s # %s\n", line, e.line, e.purpose)
		} else {
			fmt.Fprintf(b, "  # %s\n  %s\n", e.purpose, e.line)
		}
	}
}

const flagColumn = 27

// writeRow writes a term, and its text wrapped from the given column on.
func writeRow(b *strings.Builder, term, text string, column int) {
	line := ""
	if term != "" {
		line = "  " + term + " "
	}
	for word := range strings.FieldsSeq(text) {
		if len(line)+1+len(word) > helpWidth {
			b.WriteString(line + "\n")
			line = ""
		}
		if len(line) < column {
			line += strings.Repeat(" ", column-len(line))
		} else if line != "" {
			line += " "
		}
		line += word
	}
	b.WriteString(line + "\n")
}

func (f flag) synopsis() string {
	return strings.TrimSpace(strings.Join(f.spellings(), ", ") + " " + f.value)
}

func (f flag) description() string {
	if f.byDefault == "" {
		return f.usage
	}
	return f.usage + " (default: " + f.byDefault + ")"
}
