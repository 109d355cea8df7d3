// Package chart draws line charts as SVG. The plotting libraries would each add milliseconds to
// every start of the filter.
package chart

import (
	"bytes"
	"fmt"
	"html"
	"math"
	"slices"
)

// Chart is a plot of several series.
type Chart struct {
	Title  string
	X, Y   Axis
	Series []Series
	// Steps holds each value until the next point, and the last one to the right-hand edge.
	Steps bool
}

// Series is one line. Its points are finite and in order of X.
type Series struct {
	// Group and Variant name it. In a crowded chart each group gets a panel, and each variant a colour.
	Group, Variant string
	Points         []Point
}

// Point is a value.
type Point struct{ X, Y float64 }

// styles are Okabe and Ito's colours, which colour-blind readers can tell apart, less their yellow.
// The dashes let lines that coincide show through each other, and survive printing in grey.
var styles = [...]struct{ colour, dashes string }{
	{"#0072b2", "none"}, {"#d55e00", "7 3"}, {"#009e73", "2 2"}, {"#cc79a7", "10 3 2 3"},
	{"#e69f00", "4 4"}, {"#56b4e9", "12 4"}, {"#000000", "1 3"}, {"#777777", "6 2 1 2 1 2"},
}

// Crowded reports whether so many series are drawn as a wide grid of panels.
func Crowded(series int) bool { return series > len(styles) }

// SVG returns the chart as a file.
func (c Chart) SVG() []byte {
	d := drawing{Chart: c}
	if Crowded(len(c.Series)) {
		d.grid()
	} else {
		d.single()
	}
	d.printf("</svg>")
	return d.out.Bytes()
}

// drawing is a chart being written. Its panels are all alike in size and axes.
type drawing struct {
	Chart
	out           bytes.Buffer
	x, y          ruler
	width, height float64 // of a panel
}

const (
	left   = 62 // the margin that holds the Y axis's labels
	bottom = 48
)

// single draws one panel with a legend beside it.
func (d *drawing) single() {
	const top, legend = 40, 196
	d.measure(400, 290, 6)
	d.begin(left+d.width+legend, top+d.height+bottom, d.width, top)
	d.openPanel(left, top, true)
	for i, s := range d.Series {
		d.line(s, i)
	}
	d.printf("</g>")
	for i, s := range d.Series {
		d.key(left+d.width+14, top+10+20*float64(i), i, s.label())
	}
}

// grid draws a panel for each group, with every other series in grey behind it.
func (d *drawing) grid() {
	const top, gap, heading, ticks, mostColumns = 62, 26, 20, 26, 6
	var groups, variants []string
	for _, s := range d.Series {
		groups, variants = appendNew(groups, s.Group), appendNew(variants, s.Variant)
	}
	rows := (len(groups) + mostColumns - 1) / mostColumns
	columns := max((len(groups)+rows-1)/rows, 3)
	const span = 1200
	width := math.Floor(span/float64(columns)) - gap
	d.measure(width, math.Floor(0.72*width), 4)
	pitch := heading + d.height + ticks
	d.begin(left+span, top+float64(rows)*pitch-ticks+bottom, span-gap, top)
	for i, variant := range variants {
		d.key(left+150*float64(i), 46, i, variant)
	}
	d.printf(`<defs><g id="all" fill="none" stroke="#d5d5d5">`)
	for _, s := range d.Series {
		d.printf(`<path d="%s"/>`, d.path(s))
	}
	d.printf("</g></defs>")
	for i, group := range groups {
		d.openPanel(left+float64(i%columns)*(width+gap), top+heading+float64(i/columns)*pitch, i%columns == 0)
		d.text(0, -6, `font-weight="bold"`, group)
		d.printf(`<use xlink:href="#all"/>`)
		for _, s := range d.Series {
			if s.Group == group {
				d.line(s, slices.Index(variants, s.Variant))
			}
		}
		d.printf("</g>")
	}
}

