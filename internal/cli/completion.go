package cli

import (
	"slices"
	"strings"
)

// completeWord, as the first argument, asks what could follow the others. The last is the word being typed.
const completeWord = "--generate-shell-completion"

// completions returns the words to offer, and whether files could stand there too.
func completions(words []string) (offers []string, files bool) {
	words = slices.DeleteFunc(append([]string{"", ""}, words...), func(w string) bool { return w == "=" }) // bash splits at it
	app, typed := newApp(), words[len(words)-1]
	cmd := restoreCommand()
	if i := firstOperand(app, words[2:max(len(words)-1, 2)]); i >= 0 && app.Command(words[2+i]) != nil {
		cmd = app.Command(words[2+i])
	} else if i < 0 {
		offers = commandNames(app)
	}
	name, _, _ := splitFlag(words[len(words)-2])
	if f, known := findFlag(flagsOf(cmd), name); known && f.value != "" && isFlag(words[len(words)-2]) {
		return f.choices, strings.Contains(f.value, "FILE") || f.value == "DIR"
	}
	if !strings.HasPrefix(typed, "-") {
		return offers, true
	}
	offers = nil
	for _, f := range flagsOf(cmd) {
		offers = append(offers, "--"+f.name)
	}
	return offers, false
}

// complete prints "files" or "words", and then the offers, a line each.
func complete(words []string) error {
	offers, files := completions(words)
	kind := "words"
	if files {
		kind = "files"
	}
	return printOut(strings.Join(append([]string{kind}, offers...), "\n") + "\n")
}

// The shells' scripts ask the program, so they never fall behind it.
const (
	BashCompletion = `_sprestore() {
	local word=${COMP_WORDS[COMP_CWORD]} reply files=()
	[[ $word == = ]] && word=
	mapfile -t reply < <("${COMP_WORDS[0]}" ` + completeWord + ` "${COMP_WORDS[@]:1:COMP_CWORD-1}" "$word")
	[[ ${reply[0]} == files ]] && files=(-f) && compopt -o filenames
	mapfile -t COMPREPLY < <(compgen "${files[@]}" -W "${reply[*]:1}" -- "$word")
}
complete -F _sprestore sprestore
`
	ZshCompletion = `#compdef sprestore
local -a reply=("${(@f)$($words[1] ` + completeWord + ` "${(@)words[2,CURRENT]}")}")
compadd -- "${(@)reply[2,-1]}"
[[ $reply[1] == files ]] && _files
`
	FishCompletion = `function __sprestore
	sprestore ` + completeWord + ` (commandline -opc)[2..] (commandline -ct | string collect --allow-empty)
end
complete -c sprestore -f -a '(__sprestore)[2..]'
complete -c sprestore -F -n 'test (__sprestore)[1] = files'
`
)
