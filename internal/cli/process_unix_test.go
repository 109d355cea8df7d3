//go:build unix

package cli_test

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"strings"
	"syscall"
	"testing"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// piped is a running sprestore with pipes on its standard input and output.
type piped struct {
	*exec.Cmd
	in     io.WriteCloser
	out    io.ReadCloser
	stderr strings.Builder
}

func start(t *testing.T, args ...string) *piped {
	t.Helper()
	p := &piped{Cmd: exec.CommandContext(t.Context(), "sprestore", args...)}
	var err error
	p.in, err = p.StdinPipe()
	must(t, err)
	p.out, err = p.StdoutPipe()
	must(t, err)
	p.Stderr = &p.stderr
	must(t, p.Start())
	return p
}

func (p *piped) send(t *testing.T, data []byte) {
	t.Helper()
	_, err := p.in.Write(data)
	must(t, err)
}

func (p *piped) wait() syscall.WaitStatus {
	_ = p.Wait() // the status says more
	return p.ProcessState.Sys().(syscall.WaitStatus)
}

func TestAFrameLeavesOnceItsLastNeighbourArrives(t *testing.T) {
	p, frame := start(t, "-q", "--frames", "5"), ramp(1)
	p.send(t, bytes.Repeat(frame, 2))
	for range 3 {
		p.send(t, frame)
		_, err := io.ReadFull(p.out, make([]byte, len(frame)))
		must(t, err)
	}
	p.in.Close()
	if rest, _ := io.ReadAll(p.out); len(rest) != 2*len(frame) || p.wait() != 0 {
		t.Errorf("%d bytes came at the end: %s", len(rest), &p.stderr)
	}
}

func TestBytesAfterAPipesLastFrameGetAWarning(t *testing.T) {
	picture, err := os.ReadFile("../../testimages/text.png")
	must(t, err)
	for _, format := range []string{"pnm", "png"} { // the first has no record left to put it in
		p := start(t, "-f", format, "-o", os.DevNull)
		p.send(t, append(picture, "a trailer"...))
		p.in.Close()
		if p.wait() != 0 || !strings.Contains(p.stderr.String(), "9 bytes") {
			t.Errorf("%s: %s", format, &p.stderr)
		}
	}
}

func TestEachFrameLeavesBeforeTheNextArrives(t *testing.T) {
	p, frame := start(t, "-q"), ramp(1)
	for range 3 {
		p.send(t, frame)
		got := make([]byte, len(frame))
		if _, err := io.ReadFull(p.out, got); err != nil || !bytes.Equal(got, frame) {
			t.Fatalf("a clean frame did not come back: %v", err)
		}
	}
	p.in.Close()
	must(t, p.Wait())
}

func TestSignalsLeaveNoFiles(t *testing.T) {
	for _, s := range []syscall.Signal{syscall.SIGTERM, syscall.SIGINT} {
		if signal.Ignored(s) { // as in a shell's background job; the child would inherit that
			continue
		}
		t.Chdir(t.TempDir())
		p := start(t, "-o", "out.pgm", "--mask-out", "mask.pgm")
		p.send(t, bytes.Repeat(ramp(1), 2))
		_, err := bufio.NewReader(p.out).ReadString('\n') // so both outputs are open
		must(t, err)
		must(t, p.Process.Signal(s))
		status := p.wait()
		if left, _ := os.ReadDir("."); status.Signal() != s || len(left) > 0 {
			t.Errorf("%v: ended with %v and left %v", s, p.ProcessState, left)
		}
	}
}

func TestFilterDiesQuietlyOfAClosedPipe(t *testing.T) {
	p := start(t)
	p.out.Close()
	p.send(t, ramp(1))
	if status := p.wait(); status.Signal() != syscall.SIGPIPE || p.stderr.Len() > 0 {
		t.Errorf("ended with %v and said %q", p.ProcessState, &p.stderr)
	}
}

func TestBatchSaysThatAClosedPipeCutItShort(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, os.WriteFile("a.pgm", ramp(1), 0o666))
	p := start(t, "--files-from", "-", "-d", "out")
	p.out.Close()
	fmt.Fprintln(p.in, "a.pgm")
	p.in.Close()
	if status := p.wait(); status.ExitStatus() != 1 || p.stderr.String() != "sprestore: standard output: broken pipe\n" {
		t.Errorf("ended with %v and said %q", p.ProcessState, &p.stderr)
	}
}

func TestFIFOsAreWrittenNotReplaced(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, syscall.Mkfifo("in", 0o666))
	must(t, syscall.Mkfifo("out", 0o666))
	p := start(t, "-q", "in", "-o", "out")
	must(t, os.WriteFile("in", ramp(1), 0))
	got, err := os.ReadFile("out")
	must(t, err)
	must(t, p.Wait())
	if info, _ := os.Stat("out"); !bytes.Equal(got, ramp(1)) || info.Mode().IsRegular() {
		t.Errorf("read %d bytes, and out is now %v", len(got), info.Mode())
	}
}
