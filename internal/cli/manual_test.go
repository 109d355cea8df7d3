package cli

import (
	"cmp"
	"fmt"

	"github.com/urfave/cli/v2"

	"os"
	"os/exec"
	"strings"
	"testing"

	"sprestore/internal/median"
)

// commands lists them all, restoring first.
func commands() []*cli.Command {
	root := restoreCommand()
	root.Subcommands = newApp().Commands
	return append([]*cli.Command{root}, root.Subcommands...)
}

func TestEveryFlagIsDocumented(t *testing.T) {
	docs, err := os.ReadFile("../../docs/usage.md")
	manual, unwritten := Manual()
	if err = cmp.Or(err, unwritten); err != nil {
		t.Fatal(err)
	}
	for _, c := range commands() {
		for _, f := range flagsOf(c) {
			// bench has a page of its own.
			if c.Name != "bench" && !strings.Contains(string(docs), "--"+f.name) || !strings.Contains(manual, "--"+f.name) {
				t.Errorf("docs/usage.md or the man page lacks %s --%s", invocation(c), f.name)
			}
		}
	}
}

func TestExamplesUseRealFlags(t *testing.T) {
	for _, c := range commands() {
		for line := range strings.SplitSeq(strings.ReplaceAll(c.UsageText, " | ", "\n"), "\n") {
			line, _, _ = strings.Cut(line, "#")
			if words := strings.Fields(line); len(words) > 0 && words[0] == program {
				if _, err := reorder(newApp(), words[1:]); err != nil {
					t.Errorf("%s: %v", line, err)
				}
			}
		}
	}
}

func TestBashCompletes(t *testing.T) {
	if exec.Command("bash", "-c", "type mapfile").Run() != nil {
		t.Skip("no bash 4 or later")
	}
	for line, want := range map[string]string{
		"--mask-":         "--mask-bits --mask-out",
		"--model t":       "tikhonov",
		"--model = t":     "tikhonov",
		"in.png -ls st":   "strong-wolfe",
		"noise --kind r":  "random",
		"noise --d":       "--density",
		"compare":         "compare compare.go",
		"compare compare": "compare.go",
	} {
		// The function stands for the program, and gives what that would print.
		offers, files := completions(strings.Fields(line))
		script := fmt.Sprintf("sprestore() { printf '%%s\\n' %s %s; }\n", map[bool]string{true: "files", false: "words"}[files], strings.Join(offers, " ")) +
			BashCompletion + "COMP_WORDS=(sprestore " + line + "); COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); _sprestore; printf '%s\\n' ${COMPREPLY[*]} | sort"
		out, err := exec.Command("bash", "-c", script).Output()
		if got := strings.Join(strings.Fields(string(out)), " "); err != nil || got != want {
			t.Errorf("%s completes to %q (%v), want %q", line, got, err, want)
		}
	}
}

func TestHelpFitsTheTerminalsWidth(t *testing.T) {
	for _, c := range commands() {
		for line := range strings.SplitSeq(help(c), "\n") {
			if len(line) > helpWidth {
				t.Errorf("%s: %d columns: %s", invocation(c), len(line), line)
			}
		}
	}
}

func TestTheEverydayHelpFitsTwoScreens(t *testing.T) {
	everyday, _, _ := strings.Cut(help(commands()[0]), "\nSolver:")
	if lines := strings.Count(everyday, "\n"); lines > 2*26 {
		t.Errorf("%d lines come before the solver's flags", lines)
	}
	for _, word := range append(median.ModeNames(), "FITS") {
		if !strings.Contains(everyday, word) {
			t.Errorf("they lack %s", word)
		}
	}
}
