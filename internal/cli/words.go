package cli

import (
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"

	"sprestore/internal/typo"
)

// commandLine is one that urfave/cli can parse. That takes a flag after a file for a file, and a file for a command.
type commandLine struct {
	// words are the program, the command and the flags, and files are the operands.
	words, files []string
	// repeated names the flags that were given again with another value. The last one counts.
	repeated []string
}

// pickCommand finds the command that the first operand names, and returns it with the other arguments.
func pickCommand(app *cli.App, args []string) (*cli.Command, []string, error) {
	root, i := &cli.Command{Name: program, Flags: app.Flags}, firstOperand(app, args)
	if i < 0 {
		return root, args, nil
	}
	word, rest := args[i], slices.Delete(slices.Clone(args), i, i+1)
	if c := app.Command(word); c != nil {
		return c, rest, nil
	}
	if _, err := os.Lstat(word); err == nil || strings.ContainsAny(word, `./\`) {
		return root, args, nil
	}
	switch word {
	case "help":
		return pickCommand(app, append([]string{"--help"}, rest...))
	case "version":
		return root, []string{"--version"}, nil
	case "restore":
		return nil, nil, usagef("restoring needs no command; run '%s FILE -o OUTPUT'", program)
	}
	if near := nearest(word, commandNames(app)); near != "" {
		return nil, nil, usagef("unknown command or file %q; did you mean '%s %s'?", word, program, near)
	}
	return root, args, nil
}

// firstOperand returns the index of the first argument that is not a flag or its value, or -1 if
// there is none before "--".
func firstOperand(app *cli.App, args []string) int {
	for i := 0; i < len(args) && args[i] != "--"; i++ {
		if !isFlag(args[i]) {
			return i
		}
		if name, _, joined := splitFlag(args[i]); !joined && takesValue(app, name) {
			i++
		}
	}
	return -1
}

func takesValue(app *cli.App, name string) bool {
	for _, c := range append([]*cli.Command{{Flags: app.Flags}}, app.Commands...) {
		if f, known := findFlag(flagsOf(c), name); known {
			return f.value != ""
		}
	}
	return false
}

// reorder sets the flags apart from the operands, among which they may stand, and refuses those that are unknown or lack a value.
func reorder(app *cli.App, args []string) (*commandLine, error) {
	c, args, err := pickCommand(app, args)
	if err != nil {
		return nil, err
	}
	a, flags, given := &commandLine{words: strings.Fields(invocation(c))}, flagsOf(c), map[string]string{}
	for len(args) > 0 {
		arg := args[0]
		args = args[1:]
		if arg == "--" {
			break
		} else if !isFlag(arg) {
			a.files = append(a.files, arg)
			continue
		}
		name, value, joined := splitFlag(arg)
		f, known := findFlag(flags, name)
		switch {
		case !known:
			return nil, unknownFlag(c, arg)
		case f.value == "" && !joined:
			value = "true"
		case f.value == "":
			if _, err := strconv.ParseBool(value); err != nil {
				return nil, usagef("--%s takes no value", f.name)
			}
		case !joined && len(args) > 0 && !isKnownFlag(flags, args[0]):
			value, args = args[0], args[1:]
		}
		if value == "" { // often a shell variable that was not set
			return nil, usagef("--%s needs a value: --%s %s", f.name, f.name, f.value)
		}
		if earlier, ok := given[f.name]; ok && value != earlier {
			a.repeated = append(a.repeated, f.name)
		}
		given[f.name], a.words = value, append(a.words, "--"+f.name+"="+value)
	}
	a.files = expandWildcards(append(a.files, args...))
	return a, nil
}

// expandWildcards does on Windows what the shell has done elsewhere.
func expandWildcards(operands []string) (files []string) {
	if runtime.GOOS != "windows" {
		return operands
	}
	for _, operand := range operands {
		// Brackets are ordinary characters in Windows names, unlike * and ?.
		matches, _ := filepath.Glob(strings.ReplaceAll(operand, "[", "[[]"))
		if len(matches) == 0 {
			matches = []string{operand}
		}
		files = append(files, matches...)
	}
	return files
}

func isFlag(arg string) bool { return len(arg) > 1 && arg[0] == '-' }

func isKnownFlag(flags []flag, arg string) bool {
	name, _, _ := splitFlag(arg)
	_, known := findFlag(flags, name)
	return isFlag(arg) && known || arg == "--"
}

// splitFlag reads --name, --name=value, the same with one dash, and -j4.
func splitFlag(arg string) (name, value string, joined bool) {
	if digits, ok := strings.CutPrefix(arg, "-j"); ok && digits != "" && strings.Trim(digits, "0123456789") == "" {
		return "j", digits, true
	}
	return strings.Cut(strings.TrimPrefix(strings.TrimPrefix(arg, "-"), "-"), "=")
}

func findFlag(flags []flag, name string) (flag, bool) {
	for _, f := range flags {
		if name != "" && (name == f.name || name == f.short) {
			return f, true
		}
	}
	return flag{}, false
}

func unknownFlag(c *cli.Command, arg string) error {
	typed, _, _ := strings.Cut(arg, "=")
	name, _, _ := splitFlag(arg)
	var names []string
	for _, f := range flagsOf(c) {
		names = append(names, f.name)
	}
	if _, err := os.Lstat(arg); err == nil {
		return usagef("unknown flag %q; to name the file, put -- before it", arg)
	}
	if name == "i" || name == "input" {
		return usagef("unknown flag %q; name the input without a flag", typed)
	}
	if meant := choosing(c, name); meant != "" {
		return usagef("unknown flag %q; did you mean %s?", typed, meant)
	}
	if near := nearest(name, names); near != "" {
		return usagef("unknown flag %q; did you mean --%s?", typed, near)
	}
	return usagef("unknown flag %q; '%s --help' lists the flags", typed, invocation(c))
}

// nearest returns the name that word is a slip or a shortening of, or "".
func nearest(word string, names []string) string {
	word = strings.ToLower(word)
	return typo.Nearest(word, names, min(len(word)-1, max(3, len(word)/2)), 3)
}
