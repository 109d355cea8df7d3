// Package page reads a picture as print on paper: where its ink is, how large its type, and which
// of its small marks belong to the print.
package page

import (
	"image"
	"slices"

	"sprestore/internal/raster"
)

const (
	// fewestLetters, standing in lines, make a grey picture a page.
	fewestLetters = 12
	// shortestLetter is the least height that can be read.
	shortestLetter = 5
	// plainStem is taken for the stem of a drawing without letters.
	plainStem = 4
)

// Page is a picture of print, or any picture of two values.
type Page struct {
	// Stem is the usual width of a letter's upright, and Height that of a letter, in pixels.
	Stem   float32
	Height int
	// Letters counts the marks that stand in lines of text.
	Letters int
	// TwoValued reports that the page has no greys.
	TwoValued bool

	// sideways reports that the page lies on its side, and that all below is transposed to make it upright.
	sideways bool
	// mostlyLetters reports that a third or more of the marks that could be letters stand in lines.
	mostlyLetters bool
	ink           *raster.Mask
	marks         []raster.Component
	stems         cells // of the letters nearby
}

// Read returns the part r of a picture as a page, or nil if it is none. The page's origin is r's corner.
func Read(read raster.Reader, r image.Rectangle) *Page {
	t, ok := measureTones(read, r)
	if !ok {
		return nil
	}
	ink, bare := t.threshold(read, r)
	if !t.twoValued && bare < bareShare {
		return nil
	}
	p := newPage(ink, t.twoValued)
	if stroked := p.stroked(); len(inLines(stroked, transpose)) > max(p.Letters, fewestLetters) {
		p = newPage(transposed(ink), t.twoValued)
		p.sideways = true
	}
	if p.Letters == 0 && !p.TwoValued {
		return nil
	}
	return p
}

func newPage(ink *raster.Mask, twoValued bool) *Page {
	p := &Page{Stem: plainStem, Height: 5 * plainStem, TwoValued: twoValued, ink: ink, marks: ink.Components(true), stems: newCells(ink)}
	p.measureType()
	return p
}

func transposed(m *raster.Mask) *raster.Mask {
	turned := raster.NewMask(m.Height, m.Width)
	for y := range m.Height {
		for x := range m.Columns(y) {
			turned.Set(y, x)
		}
	}
	return turned
}

// stroked returns the marks that could be letters: large enough to read, and not solid blobs.
func (p *Page) stroked() (stroked []*raster.Component) {
	var lengths []float32
	for i := range p.marks {
		if c := &p.marks[i]; length(c) >= shortestLetter && 4*c.Area < 3*length(c)*max(len(c.Runs), length(c)) {
			stroked, lengths = append(stroked, c), append(lengths, float32(length(c)))
		}
	}
	if stroked == nil {
		return nil
	}
	// In large type the dots are large enough too, and stand in pairs. They are stout, and far shorter than the letters.
	long := raster.Nth(lengths, 4*len(lengths)/5)
	return slices.DeleteFunc(stroked, func(c *raster.Component) bool { return float32(2*length(c)) < long && float32(length(c)) < 3*stemOf(c) })
}

// measureType finds the letters, which share a baseline with a neighbour, and takes their size.
func (p *Page) measureType() {
	stroked := p.stroked()
	letters := inLines(stroked, image.Rectangle.Canon)
	if p.mostlyLetters = 3*len(letters) >= len(stroked); !p.mostlyLetters || len(letters) < fewestLetters {
		if words := inCursiveLines(stroked); 3*len(words) >= len(stroked) && len(words) >= 2*fewestLetters {
			letters, p.mostlyLetters = words, true
		}
	}
	if len(letters) < fewestLetters || !p.mostlyLetters && !p.TwoValued {
		return
	}
	var stems, heights []float32
	for _, c := range letters {
		stem := stemOf(c)
		stems, heights = append(stems, stem), append(heights, float32(length(c)))
		p.stems.add(centre(c), stem)
	}
	p.Letters, p.Stem, p.Height = len(letters), raster.Nth(stems, len(stems)/2), int(raster.Nth(heights, len(heights)/2))
}