// measure sets the panels' size, and axes with about the given number of ticks.
func (d *drawing) measure(width, height float64, ticks int) {
	low, high := Point{math.Inf(1), math.Inf(1)}, Point{math.Inf(-1), math.Inf(-1)}
	for _, s := range d.Series {
		for _, p := range s.Points {
			low, high = Point{min(low.X, p.X), min(low.Y, p.Y)}, Point{max(high.X, p.X), max(high.Y, p.Y)}
		}
	}
	d.width, d.height = width, height
	d.x, d.y = d.X.ruler(low.X, high.X, ticks), d.Y.ruler(low.Y, high.Y, ticks)
}

// begin opens a file of the given size, with the title and the axes' labels for panels that span the given width from top down.
func (d *drawing) begin(width, height, span, top float64) {
	d.printf(`<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="%g" height="%g" viewBox="0 0 %[1]g %[2]g" font-family="sans-serif" font-size="13">`, width, height)
	d.printf(`<title>%s</title><rect width="100%%" height="100%%" fill="white"/>`, html.EscapeString(d.Title))
	d.text(left, 22, `font-size="15" font-weight="bold"`, d.Title)
	d.text(left+span/2, height-10, `text-anchor="middle"`, d.X.Label)
	d.text(-(top+height-bottom)/2, 15, `text-anchor="middle" transform="rotate(-90)"`, d.Y.Label)
}

// openPanel starts a group whose origin is the panel's top left corner, and draws its axes.
func (d *drawing) openPanel(x, y float64, labelY bool) {
	const rule = `<path d="M%.1f %.1f%s%g" stroke="#eee"/>`
	d.printf(`<g transform="translate(%g %g)">`, x, y)
	for _, v := range d.x.ticks {
		at := d.width * d.x.place(v)
		d.printf(rule, at, 0.0, "v", d.height)
		d.text(at, d.height+15, `font-size="11" text-anchor="middle"`, tickLabel(v))
	}
	for _, v := range d.y.ticks {
		at := d.height * (1 - d.y.place(v))
		d.printf(rule, 0.0, at, "h", d.width)
		if labelY {
			d.text(-6, at+4, `font-size="11" text-anchor="end"`, tickLabel(v))
		}
	}
	d.printf(`<path d="M0 0v%gh%g" fill="none" stroke="#888"/>`, d.height, d.width)
}

// line draws a series. Unless it runs to the edge, a dot marks where it ends.
func (d *drawing) line(s Series, style int) {
	if len(s.Points) == 0 {
		return
	}
	d.printf(`<path d="%s" %s><title>%s</title></path>`, d.path(s), stroke(style), html.EscapeString(s.label()))
	if !d.Steps {
		x, y := d.place(s.Points[len(s.Points)-1])
		d.printf(`<circle cx="%.1f" cy="%.1f" r="3" fill="%s"/>`, x, y, styles[style%len(styles)].colour)
	}
}

func (d *drawing) path(s Series) (path []byte) {
	move := "M%.1f %.1f"
	for _, p := range s.Points {
		x, y := d.place(p)
		path = fmt.Appendf(path, move, x, y)
		if move = "L%.1f %.1f"; d.Steps {
			move = "H%.1fV%.1f"
		}
	}
	if d.Steps && len(path) > 0 {
		path = fmt.Appendf(path, "H%g", d.width)
	}
	return path
}

func (d *drawing) place(p Point) (x, y float64) {
	return d.width * d.x.place(p.X), d.height * (1 - d.y.place(p.Y))
}

// key draws one entry of a legend.
func (d *drawing) key(x, y float64, style int, label string) {
	d.printf(`<path d="M%g %gh28" %s/>`, x, y, stroke(style))
	d.text(x+34, y+4, "", label)
}

func (d *drawing) text(x, y float64, attributes, text string) {
	d.printf(`<text x="%.1f" y="%.1f" %s>%s</text>`, x, y, attributes, html.EscapeString(text))
}

func (d *drawing) printf(format string, args ...any) { fmt.Fprintf(&d.out, format+"\n", args...) }

func stroke(style int) string {
	s := styles[style%len(styles)]
	return fmt.Sprintf(`fill="none" stroke="%s" stroke-width="2" stroke-dasharray="%s"`, s.colour, s.dashes)
}

func (s Series) label() string { return s.Group + "/" + s.Variant }

func appendNew(list []string, v string) []string {
	if slices.Contains(list, v) {
		return list
	}
	return append(list, v)
}
