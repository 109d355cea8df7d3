//go:build !race

package cli_test

import (
	"bytes"
	"fmt"
	"image"
	"image/jpeg"
	"image/png"
	"math/rand/v2"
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

func startLimited(t *testing.T) {
	if os.Getenv("SPRESTORE_TEST_PROGRAM") != "" {
		t.Skip("the emulator has needs of its own")
	}
	t.Chdir(t.TempDir())
}

func TestWhatCannotFitIsRefusedAndWhatIsAdmittedFits(t *testing.T) {
	startLimited(t)
	must(t, os.Mkdir("set", 0o777))
	samples := bytes.Repeat([]byte{100}, 5000*4000)
	for i := 0; i < len(samples); i += 50021 {
		samples[i] = 255
	}
	must(t, os.WriteFile("set/b.pgm", append([]byte("P5 5000 4000 255\n"), samples...), 0o666))
	must(t, os.Link("set/b.pgm", "set/c.pgm"))
	must(t, os.WriteFile("set/a.pgm", ramp(1), 0o666))
	must(t, os.WriteFile("set/d.pgm", ramp(1), 0o666))

	const tight = 130
	status, stderr := limited(tight, "set -d out")
	figures := regexp.MustCompile(`set/b.pgm: an image of 5000x4000 needs about (\d+) MB of memory, but only (\d+) MB is left under ulimit -d`).FindStringSubmatch(stderr)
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

func TestSmearedImpulsesTakeOnlyTheMemoryThatThereIs(t *testing.T) {
	startLimited(t)
	img, random := image.NewGray(image.Rect(0, 0, 1600, 1600)), rand.New(rand.NewPCG(1, 2))
	for i := range img.Pix {
		if img.Pix[i] = uint8(80 + i%1600/16); random.IntN(50) == 0 {
			img.Pix[i] = uint8(255 * random.IntN(2))
		}
	}
	var file bytes.Buffer
	must(t, jpeg.Encode(&file, img, &jpeg.Options{Quality: 85}))
	must(t, os.WriteFile("in.jpg", file.Bytes(), 0o666))
	// The image takes some 35 MB, and its ripple 44 more. The program has mapped 80 before it starts.
	status, stderr := limited(145, "in.jpg -o out.pgm -r report.json")
	if report, _ := os.ReadFile("report.json"); status != 0 || !bytes.Contains(report, []byte("too little memory to restore the ripple")) {
		t.Errorf("status %d: %.500s%s", status, stderr, report)
	}
}

// BenchmarkMemory reports each kind of run's peak memory as a share of its estimate, which should be
// a little below 1. It needs GNU time.
func BenchmarkMemory(b *testing.B) {
	file, err := os.Open("../../testimages/camera-noisy.png")
	if err != nil {
		b.Fatal(err)
	}
	defer file.Close()
	tile, err := png.Decode(file)
	if err != nil {
		b.Fatal(err)
	}
	b.Chdir(b.TempDir())
	for _, c := range []struct {
		side, pages int
		flags       string
	}{
		{4096, 1, "--model edge"}, {4096, 1, "--bayer"}, {4096, 1, "--detect auto"}, {4096, 1, "--detect random"}, {4096, 1, "--detect hot,lines"},
		{4096, 1, "--detect cosmic"}, {4096, 1, "--detect specks"}, {4096, 1, "--missing 0 --model nearest"}, {2048, 1, "--block 0"},
		{1024, 1, "--model detail"}, {1024, 1, "--model detail --detect random"}, {1024, 5, "--frames 5"}, {1024, 3, "--frames 3 --model detail"},
	} {
		b.Run(c.flags, func(b *testing.B) {
			page, gray := fmt.Appendf(nil, "P5 %d %[1]d 255\n", c.side), tile.(*image.Gray)
			for y := range c.side {
				page = append(page, bytes.Repeat(gray.Pix[y%512*512:][:512], c.side/512)...)
			}
			if err := os.WriteFile("in.pgm", bytes.Repeat(page, c.pages), 0o666); err != nil {
				b.Fatal(err)
			}
			args := c.flags + " in.pgm -o out.pgm"
			_, said := limited(110, args)
			var need float64
			if _, after, _ := strings.Cut(said, "needs about"); after == "" {
				b.Fatalf("not refused: %.200s", said)
			} else if _, err := fmt.Sscan(after, &need); err != nil {
				b.Fatal(err)
			}
			for b.Loop() {
				// A child of this process would count its parent's peak as its own.
				said, err := exec.Command("sh", "-c", "GOGC=10 env time -f %M sprestore -q -j 2 "+args).CombinedOutput()
				peak, _ := strconv.ParseFloat(strings.TrimSpace(string(said)), 64)
				if err != nil {
					b.Fatalf("%v: %s", err, said)
				}
				b.ReportMetric(peak*1024/1e6/need, "peak/estimate")
			}
		})
	}
}
