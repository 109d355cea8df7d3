package restore

import (
	"fmt"

	"sprestore/internal/median"
	"sprestore/internal/raster"
	"sprestore/internal/scene"
	"sprestore/internal/stats"
	"sprestore/internal/tile"
)

// nearMinimum is how far, in grey levels, a sample may typically lie from the minimum. Ordinary runs end within 1.5.
const nearMinimum = 3

// hopeless is the density above which a result is mostly guesswork.
const hopeless = 0.97

// review adds to the report whatever the user should know about a finished job.
func (d *detection) review(j *job, report *Report) {
	warn := func(format string, args ...any) {
		report.Warnings = append(report.Warnings, fmt.Sprintf(format, args...))
	}
	if d.WorstDensity == 1 {
		warn("a channel has no clean sample to restore from, so it is left as it was")
	} else if d.WorstDensity > hopeless {
		warn("only %.2g%% of a channel is clean, so the result is mostly guesswork", 100*(1-d.WorstDensity))
	}
	unknowns := report.Noisy
	if j.plan.everywhere {
		unknowns = report.Width * report.Height * report.Channels
	}
	if j.result.FellShort(unknowns, nearMinimum) {
		warn("the solver stopped far from the minimum; try the smooth start, the default alpha, a smaller tolerance or another method")
	}
	for _, v := range j.opt.Missing {
		if _, ok := scene.Stored(d.Image, v); !ok {
			warn("no sample of this image's type can have the missing value %g", v)
		}
	}
	if d.Mosaic && !d.layout.repeatsEveryTwo() {
		warn("the colour mosaic does not repeat every 2 pixels, as with X-Trans or Quad Bayer, so its planes mix colours")
	}
	if d.noisyExtra {
		warn("a channel that the file declares as alpha or a selection has impulses too, and is left as it was")
	}
	if d.Ran.Has(median.None) {
		return
	}
	report.Warnings = append(report.Warnings, d.Warnings...)
	var advice median.Advice
	var grain string
	looks := [...]func(){func() { advice = d.Advise(j.out) }, func() { grain = d.grainWarning(j) }}
	tile.Each(len(looks), func(i int) { looks[i]() })
	if advice.Modes != nil {
		report.Suggest = advice.Modes.String()
		warn("%s", advice.Warning)
	}
	if grain != "" {
		warn("%s", grain)
	}
	if text := d.WarnOfLostLight(j.out, j.masks); text != "" {
		warn("%s", text)
	}
	if n := d.filledNoData(j); n > 0 {
		warn("%d scattered samples at the declared no-data value were taken for impulses, and filled", n)
	}
}

// filledNoData counts the samples that had the no-data value and have lost it, unasked.
func (d *detection) filledNoData(j *job) (n int) {
	for i, p := range d.Image.Planes {
		if j.opt.NoData == nil || p == j.out.Planes[i] || !raster.Finite(*j.opt.NoData) {
			continue
		}
		lost := stats.At(p, float32(*j.opt.NoData))
		lost.Remove(stats.At(j.out.Planes[i], float32(*j.opt.NoData)))
		if d.Given != nil {
			lost.Remove(d.Given[i])
		}
		n += lost.Count()
	}
	return n
}
