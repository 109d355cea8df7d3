package cli

import (
	"github.com/urfave/cli/v2"

	"fmt"
	"strings"

	"sprestore/internal/cg"
)

func methodsCommand() *cli.Command {
	return &cli.Command{
		Name:        "methods",
		Usage:       "list the methods and line searches",
		Description: "Choose them with -m and -ls. Any method runs with any line search.",
		Flags:       grouped(group{title: "Flags"}),
		Action:      action(runMethods),
	}
}

func runMethods(a *arguments) error {
	if len(a.files) > 0 {
		return usagef("methods takes no arguments; to restore a file of that name, write ./methods")
	}
	var b strings.Builder
	const methodRow, searchRow = "%-10s %-13s %s\n", "%-13s %-22s %s\n"
	fmt.Fprintf(&b, methodRow, "Method", "Own search", "What it is")
	for _, m := range cg.Methods() {
		about := m.Summary
		if m.Source != "" {
			about += " (" + m.Source + ")"
		}
		fmt.Fprintf(&b, methodRow, m.Name, m.Search.Name, about)
	}
	fmt.Fprintf(&b, "\n"+searchRow, "Line search", "Constants", "What it accepts")
	for _, s := range cg.Searches() {
		fmt.Fprintf(&b, searchRow, s.Name, constants(s), s.Summary)
	}
	fmt.Fprintf(&b, "\nChoose with -m METHOD and -ls SEARCH. The default is %s with its own search.\n", cg.Methods()[0].Name)
	return printOut(b.String())
}

// constants lists those that a search uses.
func constants(s *cg.Search) string {
	switch {
	case s.Shrink != 0:
		return fmt.Sprintf("c1 %g, shrink %g", s.C1, s.Shrink)
	case s.C2 != 0:
		return fmt.Sprintf("c1 %g, c2 %g", s.C1, s.C2)
	}
	return "none"
}
