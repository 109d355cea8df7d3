package bench

import (
	"bytes"
	"encoding/csv"
	"encoding/xml"
	"fmt"
	"html"
	"image"
	"image/color"
	"image/png"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"

	"sprestore/internal/batch"
	"sprestore/internal/bench/chart"
	"sprestore/internal/cg"
	"sprestore/internal/noise"
	"sprestore/internal/psnr"
	"sprestore/internal/raster"
	"sprestore/internal/restore"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// saveScene writes a small grey PNG with waves and an edge.
func saveScene(t *testing.T, name string) batch.Input {
	img := image.NewGray(image.Rect(0, 0, 48, 40))
	for y := range 40 {
		for x := range 48 {
			img.SetGray(x, y, color.Gray{Y: uint8(80 + 50*math.Sin(float64(x*y)/60) + float64(90*(x/24)))})
		}
	}
	var file bytes.Buffer
	path := filepath.Join(t.TempDir(), name)
	if png.Encode(&file, img) != nil || os.WriteFile(path, file.Bytes(), 0o666) != nil {
		t.Fatal("cannot write", path)
	}
	return batch.File(path)
}

func newExperiment(t *testing.T, pairings ...string) *Experiment {
	e := &Experiment{
		Densities: []float64{0.3, 0.6}, Noise: noise.Options{Seed: 1}, Options: restore.Defaults(), Gap: DefaultGap, Dir: t.TempDir(),
		Failed: func(err error) { t.Error(err) }, Warn: func(string, int, []string) {}, Progress: func(int, int) {},
	}
	for _, p := range pairings {
		method, search, _ := strings.Cut(p, "/")
		e.Pairings = append(e.Pairings, Pairing{must(cg.FindMethod(method)), must(cg.FindSearch(search))})
	}
	return e
}

func (e *Experiment) read(file string) []byte { return must(os.ReadFile(filepath.Join(e.Dir, file))) }

func TestStoppingEarlyDoesNotWin(t *testing.T) {
	// In four iterations hz gets within the gap, and srmil does not.
	e := newExperiment(t, "srmil/armijo", "hz/exact")
	e.Densities, e.Gap, e.Options.Solver.MaxIter = []float64{0.6}, 0.01, 4
	must(e.Run([]batch.Input{saveScene(t, "a.png")}))
	if runs := e.problems[0].runs; runs[0].report.FunctionEvals >= runs[1].report.FunctionEvals {
		t.Fatal("srmil should be the cheaper run")
	}
	for _, p := range e.profilePlots() {
		if cheap, good := p.Series[0].Points, p.Series[1].Points; len(cheap) != 1 || cheap[0].Y != 0 || good[0].Y != 1 {
			t.Errorf("%s: srmil has %v and hz %v", p.file, cheap, good)
		}
	}
}

func TestTheBestOfPoorRunsIsNotSolved(t *testing.T) {
	e := newExperiment(t, "srmil/armijo")
	e.Options.Solver.Tol = 0.5
	if table := must(e.Run([]batch.Input{saveScene(t, "a.png")})); !strings.Contains(table, " 0/2\n") {
		t.Error(table)
	}
}

func TestEffortIsTheLeastThatSolves(t *testing.T) {
	var efforts []int
	for _, tol := range []float64{1e-4, 1e-6} {
		e := newExperiment(t, "hz/wolfe")
		e.Options.Solver.Tol = tol
		must(e.Run([]batch.Input{saveScene(t, "a.png")}))
		r := e.problems[1].runs[0]
		if !r.solved || r.effort.Iterations >= r.report.Iterations || r.effort.Objective > r.report.Objective*(1+e.Gap) || len(r.curve) != r.report.Iterations+1 {
			t.Errorf("tol %g: %+v", tol, r)
		}
		if last := r.curve[len(r.curve)-1]; last != *r.report.Quality {
			t.Errorf("the curve ends at %v and the run at %v", last, *r.report.Quality)
		}
		efforts = append(efforts, r.effort.FunctionEvals)
	}
	if efforts[0] != efforts[1] {
		t.Errorf("the tolerance changed the cost: %v", efforts)
	}
}

func TestJudgeByPSNR(t *testing.T) {
	runs := runsWith(30, 29.95, 29.8)
	judgeByPSNR(runs)
	if !runs[0].solved || !runs[1].solved || runs[2].solved {
		t.Errorf("%+v", runs)
	}
}

func runsWith(figures ...psnr.Figure) (runs []run) {
	for _, v := range figures {
		runs = append(runs, run{report: restore.Report{Quality: &psnr.Quality{PSNR: v}}})
	}
	return runs
}

func TestManyPairingsShowTheBestAndTheWorst(t *testing.T) {
	if got := shown(runsWith(3, 1, 4, 2, 9, 5, 6)); !slices.Equal(got, []int{4, 1}) {
		t.Error(got)
	}
}

func TestMeanCurveHoldsRunsThatStopped(t *testing.T) {
	short := &problem{runs: []run{{curve: []psnr.Quality{{PSNR: 10}}}}}
	long := &problem{runs: []run{{curve: []psnr.Quality{{PSNR: 20}, {PSNR: 30}}}}}
	got := meanCurve([]*problem{short, long}, 0, func(q psnr.Quality) float64 { return float64(q.PSNR) })
	if !slices.Equal(got, []chart.Point{{X: 0, Y: 15}, {X: 1, Y: 20}}) {
		t.Error(got)
	}
}

func TestThePageLinksOnlyToSoundFiles(t *testing.T) {
	e := newExperiment(t, "srmil/armijo", "rmil+/wolfe")
	e.Densities = []float64{0, 0.5, 1} // a perfect result and a hopeless one
	must(e.Run([]batch.Input{saveScene(t, "a.png")}))
	links := regexp.MustCompile(`src="([^"]+)"`).FindAllStringSubmatch(string(e.read(PageFile)), -1)
	if want := 4 + 3*2 + 3*4; len(links) != want {
		t.Errorf("%d plots and pictures, want %d", len(links), want)
	}
	for _, link := range links {
		data := e.read(link[1])
		if strings.HasSuffix(link[1], ".png") {
			if size := must(png.Decode(bytes.NewReader(data))).Bounds().Size(); size != image.Pt(48, 40) {
				t.Errorf("%s is %v", link[1], size)
			}
		} else if err := xml.Unmarshal(data, new(struct{})); err != nil || regexp.MustCompile("NaN|Inf").Match(data) {
			t.Errorf("%s: %v in %s", link[1], err, data)
		}
	}
	if rows := must(csv.NewReader(bytes.NewReader(e.read(csvFile))).ReadAll()); len(rows) != 7 || rows[1][8] != "Inf" {
		t.Error(rows)
	}
	if means := fmt.Sprint(e.means()); strings.Contains(means, "Inf") {
		t.Errorf("the perfect result spoils the means: %s", means)
	}
}

func TestOddNamesStayText(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows allows no such names")
	}
	const markup, lines = `<img src=x onerror="a">&amp;,'%s.png`, "two\nlines\t\x1b[1m.png"
	e, inputs := newExperiment(t, "srmil/armijo"), []batch.Input{saveScene(t, markup), saveScene(t, lines)}
	table := must(e.Run(inputs))
	rows := must(csv.NewReader(bytes.NewReader(e.read(csvFile))).ReadAll())
	if rows[1][0] != inputs[0].Path || rows[3][0] != inputs[1].Path {
		t.Errorf("%q", rows)
	}
	if page := string(e.read(PageFile)); strings.Contains(page, "<img src=x") || !strings.Contains(html.UnescapeString(page), markup) {
		t.Error(page)
	}
	if strings.Contains(table, "\x1b") || !strings.Contains(table, markup) {
		t.Errorf("%q", table)
	}
}

