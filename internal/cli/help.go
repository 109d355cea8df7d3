package cli

import (
	"fmt"
	"strings"
	"text/template"

	"github.com/urfave/cli/v2"
)

const helpWidth, flagColumn = 80, 27

const exitStatuses = `Exit status: 0 if everything was done, 1 if an input or an output failed, 2 if
the command line is wrong.`

// A command's UsageText holds its examples.
const helpTemplate = `{{invocation .}}: {{.Usage}}
{{if .UsageText}}
Examples:
{{indent 2 .UsageText}}
{{end}}
Usage: {{trim (print (invocation .) " " .ArgsUsage)}}
{{if .Description}}
{{.Description}}
{{end}}{{range .VisibleFlagCategories}}
{{slice .Name 1}}:
{{range .Flags}}{{.}}{{end}}{{end}}{{with .VisibleCommands}}
Other commands, each with its own --help:
{{range .}}{{row .Name .Usage}}{{end}}{{end}}
` + exitStatuses + "\n"

func help(c *cli.Command) string {
	var b strings.Builder
	cli.HelpPrinterCustom(&b, helpTemplate, c, template.FuncMap{"invocation": invocation, "row": row})
	return b.String()
}

// row returns a term, and its text wrapped beside it.
func row(term, text string) (lines string) {
	line := "  " + term
	for word := range strings.FieldsSeq(text) {
		if len(line)+1+len(word) > helpWidth {
			lines, line = lines+line+"\n", ""
		}
		line = fmt.Sprintf("%-*s %s", flagColumn-1, line, word)
	}
	return lines + line + "\n"
}

const environment = `SPRESTORE_KERNEL, set to portable, avx2, avx512 or neon, uses no later vector kernels than those. The output is the same with each.

GOMEMLIMIT, set to a size such as 40GiB, is believed if it is more than the memory that seems to be at hand.

The full manual is in the docs folder that comes with sprestore; the Debian package has it in /usr/share/doc/sprestore.`

// Manual returns the man page, in roff.
func Manual() (string, error) {
	app := newApp()
	app.Description = strings.Join([]string{app.Description, "Examples:\n\n    " + strings.ReplaceAll(app.UsageText, "\n", "\n    "), exitStatuses, environment}, "\n\n")
	app.UsageText = program + " " + app.ArgsUsage
	return app.ToManWithSection(1)
}
