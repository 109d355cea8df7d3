package cli

import (
	"cmp"
	"fmt"
	"strings"
)

// offer is what a shell should offer as a flag's value, when the flag has no choices.
type offer int

const (
	offerNothing offer = iota
	offerFiles
	offerFolders
)

func (f flag) completes() offer {
	switch {
	case strings.Contains(f.value, "FILE"):
		return offerFiles
	case f.value == "DIR":
		return offerFolders
	}
	return offerNothing
}

// quoted returns text as one word for bash, zsh or fish.
func quoted(text string) string { return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'" }

// BashCompletion returns the completion script for bash.
func BashCompletion() string {
	all := commands()
	var b strings.Builder
	b.WriteString(`_sprestore() {
	local word=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[COMP_CWORD-1]} flags words
	[[ $before == = ]] && before=${COMP_WORDS[COMP_CWORD-2]}
	[[ $word == = ]] && word=
	case ${COMP_WORDS[1]} in
`)
	for _, c := range append(all[1:], all[0]) {
		fmt.Fprintf(&b, "\t%s)\n\t\tcase $before in\n", cmp.Or(c.name, "*"))
		var spellings []string
		for _, f := range c.flags() {
			spellings = append(spellings, "--"+f.name)
			if f.value == "" {
				continue
			}
			action := [...]string{offerNothing: "return", offerFiles: "compopt -o default; return", offerFolders: "compopt -o dirnames; return"}[f.completes()]
			if f.choices != nil {
				action = "words=" + quoted(strings.Join(f.choices, " "))
			}
			fmt.Fprintf(&b, "\t\t%s) %s ;;\n", strings.Join(f.spellings(), "|"), action)
		}
		fmt.Fprintf(&b, "\t\tesac\n\t\tflags=%s ;;\n", quoted(strings.Join(spellings, " ")))
	}
	fmt.Fprintf(&b, `	esac
	[[ -z $words && $word == -* ]] && words=$flags
	if [[ -n $words ]]; then
		mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word")
	else
		compopt -o filenames
		((COMP_CWORD == 1)) && words=%s
		mapfile -t COMPREPLY < <(compgen -f -W "$words" -- "$word")
	fi
}
complete -F _sprestore sprestore
`, quoted(strings.Join(commandNames(all), " ")))
	return b.String()
}

// ZshCompletion returns the completion function for zsh.
func ZshCompletion() string {
	all := commands()
	var b strings.Builder
	b.WriteString("#compdef sprestore\ncase $words[2] in\n")
	escape := strings.NewReplacer("[", `\[`, "]", `\]`, ":", `\:`)
	for _, c := range append(all[1:], all[0]) {
		fmt.Fprintf(&b, "%s)\n\t_arguments -S \\\n", cmp.Or(c.name, "*"))
		for _, f := range c.flags() {
			value := ""
			if f.choices != nil {
				value = ":" + f.value + ":(" + strings.Join(f.choices, " ") + ")"
			} else if f.value != "" {
				value = ":" + f.value + ":" + [...]string{offerNothing: " ", offerFiles: "_files", offerFolders: "_files -/"}[f.completes()]
			}
			for _, spelling := range f.spellings() {
				if value != "" && strings.HasPrefix(spelling, "--") {
					spelling += "=" // the value may follow an equals sign
				}
				fmt.Fprintf(&b, "\t\t%s \\\n", quoted(spelling+"["+escape.Replace(f.usage)+"]"+value))
			}
		}
		if c.name == "" {
			fmt.Fprintf(&b, "\t\t'1:first:_alternative \"commands:command:(%s)\" files:file:_files' \\\n", strings.Join(commandNames(all), " "))
		}
		b.WriteString("\t\t'*:file:_files' ;;\n")
	}
	return b.String() + "esac\n"
}

// FishCompletion returns the completions for fish.
func FishCompletion() string {
	all := commands()
	var b strings.Builder
	for _, c := range all {
		condition := "not __fish_seen_subcommand_from " + strings.Join(commandNames(all), " ")
		if c.name != "" {
			condition = "__fish_seen_subcommand_from " + c.name
			fmt.Fprintf(&b, "complete -c sprestore -n __fish_use_subcommand -a %s -d %s\n", c.name, quoted(c.summary))
		}
		for _, f := range c.flags() {
			fmt.Fprintf(&b, "complete -c sprestore -n %s -l %s", quoted(condition), f.name)
			if f.short != "" {
				b.WriteString(" -o " + f.short)
			}
			if f.choices != nil {
				b.WriteString(" -xa " + quoted(strings.Join(f.choices, " ")))
			} else if f.value != "" {
				b.WriteString([...]string{offerNothing: " -x", offerFiles: " -r", offerFolders: " -xa '(__fish_complete_directories)'"}[f.completes()])
			}
			fmt.Fprintf(&b, " -d %s\n", quoted(f.usage))
		}
	}
	return b.String()
}
