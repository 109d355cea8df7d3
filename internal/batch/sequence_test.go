package batch

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"sprestore/internal/restore"
)

func TestNaturalOrder(t *testing.T) {
	names := strings.Fields("2 10 a a01 a1 a1.png a1_2 a1_10 a1b A2 a09 a10 a99999999999999999999998 a099999999999999999999999 b")
	for i, a := range names {
		for j, b := range names {
			if got := compareNaturally(a, b); got < 0 != (i < j) || got == 0 != (i == j) {
				t.Errorf("%s against %s gives %d", a, b, got)
			}
		}
	}
}

func framesRunner(t *testing.T, files map[string]string) *Runner {
	t.Helper()
	tree(t)
	for name, content := range files {
		must(t, os.MkdirAll(filepath.Dir("set/"+name), 0o777))
		must(t, os.WriteFile("set/"+name, []byte(content), 0o666))
	}
	return &Runner{Plan: &Plan{Found: Find([]string{"set"}), OutDir: "out"}, Options: restore.Defaults(), Frames: 3}
}

const smallFrame = "P5 2 1 255 ab"

func TestASequenceIsOneFoldersFilesOfOneSizeAndType(t *testing.T) {
	r := framesRunner(t, map[string]string{
		"p8.pgm": smallFrame, "p9.pgm": smallFrame, "p10.pgm": smallFrame, "p11.pgm": smallFrame, "sub/p9.pgm": smallFrame,
		"p9-wide.pgm": "P5 3 1 255 abc", "p10-wide.pgm": "P5 3 1 255 abc", "p9-deep.pgm": "P5 2 1 65535 aabb", "p9-bad.pgm": "", "p10-bad.pgm": "",
	})
	var got []string
	for _, m := range r.sequences(func(in Input) bool { return in.Rel() != "p9.pgm" }) {
		var window []string
		for _, other := range m.window() {
			window = append(window, filepath.ToSlash(stemOf(other.in.Rel())))
		}
		got = append(got, strings.Join(window, " "))
	}
	want := []string{"p10-bad", "p9-bad", "p9-wide p10-wide", "p9-wide p10-wide", "p8 p9", "p9 p10 p11", "p10 p11", "p9-deep", "sub/p9"}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestAFrameIsReadOnceAndHeldOnlyWhileNeeded(t *testing.T) {
	files := map[string]string{}
	for i := range 6 {
		files[fmt.Sprintf("p%d.pgm", i)] = smallFrame
	}
	r := framesRunner(t, files)
	r.Emit = func(record Record) error {
		if len(record.Warnings) > 0 {
			t.Errorf("%s: %q", record.Input, record.Warnings)
		}
		return nil
	}
	members := r.sequences(func(Input) bool { return true })
	for i, m := range members {
		must(t, r.restoreMember(m))
		must(t, os.WriteFile(m.in.Path, nil, 0o666)) // as --in-place would spoil it for its neighbours
		for k, other := range members {
			if want := i < len(members)-1 && (k == i || k == i+1); other.parts != nil != want {
				t.Errorf("after frame %d, holding frame %d is %v", i, k, !want)
			}
		}
	}
}

func TestStacksAndBrokenFilesAreNoNeighbours(t *testing.T) {
	r := framesRunner(t, map[string]string{
		"1.pgm": smallFrame, "2.pgm": smallFrame + smallFrame, "3.pgm": smallFrame, "4.pgm": "P2 2 1 255 1 x", "5.pgm": "P5 2 1 200 ab", "6.pgm": smallFrame,
	})
	warnings := map[string]string{}
	r.Emit = func(record Record) error {
		if record.Report != nil {
			warnings[filepath.Base(record.Input)] += strings.Join(record.Warnings, ";")
		}
		return nil
	}
	if tally, err := r.Run(); err != nil || tally != (Tally{Restored: 5, Failed: 1}) {
		t.Errorf("got %+v, %v", tally, err)
	}
	for name, want := range map[string][2]bool{"1.pgm": {true}, "2.pgm": {}, "3.pgm": {true, true}, "5.pgm": {true, true}, "6.pgm": {true}} {
		if w := warnings[name]; [2]bool{strings.Contains(w, "restored alone"), strings.Contains(w, "4.pgm")} != want {
			t.Errorf("%s: %q", name, w)
		}
	}
	wantContent(t, "out/2.pgm", strings.Repeat("P5\n2 1\n255\nab", 2))
}
