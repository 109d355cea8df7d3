package bench

import (
	"bytes"
	_ "embed"
	"fmt"
	"html"

	"sprestore/internal/bench/chart"
)

//go:embed page.css
var style string

// markup is an HTML page being written. html/template would add to the filter's start.
type markup struct{ bytes.Buffer }

// add writes a line. It escapes every string among args, so only format can hold tags.
func (m *markup) add(format string, args ...any) {
	for i, arg := range args {
		if text, ok := arg.(string); ok {
			args[i] = html.EscapeString(text)
		}
	}
	fmt.Fprintf(m, format+"\n", args...)
}

// page returns index.html.
func (e *Experiment) page(profiles, convergence []plot) []byte {
	var m markup
	m.add(`<!DOCTYPE html><html lang="en"><head><meta charset="utf-8">`)
	m.add(`<meta name="viewport" content="width=device-width, initial-scale=1"><title>sprestore bench</title>`)
	m.WriteString("<style>\n" + style + "</style></head><body>\n")
	m.add(`<h1>Methods compared</h1><p><code>%s</code></p>`, e.Command)
	m.add(`<nav><a href="#profiles">Profiles</a> <a href="#convergence">Convergence</a> <a href="#pictures">Pictures</a> <a href="%s">%[1]s</a></nav>`, csvFile)

	m.add(`<h2>Means</h2><p>A problem is one image at one density. These figures are for whole runs, over all problems.`)
	m.add(`Times are for the solve alone, one run at a time.</p>`)
	m.table(e.means())

	m.add(`<h2 id="profiles">Performance profiles</h2><p><b>A run counts as solved if %s.</b>`, e.solvedRule())
	if e.sharesObjective() {
		m.add(`A long separate run finds that minimum. The cost plotted is what the run had spent when it first got there,`)
		m.add(`so stopping early wins nothing and going on loses nothing. <code>--solved</code> sets the margin.`)
	} else {
		m.add(`This model's objective differs from run to run, so it cannot decide. The cost plotted is the whole run's.`)
	}
	m.add(`</p><p>Each curve is the share of problems that a method solved within τ times the least cost of any (Dolan and Moré).`)
	m.add(`Higher is better. The left edge is how often it was best, and the right edge how often it solved the problem at all.`)
	if chart.Crowded(len(e.Pairings)) {
		m.add(`Each method has a panel, with the others in grey behind it.`)
	}
	m.add(`</p>`)
	m.plots(profiles)

	m.add(`<h2 id="convergence">Convergence</h2><p>Iteration 0 is the starting point, and a dot marks where the last run stopped.`)
	m.add(`The minimum of the objective is not the clean image, so quality can fall while the objective improves.</p>`)
	m.plots(convergence)

	m.add(`<h2 id="pictures">Pictures</h2><p>Click one to see it at full size.`)
	if len(e.Pairings) > mostPictures {
		m.add(`The results shown are those with the highest and the lowest PSNR.`)
	}
	m.add(`</p>`)
	for i, name := range e.shortNames() {
		m.add(`<h3><bdi>%s</bdi> at %s</h3>`, name, percent(e.problems[i].density))
		m.pictures(e.problems[i].pictures)
	}
	m.add(`</body></html>`)
	return m.Bytes()
}

// table writes rows, of which the first is the heading.
func (m *markup) table(rows [][]string) {
	m.add(`<div class="means"><table>`)
	tag := "th"
	for _, row := range rows {
		m.add(`<tr>`)
		for _, cell := range row {
			m.add(`<%s>%s</%[1]s>`, tag, cell)
		}
		m.add(`</tr>`)
		tag = "td"
	}
	m.add(`</table></div>`)
}

func (m *markup) plots(plots []plot) {
	m.add(`<div class="plots">`)
	for _, p := range plots {
		m.add(`<a href="%s"><img src="%[1]s" alt="%s"></a>`, p.file, p.Title)
	}
	m.add(`</div>`)
}

func (m *markup) pictures(pictures []picture) {
	m.add(`<div class="pictures">`)
	for _, p := range pictures {
		m.add(`<figure><a href="%s"><img src="%[1]s" alt="%s" loading="lazy"></a><figcaption><b>%[2]s</b>`, p.file, p.label)
		if p.quality != nil {
			m.add(`<br>%.2f dB, SSIM %.4f`, p.quality.PSNR, p.quality.SSIM)
		}
		m.add(`</figcaption></figure>`)
	}
	m.add(`</div>`)
}
