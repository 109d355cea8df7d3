package chart

import (
	"encoding/xml"
	"fmt"
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"testing"
)

type svg struct {
	Title  string   `xml:"title"`
	Texts  []string `xml:"text"`
	Panels []struct {
		Texts []string `xml:"text"`
		Paths []struct {
			D     string `xml:"d,attr"`
			Title string `xml:"title"`
		} `xml:"path"`
	} `xml:"g"`
}

func parse(t *testing.T, c Chart) (s svg) {
	if err := xml.Unmarshal(c.SVG(), &s); err != nil {
		t.Fatal(err)
	}
	return s
}

// lines returns the path of each series in a panel, by its label.
func (s svg) lines(panel int) map[string]string {
	lines := map[string]string{}
	for _, p := range s.Panels[panel].Paths {
		if p.Title != "" {
			lines[p.Title] = p.D
		}
	}
	return lines
}

func TestStepsAreDrawnToScale(t *testing.T) {
	got := parse(t, Chart{
		X: Axis{Scale: Ratio}, Y: Axis{To: 1}, Steps: true,
		Series: []Series{{"a", "b", []Point{{1, 0}, {2, 0.5}}}},
	}).lines(0)["a/b"]
	if want := "M0.0 290.0H200.0V145.0H400"; got != want { // the axis runs from 1 to 4
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestTextStaysText(t *testing.T) {
	const odd = `<script>"&'%s`
	s := parse(t, Chart{Title: odd, X: Axis{Label: odd}, Series: []Series{{odd, odd, []Point{{}}}}})
	if s.Title != odd || !slices.Contains(s.Texts, odd+"/"+odd) {
		t.Errorf("title %q, texts %q", s.Title, s.Texts)
	}
}

func TestCrowdedChartHasAPanelForEachGroup(t *testing.T) {
	var c Chart
	for i := range 140 {
		c.Series = append(c.Series, Series{fmt.Sprint("m", i/5), fmt.Sprint("s", i%5), []Point{{0, 0}, {1, float64(i)}}})
	}
	s := parse(t, c)
	if len(s.Panels) != 28 {
		t.Fatalf("%d panels", len(s.Panels))
	}
	for i, panel := range s.Panels {
		if name, lines := fmt.Sprint("m", i), s.lines(i); len(lines) != 5 || lines[name+"/s4"] == "" || !slices.Contains(panel.Texts, name) {
			t.Errorf("panel %d has %v and %q", i, lines, panel.Texts)
		}
	}
}

func TestTicksAreRound(t *testing.T) {
	for _, c := range []struct {
		scale     Scale
		low, high float64
		want      string
	}{
		{Linear, 28.93, 29.38, "[28.9 29 29.1 29.2 29.3 29.4]"},
		{Linear, 0, 1, "[0 0.2 0.4 0.6 0.8 1]"},
		{Ratio, 1, 8, "[1 2 4 8 16]"},
		{Ratio, 1, 1000, "[1 4 16 64 256 1024]"},
		{Count, 0, 31, "[0 1 3 10 30 100]"},
	} {
		var labels []string
		for _, v := range (Axis{Scale: c.scale}).ruler(c.low, c.high, 6).ticks {
			labels = append(labels, tickLabel(v))
		}
		if got := fmt.Sprint(labels); got != c.want {
			t.Errorf("%+v: got %s", c, got)
		}
	}
}

func TestAxesCoverTheirValues(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 3000 {
		scale := Scale(rng.IntN(3))
		low := math.Pow(10, 12*rng.Float64()-6)
		if scale == Ratio {
			low++
		} else if scale == Linear && rng.IntN(2) == 0 {
			low = -low
		}
		high := low + float64(rng.IntN(2))*math.Pow(10, 18*rng.Float64()-12)
		r := Axis{Scale: scale}.ruler(low, high, 4+rng.IntN(3))
		if a, b := r.place(low), r.place(high); !(a > -1e-6 && b < 1+1e-6) || len(r.ticks) > 16 {
			t.Fatalf("scale %d, %g to %g: placed at %g and %g by %v", scale, low, high, a, b, r.ticks)
		}
	}
}

func TestChartWithNoPoints(t *testing.T) {
	for scale := range Count + 1 {
		c := Chart{X: Axis{Scale: scale}, Series: []Series{{Group: "a"}}}
		if lines := parse(t, c).lines(0); len(lines) != 0 || regexp.MustCompile("NaN|Inf").Match(c.SVG()) {
			t.Errorf("scale %d: %s", scale, c.SVG())
		}
	}
}