func TestCSVPathIsNoFormula(t *testing.T) {
	for path, want := range map[string]string{
		"=1+1.png": "./=1+1.png", "@a.png": "./@a.png", "-a.png": "./-a.png", "a=b.png": "a=b.png", "-": "-", "caf\xe9.png": `"caf\xe9.png"`,
	} {
		if got := csvPath(path); got != want {
			t.Errorf("%q: got %q, want %q", path, got, want)
		}
	}
}

func TestProgressEndsAtItsTotalPastABadFile(t *testing.T) {
	e, failures, last := newExperiment(t, "srmil/armijo", "hz/wolfe"), 0, [2]int{}
	e.Failed = func(error) { failures++ }
	e.Progress = func(done, total int) {
		if done != last[0]+1 || done > total {
			t.Errorf("%d of %d after %v", done, total, last)
		}
		last = [2]int{done, total}
	}
	must(e.Run([]batch.Input{saveScene(t, "a.png"), batch.File(filepath.Join(e.Dir, "missing.png")), saveScene(t, "b.png")}))
	if failures != 1 || len(e.problems) != 4 || last[0] != last[1] {
		t.Errorf("%d failures, %d problems, progress %v", failures, len(e.problems), last)
	}
}

func TestDeepPicturesAreStretchedToTheScene(t *testing.T) {
	clean := raster.New(4, 1, 1, raster.Float, 0)
	pix := clean.Planes[0].(*raster.Grid[float32]).Pix
	copy(pix, []float32{-1, 0, 3, float32(math.NaN())})
	v := newView(clean)
	pix[0] = 1e30 // an impulse
	got := must(png.Decode(bytes.NewReader(must(v.png(clean))))).(*image.Gray).Pix
	if !slices.Equal(got, []uint8{255, 64, 255, 0}) {
		t.Error(got)
	}
}
