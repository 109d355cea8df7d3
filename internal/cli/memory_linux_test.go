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
	"path/filepath"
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

	status, stderr := limited(130, "set -d out")
	named := regexp.MustCompile(`set/b.pgm: an image of 5000x4000 needs about \d+ MB of memory, but only \d+ MB is left under ulimit -d`).MatchString(stderr)
	if done, _ := os.ReadDir("out"); status != 1 || !named || len(done) != 2 {
		t.Fatalf("status %d with %d files done: %s", status, len(done), stderr)
	}
	// There is room for one of the two at a time.
	_, limit := tightest(t, "set/b.pgm -o out.pgm")
	if status, stderr := limited(limit+12, "set -d out --skip-existing"); status != 0 {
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
	// The image takes some 55 MB, and its ripple 44 more. The program has mapped 80 before it starts.
	status, stderr := limited(175, "in.jpg -o out.pgm -r report.json")
	if report, _ := os.ReadFile("report.json"); status != 0 || !bytes.Contains(report, []byte("too little memory to restore the ripple")) {
		t.Errorf("status %d: %.500s%s", status, stderr, report)
	}
}

// clippedPhotograph writes in.pgm: pages of camera.png, tiled, with true blacks and whites, and the given noise.
func clippedPhotograph(t testing.TB, side, pages int, noise string) {
	file, err := os.Open(filepath.Join(testImages, "camera.png"))
	must(t, err)
	defer file.Close()
	tile, err := png.Decode(file)
	must(t, err)
	page := fmt.Appendf(nil, "P5 %d %[1]d 255\n", side)
	for i := range side * side {
		page = append(page, byte(min(max(int(tile.(*image.Gray).Pix[i/side%512*512+i%side%512])*8/5-40, 0), 255)))
	}
	command := exec.Command("sprestore", strings.Fields("noise -o in.pgm "+noise)...)
	command.Stdin = bytes.NewReader(bytes.Repeat(page, pages))
	must(t, command.Run())
}

var testImages, _ = filepath.Abs("../../testimages")

// tightest returns a run's estimated need, and a limit that only just admits it, both in megabytes.
func tightest(t testing.TB, args string) (need, limit int) {
	const refusing = 110
	_, said := limited(refusing, args)
	figures := regexp.MustCompile(`needs about (\d+) MB of memory, but only (\d+) MB`).FindStringSubmatch(said)
	if figures == nil {
		t.Fatalf("not refused: %.200s", said)
	}
	need, _ = strconv.Atoi(figures[1])
	room, _ := strconv.Atoi(figures[2])
	return need, refusing + (need-room)*4/3 + 8 // a quarter is kept for gaps, and what is mapped at the start varies
}

func TestTrueWhitesFitTheTightestLimitThatAdmitsThem(t *testing.T) {
	startLimited(t)
	clippedPhotograph(t, 2048, 1, "--density 0.5")
	const args = "in.pgm -o out.pgm"
	_, limit := tightest(t, args)
	if status, stderr := limited(limit, args); status != 0 {
		t.Errorf("status %d: %.500s", status, stderr)
	}
}

func TestASmallImageIsHeldToAUlimitToo(t *testing.T) {
	startLimited(t)
	clippedPhotograph(t, 512, 1, "--density 0.5")
	if status, stderr := limited(105, "in.pgm -o out.pgm"); status != 1 || !strings.Contains(stderr, "ulimit -d") {
		t.Errorf("status %d: %.500s", status, stderr)
	}
}

// BenchmarkMemory reports each kind of run's peak memory as a share of its estimate, which should be
// below 1, and fails if the run does not fit the tightest ulimit that admits it. It needs GNU time.
func BenchmarkMemory(b *testing.B) {
	b.Chdir(b.TempDir())
	for _, c := range []struct {
		side, pages  int
		noise, flags string
	}{
		{4096, 1, "--density 0.5", "--model edge"},
		{4096, 1, "--density 0.95", "--model edge"},
		{4096, 1, "--density 0.5", "--bayer"},
		{4096, 1, "--density 0.5", "--detect auto"},
		{4096, 1, "--kind random", "--detect random"},
		{4096, 1, "--kind hot --density 0.05", "--detect hot,lines"},
		{4096, 1, "--kind cosmic", "--detect cosmic"},
		{4096, 1, "--kind specks", "--detect specks"},
		{4096, 1, "--density 0.5", "--missing 0 --model nearest"},
		{2048, 1, "--density 0.5", "--block 0"},
		{1024, 1, "--density 0.5", "--model detail"},
		{1024, 1, "--kind random", "--model detail --detect random"},
		{1024, 9, "--density 0.5", "--frames 5"},
		{1024, 3, "--density 0.5", "--frames 3 --model detail"},
	} {
		b.Run(c.flags, func(b *testing.B) {
			clippedPhotograph(b, c.side, c.pages, c.noise)
			args := c.flags + " in.pgm -o out.pgm"
			need, limit := tightest(b, args)
			if status, stderr := limited(limit, args); status != 0 {
				b.Errorf("status %d under %d MB: %.100s", status, limit, stderr)
			}
			for b.Loop() {
				// A child of this process would count its parent's peak as its own.
				said, err := exec.Command("sh", "-c", "GOGC=10 env time -f %M sprestore -q -j 2 "+args).CombinedOutput()
				peak, _ := strconv.ParseFloat(strings.TrimSpace(string(said)), 64)
				if err != nil {
					b.Fatalf("%v: %s", err, said)
				}
				b.ReportMetric(peak*1024/1e6/float64(need), "peak/estimate")
			}
		})
	}
}
