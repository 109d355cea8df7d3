package batch

import (
	"os"
	"strings"
	"testing"
)

func TestResumingEndsTheLastLine(t *testing.T) {
	tree(t)
	line, err := Record{Input: "a.png"}.Line("1")
	must(t, err)
	whole := string(line)
	bare := strings.TrimSpace(whole)
	cases := map[string]string{
		whole + bare: whole + whole, whole + "\x00\x00": whole, bare + "\x00": whole, "my notes": "my notes\n",
		whole + whole[:30] + strings.Repeat("x", 50000): whole,
	}
	for n := range len(bare) {
		cases[whole+bare[:n]], cases[bare[:n]] = whole, ""
	}
	for before, want := range cases {
		must(t, os.WriteFile("report", []byte(before), 0o666))
		file, err := OpenReport("report", true)
		must(t, err)
		_, err = file.WriteString("next\n")
		must(t, err)
		must(t, file.Close())
		wantContent(t, "report", want+"next\n")
	}
}
