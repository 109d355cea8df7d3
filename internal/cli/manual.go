package cli

import (
	"fmt"
	"strings"
)

// Manual returns the man page, in roff.
func Manual() string {
	all := commands()
	var b strings.Builder
	fmt.Fprintf(&b, ".TH SPRESTORE 1 \"\" \"%s %s\" \"User Commands\"\n.nh\n.ad l\n", program, version)
	fmt.Fprintf(&b, ".SH NAME\n%s \\- %s\n.SH SYNOPSIS\n.nf\n", program, all[0].summary)
	for _, c := range all {
		fmt.Fprintf(&b, "\\fB%s\\fR %s\n", c.invocation(), roff(c.operands))
	}
	b.WriteString(".fi\n")
	for _, c := range all {
		if c.name == "" {
			b.WriteString(".SH DESCRIPTION\n")
		} else {
			fmt.Fprintf(&b, ".SH \"%s\"\n%s.\n.PP\n", strings.ToUpper(c.invocation()), roff(strings.ToUpper(c.summary[:1])+c.summary[1:]))
		}
		c.writeManual(&b)
	}
	fmt.Fprintf(&b, ".SH \"EXIT STATUS\"\n%s\n", exitStatuses)
	b.WriteString(`.SH ENVIRONMENT
.TP
.B SPRESTORE_KERNEL
portable, avx2, avx512 or neon: use no later vector kernels than these. The output is the same with each.
.TP
.B GOMEMLIMIT
A size such as 40GiB. If it is more than the memory that seems to be at hand, it is believed instead.
.SH "SEE ALSO"
The full manual is in the docs folder that comes with sprestore; the Debian package has it in
/usr/share/doc/sprestore.
`)
	return b.String()
}

func (c *command) writeManual(b *strings.Builder) {
	if c.about != "" {
		b.WriteString(strings.ReplaceAll(roff(c.about), "\n\n", "\n.PP\n") + "\n")
	}
	if len(c.examples) > 0 {
		b.WriteString(".SS Examples\n")
	}
	for _, e := range c.examples {
		fmt.Fprintf(b, ".TP\n\\fB%s\\fR\n%s\n", roff(e.line), roff(e.purpose))
	}
	for _, g := range c.allGroups() {
		fmt.Fprintf(b, ".SS \"%s\"\n", g.title)
		for _, f := range g.flags {
			fmt.Fprintf(b, ".TP\n\\fB%s\\fR \\fI%s\\fR\n%s\n", roff(strings.Join(f.spellings(), ", ")), f.value, roff(f.description()))
		}
	}
}

// roff escapes text so that it shows as typed, and can be pasted into a shell.
func roff(text string) string {
	return strings.NewReplacer(`\`, `\e`, "-", `\-`, "'", `\(aq`, "^", `\(ha`, "\n.", "\n\\&.").Replace(text)
}
