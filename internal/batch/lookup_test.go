package batch

import (
	"os"
	"path/filepath"
	"testing"
)

func TestWhichCompanionIsPreferred(t *testing.T) {
	names := []string{"a.fits.gz", "a.png", "a.tif", "a.pgm", "a.bmp", "a.jpg", "a.fits.gz.png", "a.btf", "a.fits", "a.fts.gz"}
	tree(t, names...)
	for _, want := range names {
		if got, err := companionIn(".", "a.fits.gz"); err != nil || filepath.Base(got) != want {
			t.Fatalf("got %s (%v), want %s", got, err, want)
		}
		must(t, os.Remove(want))
	}
}
