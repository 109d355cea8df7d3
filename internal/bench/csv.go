package bench

import (
	"bytes"
	"strconv"
	"strings"
	"unicode/utf8"

	"sprestore/internal/batch"
)

// csv returns a row for each run.
func (e *Experiment) csv() []byte {
	rows := [][]string{{
		"image", "density", "method", "line_search", "iterations", "function_evals", "gradient_evals",
		"seconds", "psnr", "ssim", "relerr", "stop",
	}}
	for _, p := range e.problems {
		for i, run := range p.runs {
			r, pairing := run.report, e.Pairings[i]
			rows = append(rows, []string{
				p.name(csvPath(p.path)), number(p.density), pairing.Method.Name, pairing.Search.Name,
				strconv.Itoa(r.Iterations), strconv.Itoa(r.FunctionEvals), strconv.Itoa(r.GradientEvals),
				number(r.Seconds.Solve), number(r.Quality.PSNR), number(r.Quality.SSIM), number(r.Quality.RelErr), string(r.Stop),
			})
		}
	}
	var out bytes.Buffer
	for _, row := range rows {
		row[0] = csvField(row[0]) // the other fields are numbers and our own names
		out.WriteString(strings.Join(row, ",") + "\n")
	}
	return out.Bytes()
}

// csvField quotes text that holds anything a spreadsheet may split at. encoding/csv would leave a
// semicolon or a tab bare, and what follows it would start a cell, perhaps as a formula.
func csvField(text string) string {
	if !strings.ContainsAny(text, ",;\t\"\r\n") {
		return text
	}
	return `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
}

// csvPath returns a path that a spreadsheet will not take for a formula, and that still names the file.
func csvPath(path string) string {
	switch {
	case !utf8.ValidString(path):
		return batch.Printable(path)
	case path != batch.Std && strings.IndexAny(path, "=+-@ \t\r\n") == 0:
		return "./" + path
	}
	return path
}

// number writes the infinite PSNR of a perfect result as Inf, which R, pandas and Go all read.
func number[T ~float64](v T) string {
	return strings.TrimPrefix(strconv.FormatFloat(float64(v), 'f', -1, 64), "+")
}