func transpose(r image.Rectangle) image.Rectangle {
	return image.Rect(r.Min.Y, r.Min.X, r.Max.Y, r.Max.X)
}

// inLines returns the marks that are closely followed by one of like height on the same baseline.
func inLines(marks []*raster.Component, turn func(image.Rectangle) image.Rectangle) (letters []*raster.Component) {
	heights := make(map[image.Point]int, len(marks)) // by lower left corner
	for _, c := range marks {
		r := turn(c.Bounds)
		heights[image.Pt(r.Min.X, r.Max.Y)] = r.Dy()
	}
	for _, c := range marks {
		r := turn(c.Bounds)
		for i := 0; r.Dy() >= shortestLetter && i < 3*(r.Dy()/2+2); i++ {
			if h := heights[image.Pt(r.Max.X-1+i/3, r.Max.Y-1+i%3)]; 2*h > r.Dy() && h < 2*r.Dy() && (i >= 3 || r.Dx() > 1) {
				letters = append(letters, c)
				break
			}
		}
	}
	return letters
}

// inCursiveLines is inLines for scripts whose marks share no baseline, such as Arabic and Devanagari. It returns the
// thin marks that have another close on each side, at much the same level.
func inCursiveLines(marks []*raster.Component) (words []*raster.Component) {
	marks = slices.SortedStableFunc(slices.Values(marks), func(a, b *raster.Component) int { return a.Bounds.Min.X - b.Bounds.Min.X })
	preceded := make([]bool, len(marks))
	for i, c := range marks {
		a, followed := c.Bounds, false
		// On a page, few marks begin in so narrow a strip.
		const mostCompared = 512
		first, _ := slices.BinarySearchFunc(marks, a.Max.X-a.Dy()/4, func(c *raster.Component, x int) int { return c.Bounds.Min.X - x })
		for j := max(first, i+1); j < min(len(marks), first+mostCompared) && marks[j].Bounds.Min.X <= a.Max.X+a.Dy(); j++ {
			b := marks[j].Bounds
			if low, high := min(a.Dy(), b.Dy()), max(a.Dy(), b.Dy()); 4*low > high && 2*(min(a.Max.Y, b.Max.Y)-max(a.Min.Y, b.Min.Y)) > low {
				preceded[j], followed = true, true
			}
		}
		if preceded[i] && followed && 4*stemOf(c) < float32(length(c)) {
			words = append(words, c)
		}
	}
	return words
}

// stemOf is the width of the pen: the mean of the middle half of a mark's runs, or less in a script whose strokes run along the line.
func stemOf(c *raster.Component) float32 {
	widths, outline := make([]int32, len(c.Runs)), int32(0)
	for i, r := range c.Runs {
		widths[i] = r.To - r.From
		// Each column's runs begin at the samples that have none above them.
		outline += widths[i]
		for j := i - 1; j >= 0 && c.Runs[j].Y >= r.Y-1; j-- {
			if above := c.Runs[j]; above.Y < r.Y {
				outline -= max(min(r.To, above.To)-max(r.From, above.From), 0)
			}
		}
	}
	slices.Sort(widths)
	middle, sum := widths[len(widths)/4:len(widths)-len(widths)/4], int32(0)
	for _, w := range middle {
		sum += w
	}
	return min(float32(sum)/float32(len(middle)), float32(c.Area)/float32(outline))
}

func length(c *raster.Component) int { return max(c.Bounds.Dx(), c.Bounds.Dy()) }

func centre(c *raster.Component) image.Point {
	return c.Bounds.Min.Add(c.Bounds.Max).Sub(image.Pt(1, 1)).Div(2)
}
