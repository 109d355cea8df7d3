package neon

import (
	"fmt"
	"maps"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"
)

func TestEncodingsAreLLVMs(t *testing.T) {
	if _, err := exec.LookPath("llvm-mc"); err != nil {
		t.Skip("needs llvm-mc")
	}
	var texts, ours []string
	for _, form := range slices.Sorted(maps.Keys(encodings)) {
		w, text := encode(form, []vector{31, 10, 21}[:len(placeholder.FindAllString(form, -1))]...)
		texts = append(texts, text)
		ours = append(ours, fmt.Sprintf("[%#02x,%#02x,%#02x,%#02x]", byte(w), byte(w>>8), byte(w>>16), byte(w>>24)))
	}
	assemble := exec.Command("llvm-mc", "-triple=aarch64", "-show-encoding")
	assemble.Stdin = strings.NewReader(strings.Join(texts, "\n"))
	out, err := assemble.CombinedOutput()
	theirs := regexp.MustCompile(`\[0x.*\]`).FindAllString(string(out), -1)
	if err != nil || len(theirs) != len(ours) {
		t.Fatalf("%v\n%s", err, out)
	}
	for i, text := range texts {
		if ours[i] != theirs[i] {
			t.Errorf("%s is %s, want %s", text, ours[i], theirs[i])
		}
	}
}

func TestEveryCounterpartHasAnEncoding(t *testing.T) {
	for name, form := range counterparts {
		if encodings[form] == 0 {
			t.Errorf("%s: there is no encoding of %s", name, form)
		}
	}
}
