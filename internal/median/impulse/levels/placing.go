package levels

import (
	"image"
	"math"
	"math/bits"
	"slices"

	"sprestore/internal/raster"
	"sprestore/internal/stats"
)

// Where the tones cannot tell noise from dots that were drawn, their placing can: impulses are independent.
// These were tuned on drawings, dithers and halftones made from scikit-image's pictures.
const (
	// Flags are compared with chance in so many windows, of windowRadius.
	windows, windowRadius = 128, 8
	windowArea            = (2*windowRadius + 1) * (2*windowRadius + 1)
	// Dots that have less than repulsion of the neighbours that chance would give them were kept apart.
	repulsion = 0.8
	// A dither has shadedShare of its windows so many variances off the usual density, with flags that are uncorrelated.
	shadedShare, shadedVariances, uncorrelated = 1.0 / 6, 6, 0.04
	// No offset between impulses is more than periodicity times as common as the others.
	periodicity = 2
	// A blanket's flags are correlated by less than blanketCorrelation.
	blanketCorrelation = 0.03
)

// adjacency describes the flags in a small window.
type adjacency struct {
	flags, area float64
	// pairs counts those that lie a step apart along a row or column, and chance is how many would if they were independent.
	pairs, chance float64
}

func adjacencyAt(at *raster.Mask, p, step image.Point) adjacency {
	window := image.Rect(p.X, p.Y, p.X+1, p.Y+1).Inset(-windowRadius).Intersect(image.Rect(0, 0, at.Width, at.Height))
	flags, pairs, columns := 0, 0, uint32(1)<<window.Dx()-1
	for y := window.Min.Y; y < window.Max.Y; y++ {
		row := at.From(window.Min.X, y) & columns
		flags, pairs = flags+bits.OnesCount32(row), pairs+bits.OnesCount32(row&(row>>step.X))
		if y+step.Y < window.Max.Y {
			pairs += bits.OnesCount32(row & at.From(window.Min.X, y+step.Y))
		}
	}
	// An impulse's samples come and go together.
	size, places := float64(step.X*step.Y), max(window.Dx()-step.X, 0)*window.Dy()+window.Dx()*max(window.Dy()-step.Y, 0)
	a := adjacency{flags: float64(flags) / size, area: float64(window.Dx()*window.Dy()) / size, pairs: float64(pairs) / size}
	a.chance = float64(places) / size * a.flags * max(a.flags-1, 0) / (a.area * max(a.area-1, 1))
	return a
}

// dithered reports whether the flags make a picture by their density. Where they are commoner than
// around the witnesses, a drawing has shapes and a dither only more dots.
func dithered(at *raster.Mask, witnesses []Spike) bool {
	var counts []float64
	var pairs, chance float64
	for _, w := range witnesses {
		a := adjacencyAt(at, w.Min, single)
		counts, pairs, chance = append(counts, a.flags), pairs+a.pairs, chance+a.chance
	}
	if _, high := interval(pairs); high < repulsion*chance {
		return true
	}
	slices.Sort(counts)
	usual, shaded := counts[len(counts)/2], 0
	for x, y := range stats.Points(at.Width, at.Height, windows) {
		a := adjacencyAt(at, image.Pt(x, y), single)
		share, fewer := usual/windowArea, min(a.flags, a.area-a.flags)
		off := fewer - float64(share*a.area)
		shaded += raster.Bit(off*off > shadedVariances*(float64(share*a.area*(1-share))+1) && a.correlation() < uncorrelated)
	}
	return float64(shaded) > shadedShare*windows
}

// correlation is that between neighbouring flags.
func (a adjacency) correlation() float64 {
	return (a.pairs - a.chance) / (2 * a.flags * (1 - a.flags/a.area))
}

// independent reports whether the flags touch no more often than by chance, give or take half a deviation.
func (a adjacency) independent() bool { return a.pairs <= a.chance+math.Sqrt(a.chance)/2+0.5 }

// poisson reports whether the lone flags about the witnesses lie as chance would put them, by their pair
// correlation (Ripley 1977). A screen or a dotted line repeats an offset.
func poisson(at *raster.Mask, witnesses []Spike) bool {
	const radius = 15
	var seen [2*radius + 1][2*radius + 1]float64
	for _, w := range witnesses {
		line := func(j int) uint32 { return at.From(w.Min.X-radius, w.Min.Y-radius+j) }
		for j := range seen {
			around := line(j-1) | line(j+1)
			wide := around | line(j)
			for row := line(j) &^ (around | wide<<1 | wide>>1) << 1 >> 1; row != 0; row &= row - 1 {
				seen[j][bits.TrailingZeros32(row)]++
			}
		}
	}
	var sum, places, most float64
	for j := range seen {
		for i, n := range seen[j] {
			if max(i-radius, radius-i, j-radius, radius-j) > 1 { // an island has nothing next to it
				sum, places, most = sum+n, places+1, max(most, n)
			}
		}
	}
	low, _ := interval(most)
	return low <= periodicity*sum/places+0.1
}

// inColumns reports whether more witnesses share a column than chance would have, as on dotted paper.
func inColumns(witnesses []Spike) bool {
	columns, aligned, extent := map[int]int{}, 0, witnesses[0].Rectangle
	for _, w := range witnesses {
		aligned, extent = aligned+columns[w.Min.X], extent.Union(w.Rectangle)
		columns[w.Min.X]++
	}
	low, _ := interval(float64(aligned))
	return low > periodicity*float64(len(witnesses)*len(witnesses))/float64(extent.Dx())
}

// blanketed reports whether a level is noise that is too dense to have islands. What it has spared is
// scattered at random, and still adds up to a picture.
func (c *Channel) blanketed(side Side) bool {
	at := c.Levels[side].At
	if !c.coherent || at.Density() < 0.5 {
		return false
	}
	seen, scattered := 0, 0
	for x, y := range stats.Points(at.Width, at.Height, windows) {
		if a := adjacencyAt(at, image.Pt(x, y), single); a.area-a.flags >= 2 {
			seen, scattered = seen+1, scattered+raster.Bit(a.correlation() < blanketCorrelation)
		}
	}
	return 2*scattered > max(seen, windows/4)
}
