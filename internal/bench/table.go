package bench

import (
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"

	"sprestore/internal/batch"
	"sprestore/internal/cg"
	"sprestore/internal/raster"
	"sprestore/internal/restore"
)

// sideBySide is how many pairings fit in 80 columns.
const sideBySide = 3

// table returns the results as the papers lay them out, and then each pairing's means.
func (e *Experiment) table() string {
	if len(e.problems) == 0 {
		return ""
	}
	var out strings.Builder
	w := tabwriter.NewWriter(&out, 0, 0, 2, ' ', 0)
	names, marked := e.shortNames(), false
	for first := 0; first < len(e.Pairings); first += sideBySide {
		last := min(first+sideBySide, len(e.Pairings))
		methods, searches := "\t", "\t"
		for _, p := range e.Pairings[first:last] {
			methods, searches = methods+"\t"+p.Method.Name, searches+"\t"+p.Search.Name
		}
		fmt.Fprintf(w, "%s\n%s\nimage\tnoise%s\n", methods, searches, strings.Repeat("\titer      ms  PSNR", last-first))
		for i, p := range e.problems {
			fmt.Fprintf(w, "%s\t%5s", names[i], percent(p.density))
			for _, r := range p.runs[first:last] {
				mark := " "
				if r.cutShort() {
					mark, marked = "*", true
				}
				fmt.Fprintf(w, "\t%4d%s%7.1f %5.2f", r.report.Iterations, mark, 1000*r.report.Seconds.Solve, r.psnr())
			}
			fmt.Fprintln(w)
		}
		fmt.Fprintln(w)
	}
	for _, row := range e.means() {
		fmt.Fprintf(w, "%s\t%6s %7s %7s %7s %6s %6s %7s\n", row[0], row[1], row[2], row[3], row[4], row[5], row[6], row[7])
	}
	fmt.Fprintf(w, "\nSolved: %s.\n", e.solvedRule())
	if e.Options.Block == 0 {
		fmt.Fprintln(w, "Each image was solved as one problem, as with --block 0.")
	} else if e.sharesObjective() {
		fmt.Fprintln(w, "That was judged on each image as one problem, and not in blocks.")
	}
	if marked {
		fmt.Fprintln(w, "*: the run ended before it met --tol.")
	}
	w.Flush() // a strings.Builder cannot fail
	return out.String()
}

func (r run) cutShort() bool {
	return slices.Contains([]cg.Stop{cg.MaxIter, cg.Uphill, cg.NotFinite}, r.report.Stop)
}

// figures are the columns of means.
var figures = []struct {
	heading  string
	decimals int
	of       func(restore.Report) float64
}{
	{"iter", 1, iterations},
	{"F evals", 1, functionEvals},
	{"g evals", 1, gradientEvals},
	{"ms", 1, func(r restore.Report) float64 { return 1000 * seconds(r) }},
	{"PSNR", 2, func(r restore.Report) float64 { return float64(r.Quality.PSNR) }},
	{"SSIM", 4, func(r restore.Report) float64 { return float64(r.Quality.SSIM) }},
}

// means returns a heading, and a row for each pairing of its means over the problems.
func (e *Experiment) means() [][]string {
	rows := [][]string{{"mean"}}
	for _, pairing := range e.Pairings {
		rows = append(rows, []string{pairing.String()})
	}
	for _, f := range figures {
		rows[0] = append(rows[0], f.heading)
		problems := e.problemsWhere(func(r run) bool { return raster.Finite(f.of(r.report)) })
		for i := range e.Pairings {
			sum := 0.0
			for _, p := range problems {
				sum += f.of(p.runs[i].report)
			}
			mean := "-"
			if len(problems) > 0 {
				mean = strconv.FormatFloat(sum/float64(len(problems)), 'f', f.decimals, 64)
			}
			rows[i+1] = append(rows[i+1], mean)
		}
	}
	rows[0] = append(rows[0], "solved")
	for i := range e.Pairings {
		solved := 0
		for _, p := range e.problems {
			if p.runs[i].solved {
				solved++
			}
		}
		rows[i+1] = append(rows[i+1], fmt.Sprintf("%d/%d", solved, len(e.problems)))
	}
	return rows
}

// solvedRule says what a run must do to count as solved.
func (e *Experiment) solvedRule() string {
	if !e.sharesObjective() {
		return fmt.Sprintf("the PSNR ended within %g dB of the best of any run", nearBest)
	}
	return fmt.Sprintf("the objective came within %s of its minimum", percent(e.Gap))
}

// shortNames returns a printable name for each problem's image, less the folders that all share.
func (e *Experiment) shortNames() []string {
	shared := e.problems[0].path
	for _, p := range e.problems {
		for shared != "" && !(os.IsPathSeparator(shared[len(shared)-1]) && strings.HasPrefix(p.path, shared)) {
			shared = shared[:len(shared)-1]
		}
	}
	names := make([]string, len(e.problems))
	for i, p := range e.problems {
		names[i] = p.name(batch.Printable(batch.InputName(p.path[len(shared):])))
	}
	return names
}

func percent(share float64) string { return strconv.FormatFloat(100*share, 'g', 10, 64) + "%" }
