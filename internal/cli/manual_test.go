package cli

import (
	"os"
	"os/exec"
	"strings"
	"testing"

	"sprestore/internal/median"
)

func TestEveryFlagIsDocumented(t *testing.T) {
	docs, err := os.ReadFile("../../docs/usage.md")
	if err != nil {
		t.Fatal(err)
	}
	manual := Manual()
	for _, c := range commands() {
		if c.name == "bench" {
			continue // it has a page of its own
		}
		for _, f := range c.flags() {
			if !strings.Contains(string(docs), "--"+f.name) || !strings.Contains(manual, roff("--"+f.name)) {
				t.Errorf("docs/usage.md or the man page lacks %s --%s", c.invocation(), f.name)
			}
		}
	}
}

func TestExamplesUseRealFlags(t *testing.T) {
	all := commands()
	for _, c := range all {
		for _, e := range c.examples {
			for part := range strings.SplitSeq(e.line, " | ") {
				words := strings.Fields(part)
				if words[0] != program {
					continue
				}
				cmd, args, err := pickCommand(all, words[1:])
				if err == nil {
					_, err = cmd.parse(args)
				}
				if err != nil {
					t.Errorf("%s: %v", e.line, err)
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
		"--mask-":         "--mask-out",
		"--model t":       "tikhonov",
		"--model = t":     "tikhonov",
		"in.png -ls st":   "strong-wolfe",
		"noise --kind r":  "random",
		"noise --d":       "--density",
		"compare":         "compare compare.go",
		"compare compare": "compare.go",
	} {
		script := BashCompletion() + "COMP_WORDS=(sprestore " + line + "); COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); _sprestore; printf '%s\\n' ${COMPREPLY[*]} | sort"
		out, err := exec.Command("bash", "-c", script).Output()
		if got := strings.Join(strings.Fields(string(out)), " "); err != nil || got != want {
			t.Errorf("%s completes to %q (%v), want %q", line, got, err, want)
		}
	}
}

func TestHelpFitsTheTerminalsWidth(t *testing.T) {
	all := commands()
	for _, c := range all {
		for line := range strings.SplitSeq(help(c, all), "\n") {
			if len(line) > helpWidth {
				t.Errorf("%s: %d columns: %s", c.invocation(), len(line), line)
			}
		}
	}
}

func TestTheEverydayHelpFitsTwoScreens(t *testing.T) {
	all := commands()
	everyday, _, _ := strings.Cut(help(all[0], all), "\nSolver:")
	if lines := strings.Count(everyday, "\n"); lines > 2*24 {
		t.Errorf("%d lines come before the solver's flags", lines)
	}
	for _, word := range append(median.ModeNames(), "FITS") {
		if !strings.Contains(everyday, word) {
			t.Errorf("they lack %s", word)
		}
	}
}
