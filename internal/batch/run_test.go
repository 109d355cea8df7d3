package batch

import (
	"errors"
	"fmt"
	"os"
	"testing"

	"sprestore/internal/restore"
)

func smallSet(t *testing.T, files int) *Runner {
	t.Helper()
	tree(t, "set/broken.pgm")
	for i := range files {
		must(t, os.WriteFile(fmt.Sprintf("set/%03d.pgm", i), []byte("P5\n2 1\n255\nab"), 0o666))
	}
	return &Runner{Plan: &Plan{Found: Find([]string{"set"}), OutDir: "out"}, Options: restore.Defaults()}
}

func TestRecordFollowsItsOutput(t *testing.T) {
	r := smallSet(t, 20)
	r.Emit = func(record Record) error {
		if record.Error == "" {
			wantContent(t, record.Output, "P5\n2 1\n255\nab")
		}
		return nil
	}
	if tally, err := r.Run(); err != nil || tally != (Tally{Restored: 20, Failed: 1}) {
		t.Errorf("got %+v, %v", tally, err)
	}
}

func TestRunEndsWhenTheReportFails(t *testing.T) {
	r, full := smallSet(t, 500), errors.New("full")
	r.Emit = func(Record) error { return full }
	_, err := r.Run()
	if written, _ := os.ReadDir("out"); err != full || len(written) == 500 {
		t.Errorf("got %v after %d files", err, len(written))
	}
}
