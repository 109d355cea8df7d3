package batch

import (
	"path/filepath"
	"slices"
	"testing"
)

func TestFind(t *testing.T) {
	tree(t, "set/b.TIF", "set/a/z.png", "set/a/notes.txt", "set/._b.TIF", "set/out/old.png", "far/c.pgm", "far/frame.001")
	symlink(t, "../far", "set/linked")
	symlink(t, "..", "set/a/loop")
	symlink(t, "absent", "set/dangling.png")

	found := Find([]string{"set/", "far/frame.001", "missing.png"}, "set/out", "")
	var got []string
	for _, in := range found.Inputs {
		got = append(got, filepath.ToSlash(in.Path+" "+in.Rel()))
	}
	want := []string{
		"set/a/z.png a/z.png", "set/b.TIF b.TIF", "set/dangling.png dangling.png", "set/linked/c.pgm linked/c.pgm",
		"far/frame.001 frame.001", "missing.png missing.png",
	}
	if !slices.Equal(got, want) {
		t.Errorf("found %q, want %q", got, want)
	}
	if found.Others != 3 || !slices.Equal(found.LeftOut, []string{"set/out"}) {
		t.Errorf("%d other files and %q left out, want 3 and set/out", found.Others, found.LeftOut)
	}
}
