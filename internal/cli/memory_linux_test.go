//go:build !race

package cli_test

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

// limited runs sprestore with so many megabytes of data.
func limited(megabytes int, args string) (status int, stderr string) {
	var said strings.Builder
	command := exec.Command("sh", "-c", fmt.Sprintf("ulimit -d %d; exec sprestore -q -j 2 %s", megabytes*1e6/1024, args))
	command.Stderr = &said
	_ = command.Run() // the status says more
	return command.ProcessState.ExitCode(), said.String()
}

func TestWhatCannotFitIsRefusedAndWhatIsAdmittedFits(t *testing.T) {
	if os.Getenv("SPRESTORE_TEST_PROGRAM") != "" {
		t.Skip("the emulator has needs of its own")
	}
	t.Chdir(t.TempDir())
	must(t, os.Mkdir("set", 0o777))
	samples := bytes.Repeat([]byte{100}, 8000*6000)
	for i := 0; i < len(samples); i += 50021 {
		samples[i] = 255
	}
	must(t, os.WriteFile("set/b.pgm", append([]byte("P5 8000 6000 255\n"), samples...), 0o666))
	must(t, os.Link("set/b.pgm", "set/c.pgm"))
	must(t, os.WriteFile("set/a.pgm", ramp(1), 0o666))
	must(t, os.WriteFile("set/d.pgm", ramp(1), 0o666))

	const tight = 150
	status, stderr := limited(tight, "set -d out")
	figures := regexp.MustCompile(`set/b.pgm: an image of 8000x6000 needs about (\d+) MB of memory, but only (\d+) MB is left under ulimit -d`).FindStringSubmatch(stderr)
	if done, _ := os.ReadDir("out"); status != 1 || figures == nil || len(done) != 2 {
		t.Fatalf("status %d with %d files done: %s", status, len(done), stderr)
	}
	// There is room for one of the two at a time.
	need, _ := strconv.Atoi(figures[1])
	room, _ := strconv.Atoi(figures[2])
	if status, stderr := limited(tight+need-room+20, "set -d out --skip-existing"); status != 0 {
		t.Errorf("status %d: %.500s", status, stderr)
	}
}
