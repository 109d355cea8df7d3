package batch

import (
	"os"
	"runtime"
	"slices"
	"strings"
	"testing"
)

func TestReadListAsPeopleSaveIt(t *testing.T) {
	want := []string{"a.png", "é b.png"}
	tree(t, want...)
	for name, text := range map[string]string{
		"lines":             "a.png\né b.png\n",
		"no last line end":  "a.png\né b.png",
		"NULs":              "a.png\x00é b.png\x00",
		"NULs and line end": "a.png\x00é b.png\x00\n",
		"Windows":           "\ufeffa.png\r\né b.png\r\n\x1a",
		"old Mac":           "a.png\ré b.png\r",
		"joined":            "\ufeffa.png\n\ufeffé b.png\n",
		"blank and padded":  "\n a.png\t\n  \n\né b.png \n",
		"quoted":            "\"a.png\"\r\n\"é b.png\"\r\n",
		"UTF-16LE":          "\xff\xfea\x00.\x00p\x00n\x00g\x00\r\x00\n\x00\xe9\x00 \x00b\x00.\x00p\x00n\x00g\x00",
		"UTF-16BE":          "\xfe\xff\x00a\x00.\x00p\x00n\x00g\x00\n\x00\xe9\x00 \x00b\x00.\x00p\x00n\x00g",
	} {
		must(t, os.WriteFile("list", []byte(text), 0o666))
		if got, err := ReadList("list"); err != nil || !slices.Equal(got, want) {
			t.Errorf("%s: got %q (%v), want %q", name, got, err, want)
		}
	}
}

func TestAnImageIsToldFromAListByItsHeaderAlone(t *testing.T) {
	for text, want := range map[string]bool{"P2 2 1 255\ndamaged samples\n": true, "P5 1.png\n": false, "BM.png\n": false} {
		if isImage(text) != want {
			t.Errorf("%q: want %v", text, want)
		}
	}
}

func TestParseListKeepsOddNames(t *testing.T) {
	want := []string{"two\nlines.png", " caf\xe9.png", "P5 1.png"}
	if got := parseList(strings.Join(want, "\x00")); !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func FuzzParseList(f *testing.F) {
	for _, seed := range []string{"a\r\nb", "a\x00b", "\xff\xfea\x00\x00", "\ufeff\n"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		for _, path := range parseList(text) {
			if path == "" || strings.Contains(path, "\x00") {
				t.Fatalf("%q gives the path %q", text, path)
			}
		}
	})
}

func TestALegacyCodePageIsNamedAsTheCause(t *testing.T) {
	tree(t, "café.png")
	if _, err := Open("caf\xe9.png", 0); runtime.GOOS == "linux" && (err == nil || !strings.Contains(err.Error(), "UTF-8")) {
		t.Errorf("got %v", err)
	}
}
