package cli

import (
	goflag "flag"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"

	"sprestore/internal/typo"
)

// pickCommand finds the command that the first operand names, and returns it with the other arguments.
func pickCommand(all []*command, args []string) (*command, []string, error) {
	i := firstOperand(all, args)
	if i < 0 {
		return all[0], args, nil
	}
	word, rest := args[i], slices.Delete(slices.Clone(args), i, i+1)
	names := commandNames(all)
	if i := slices.Index(names, word); i >= 0 {
		return all[1+i], rest, nil
	}
	if _, err := os.Lstat(word); err == nil || strings.ContainsAny(word, `./\`) {
		return all[0], args, nil
	}
	switch word {
	case "help":
		return pickCommand(all, append([]string{"--help"}, rest...))
	case "version":
		return all[0], []string{"--version"}, nil
	case "restore":
		return nil, nil, usagef("restoring needs no command; run '%s FILE -o OUTPUT'", program)
	}
	if near := nearest(word, names); near != "" {
		return nil, nil, usagef("unknown command or file %q; did you mean '%s %s'?", word, program, near)
	}
	return all[0], args, nil
}

// firstOperand returns the index of the first argument that is not a flag or its value, or -1 if
// there is none before "--".
func firstOperand(all []*command, args []string) int {
	for i := 0; i < len(args) && args[i] != "--"; i++ {
		if !isFlag(args[i]) {
			return i
		}
		if name, _, joined := splitFlag(args[i]); !joined && takesValue(all, name) {
			i++
		}
	}
	return -1
}

func takesValue(all []*command, name string) bool {
	for _, c := range all {
		for _, g := range c.groups {
			if f, known := findFlag(g.flags, name); known {
				return f.value != ""
			}
		}
	}
	return false
}

// parse reads the flags, which may stand before or after the operands. It leaves out urfave/cli's App, which would
// take those after a file for files, and whose templates keep the linker from dropping any method: a tenth of a small image's time.
func (c *command) parse(args []string) (*arguments, error) {
	flags, set := c.flags(), goflag.NewFlagSet(program, goflag.ContinueOnError)
	a := &arguments{command: c, context: cli.NewContext(nil, set, nil)}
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
			return nil, c.unknownFlag(arg)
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
		if !a.given(f.name) {
			a.check(f.parser().Apply(set))
		} else if value != a.text(f.name) {
			a.repeated = append(a.repeated, f.name)
		}
		a.check(a.context.Set(f.name, value))
	}
	a.files = expandWildcards(append(a.files, args...))
	return a, a.err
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

func (c *command) unknownFlag(arg string) error {
	typed, _, _ := strings.Cut(arg, "=")
	name, _, _ := splitFlag(arg)
	var names []string
	for _, f := range c.flags() {
		names = append(names, f.name)
	}
	if _, err := os.Lstat(arg); err == nil {
		return usagef("unknown flag %q; to name the file, put -- before it", arg)
	}
	if name == "i" || name == "input" {
		return usagef("unknown flag %q; name the input without a flag", typed)
	}
	if meant := c.choosing(name); meant != "" {
		return usagef("unknown flag %q; did you mean %s?", typed, meant)
	}
	if near := nearest(name, names); near != "" {
		return usagef("unknown flag %q; did you mean --%s?", typed, near)
	}
	return usagef("unknown flag %q; '%s --help' lists the flags", typed, c.invocation())
}

// nearest returns the name that word is a slip or a shortening of, or "".
func nearest(word string, names []string) string {
	word = strings.ToLower(word)
	return typo.Nearest(word, names, min(len(word)-1, max(3, len(word)/2)), 3)
}
