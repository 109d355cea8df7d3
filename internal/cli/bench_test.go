package cli_test

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// benchFolder returns a folder that holds the given image as in.pnm, and a function that runs a command there.
func benchFolder(t *testing.T, image []byte) (string, func(name string, args ...string) []byte) {
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "in.pnm"), image, 0o666); err != nil {
		t.Fatal(err)
	}
	return dir, func(name string, args ...string) []byte {
		cmd := exec.Command(name, args...)
		cmd.Dir, cmd.Stderr = dir, t.Output()
		out, err := cmd.Output()
		if err != nil {
			t.Fatalf("%s %v: %v", name, args, err)
		}
		return out
	}
}

// benchRows returns the rows of a results.csv below its heading.
func benchRows(t *testing.T, dir string) [][]string {
	data, err := os.ReadFile(filepath.Join(dir, "results.csv"))
	if err != nil {
		t.Fatal(err)
	}
	rows, err := csv.NewReader(bytes.NewReader(data)).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	return rows[1:]
}

func TestBenchRowsCanBeRunAgainByHand(t *testing.T) {
	for _, c := range []struct{ bench, noise, restore string }{
		{},
		{restore: "--block 16 --init median --alpha 20 --c2 0.4"},
		{"--kind random --noise-sigma 8", "--kind random --sigma 8", "--model tikhonov --detect none"},
	} {
		dir, run := benchFolder(t, slices.Concat(ramp(1), ramp(3))) // a stream of two pages
		sprestore := func(line ...string) []byte { return run("sprestore", strings.Fields(strings.Join(line, " "))...) }
		sprestore("bench -m hz -ls wolfe --densities 0.4 --seed 9 -d . in.pnm", c.bench, c.restore)
		sprestore("noise --density 0.4 --seed 9 in.pnm -o noisy.pnm", c.noise)
		reports := json.NewDecoder(bytes.NewReader(sprestore("-m hz -ls wolfe --ref in.pnm noisy.pnm -o out.pnm", c.restore)))
		rows := benchRows(t, dir)
		for page, name := range []string{"in.pnm", "in.pnm: page 2"} {
			var r struct {
				Iterations    int
				FunctionEvals int `json:"function_evals"`
				GradientEvals int `json:"gradient_evals"`
				Stop          string
				Quality       struct{ PSNR, SSIM, RelErr float64 }
			}
			if err := reports.Decode(&r); err != nil {
				t.Fatal(err)
			}
			figure := func(v float64) string { return strconv.FormatFloat(v, 'f', -1, 64) }
			want := fmt.Sprint([]any{name, 0.4, "hz", "wolfe", r.Iterations, r.FunctionEvals, r.GradientEvals,
				rows[page][7], figure(r.Quality.PSNR), figure(r.Quality.SSIM), figure(r.Quality.RelErr), r.Stop})
			if got := fmt.Sprint(rows[page]); got != want {
				t.Errorf("%v:\n got %s\nwant %s", c, got, want)
			}
		}
	}
}

// A plain run would cut this image into blocks, and any run leaves out its transparent part.
func TestBenchSolvesALargeImageAsOneProblem(t *testing.T) {
	const width, height = 1024, 402
	image := fmt.Appendf(nil, "P7\nWIDTH %d\nHEIGHT %d\nDEPTH 2\nMAXVAL 255\nTUPLTYPE GRAYSCALE_ALPHA\nENDHDR\n", width, height)
	for i := range width * height {
		image = append(image, byte(50+i%width%150), byte(255*min(1, i%width/300)))
	}
	_, run := benchFolder(t, image)
	sprestore := func(line string) []byte { return run("sprestore", strings.Fields(line)...) }
	table := sprestore("bench -m hz --densities 0.5 in.pnm")
	sprestore("noise --density 0.5 in.pnm -o noisy.pnm")
	var r struct {
		Iterations int
		Quality    struct{ PSNR float64 }
	}
	if err := json.Unmarshal(sprestore("-m hz --block 0 --ref in.pnm noisy.pnm -o out.pnm"), &r); err != nil {
		t.Fatal(err)
	}
	if row := fmt.Sprintf(`50%% +%d +\S+ +%.2f\n`, r.Iterations, r.Quality.PSNR); !regexp.MustCompile(row).Match(table) {
		t.Errorf("no row %q in\n%s", row, table)
	}
}

func TestPapersScript(t *testing.T) {
	script, err := filepath.Abs("../../scripts/papers.sh")
	if _, missing := exec.LookPath("sh"); err != nil || missing != nil {
		t.Skip("no sh")
	}
	dir, run := benchFolder(t, ramp(1))
	run("sh", script, "all", "in.pnm", "my results", "--densities", "0.5", "--max-iter", "3")
	for paper, method := range map[string]string{"cai": "smrmil", "yunus": "srmilcg", "mellal": "hnbarmil", "idalisa": "irmil", "bay": "bay"} {
		if first := benchRows(t, filepath.Join(dir, "my results", paper))[0]; first[1] != "0.5" || first[2] != method {
			t.Errorf("%s: %v", paper, first)
		}
	}
}
