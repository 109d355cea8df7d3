package page

import (
	"cmp"
	"image"
	"math"

	"sprestore/internal/raster"
)

// Tuned on a scanned book, and on rendered type from 8 to 60 pixels high.
const (
	// The smallest dot of a typeface covers over dotArea square stems, and its smallest counter over counterArea.
	dotArea, counterArea = 0.5, 0.2
	// Type with a stem under thinStem has dots of any size, down to one pixel.
	thinStem = 2.5
	// A dot lies within dotReach heights of its letter, or within rowReach of a letter or dot in its row.
	dotReach, rowReach = 0.7, 1.6
	// A mark of more than cropped pixels at the page's edge may be what is left of a letter.
	cropped = 4
	// A script's own marks lie within markReach stems of its letters. So many show their size, if chance gives dotOdds times fewer.
	markReach, fewestDots, dotOdds = 3, 6, 3
	// Up to crumb pixels, what lies beside letters has broken off their edges.
	crumb = 4
	// sizeInStems is the widest speck, unless the caller gives one.
	sizeInStems = 2
)

// Dirt flags the specks of ink and the pinholes, up to size wide, that are no part of the print. A size of 0
// follows the type.
//
// A mark is print if it is part of a pattern, or large enough to be a dot and placed where a dot can be.
func (p *Page) Dirt(size int) *raster.Mask {
	size = cmp.Or(size, max(3, int(sizeInStems*p.Stem)))
	paper := p.ink.Clone().Invert()
	dirt, large, full := p.blank(), p.ink.Clone(), p.blank()
	dots, holes := p.dots(p.marks, size), p.dots(paper.Components(false), size)
	halftone := p.halftones(dots, holes)

	ownDots := p.smallestDots(dots.all)
	tiny := func(c *raster.Component, area float32) bool {
		stem := p.Stem
		if total, count := p.stems.around(centre(c), 1); count > 0 {
			stem = min(stem, total/count) // a footnote has smaller dots
		}
		return stem >= thinStem && float32(c.Area) < area*stem*stem
	}
	speck := func(c *raster.Component) bool { return tiny(c, dotArea) && c.Area < ownDots }
	for _, c := range dots.all {
		// Under a large size, letters are candidates too. They keep each other company.
		if length(c) < max(shortestLetter, p.Height/2) {
			c.Paint(dirt)
		}
		if !speck(c) {
			full.Set(centre(c).X, centre(c).Y)
		}
	}
	large.Remove(dirt)
	clear(dirt.Bits)

	for _, c := range dots.all {
		if halftone(centre(c)) || dots.inRow(centre(c)) || c.Area > cropped && p.atEdge(c) {
			continue
		}
		if speck(c) || !p.accompanied(c, large, full) {
			c.Paint(dirt)
		}
	}
	for _, c := range holes.all {
		// A hole at the page's edge is a piece of the paper beyond.
		if tiny(c, counterArea) && !p.atEdge(c) && !halftone(centre(c)) && !holes.inRow(centre(c)) {
			c.Paint(dirt)
		}
	}
	if !p.TwoValued {
		// On a grey page a speck has a blurred edge.
		edge := dirt.Dilate(1)
		edge.Remove(p.ink)
		dirt.Add(edge)
	}
	if p.sideways {
		dirt = transposed(dirt)
	}
	return dirt
}

// smallestDots returns the least area of the script's own dots and marks, or a huge one if the page does not show it.
// They are the sizes that are far commoner just above and below letters than dirt, which falls anywhere, could make them.
func (p *Page) smallestDots(small []*raster.Component) int {
	letters := p.ink.Clone()
	for _, c := range small {
		for at := range c.Points {
			letters.Clear(at.X, at.Y)
		}
	}
	zone := letters.Dilate(min(int(markReach*p.Stem), 63))
	share := zone.Density()
	type count struct{ near, all float64 }
	counts := map[int]count{}
	for _, c := range small {
		// A size stands for those up to half as large again.
		for area := (2*c.Area + 2) / 3; area <= c.Area; area++ {
			n := counts[area]
			counts[area] = count{n.near + float64(raster.Bit(zone.Has(centre(c).X, centre(c).Y))), n.all + 1}
		}
	}
	least := math.MaxInt
	for area, n := range counts {
		byChance := (n.all - n.near + 1) * share / (1 - share)
		if area > crumb && n.near >= fewestDots && n.near > dotOdds*byChance {
			least = min(least, area)
		}
	}
	return least
}

func (p *Page) blank() *raster.Mask { return raster.NewMask(p.ink.Width, p.ink.Height) }

func (p *Page) bounds() image.Rectangle { return image.Rect(0, 0, p.ink.Width, p.ink.Height) }

func (p *Page) atEdge(c *raster.Component) bool { return !c.Bounds.In(p.bounds().Inset(1)) }

// accompanied reports whether a mark lies near a larger one, or level with another dot, as in a leader.
func (p *Page) accompanied(c *raster.Component, large, dots *raster.Mask) bool {
	has := func(m *raster.Mask, r image.Rectangle) bool { return m.Any(r.Intersect(p.bounds())) }
	b, near, far := c.Bounds, c.Bounds.Inset(-int(dotReach*float32(p.Height))), c.Bounds.Inset(-int(rowReach*float32(p.Height)))
	left, right := image.Rect(far.Min.X, b.Min.Y-1, b.Min.X, b.Max.Y), image.Rect(b.Max.X, b.Min.Y-1, far.Max.X, b.Max.Y)
	return !near.In(p.bounds()) && c.Area > 1 || // its letter may have been cropped
		has(large, image.Rect(near.Min.X, near.Min.Y, near.Max.X, b.Min.Y)) || has(large, image.Rect(near.Min.X, b.Max.Y, near.Max.X, near.Max.Y)) ||
		has(large, left) || has(large, right) || has(dots, left) || has(dots, right)
}
