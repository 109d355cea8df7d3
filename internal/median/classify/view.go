package classify

import (
	"image"
	"slices"

	"sprestore/internal/raster"
	"sprestore/internal/scene"
	"sprestore/internal/stats"
)

// Group is a reason for which a tile is chosen.
type Group int

// The groups.
const (
	Anywhere Group = iota
	Busy
	Bright
	Dark
	Rows
	Columns
	// Wide tiles come from the reduced picture.
	Wide
	groups
)

// Tile is a square of Side samples of one plane. It may reach past a small picture.
type Tile struct {
	Plane   int
	Corner  image.Point
	Reduced bool
}

// Pick is a tile's place in a group. Several may share a tile.
type Pick struct {
	Group Group
	Tile  int
	// Glance says that the first, quick look includes it.
	Glance bool
}

// View is what the network is shown of a picture. Training takes its examples from here too.
type View struct {
	Tiles []Tile
	Picks []Pick
	// Facts are about the whole picture.
	Facts []float32

	scene   *scene.Scene
	scales  []scale
	reduced source
}

// NewView chooses the tiles. levels has the values of salt and of pepper for each plane.
func NewView(s *scene.Scene, levels [][2]float32) *View {
	v, size := &View{scene: s}, s.Bounds().Size()
	var sources []source
	for i := range levels {
		v.scales = append(v.scales, measureScale(s, i, levels[i]))
		sources = append(sources, source{read: s.Reader(i), size: size, plane: i, unit: v.scales[i].unit})
	}
	if middle := &sources[len(sources)/2]; min(size.X, size.Y) >= shrink*Side {
		middle.reduced = raster.NewGrid[float32](size.X/shrink, size.Y/shrink)
		v.reduced = source{read: middle.reduced.Floats, size: size.Div(shrink), plane: middle.plane, unit: middle.unit}
	}
	found := screen(sources)

	const anywhere, glanced = 8, 3
	n := 0
	for x, y := range stats.Points(size.X, size.Y, anywhere) {
		v.pick(Anywhere, candidate{Point: image.Pt(x, y).Div(8).Mul(8), plane: (n + len(levels)/2) % len(levels)}, n < glanced)
		n++
	}
	// The lower ranks tell a few faults from the tail of a scene's many peaks.
	v.pickRanks(Busy, found.ranked[Busy], 1, 0, 2, 8)
	v.pickRanks(Bright, found.ranked[Bright], 2, 0, 2, 1, 4, 8, 16)
	v.pickRanks(Dark, found.ranked[Dark], 2, 0, 2, 1, 4, 8, 16)
	v.pickRanks(Rows, found.ranked[Rows], 1, 0, 1)
	v.pickRanks(Columns, found.ranked[Columns], 1, 0, 1)
	if v.reduced.read != nil {
		wide := screen([]source{v.reduced})
		v.pickRanks(Wide, wide.ranked[Bright], 1, 0, 1, 4)
		v.pickRanks(Wide, wide.ranked[Dark], 1, 0, 1, 4)
	}
	v.noteFacts(found)
	return v
}

// pickRanks picks the candidates of the given ranks. A glance takes the first few.
func (v *View) pickRanks(g Group, ranked []candidate, glanced int, ranks ...int) {
	for i, rank := range ranks {
		if rank < len(ranked) {
			v.pick(g, ranked[rank], i < glanced)
		}
	}
}

func (v *View) pick(g Group, c candidate, glance bool) {
	size := v.scene.Bounds().Size()
	if g == Wide {
		size = v.reduced.size
	}
	inside := func(centre, length int) int { return max(min(centre-Side/2, length-Side), 0) }
	t := Tile{c.plane, image.Pt(inside(c.X, size.X), inside(c.Y, size.Y)), g == Wide}
	at := slices.Index(v.Tiles, t)
	if at < 0 {
		at, v.Tiles = len(v.Tiles), append(v.Tiles, t)
	}
	v.Picks = append(v.Picks, Pick{g, at, glance})
}

func (v *View) noteFacts(found *candidates) {
	img := v.scene.Image
	logarithm := func(n float32) float32 { return float32(octaves(n)) / (4 << fraction) }
	// Training has few pictures over a megapixel, so larger ones count as that.
	cells := float32(img.Width) * float32(img.Height) / (cellSide * cellSide)
	share := min(1, 4096/cells) / float32(len(img.Planes))
	v.Facts = []float32{float32(raster.Bit(isDeep(img))), float32(raster.Bit(len(img.Planes) > 1)), logarithm(min(cells, 4096))}
	for _, counts := range found.peaks {
		for _, n := range counts {
			v.Facts = append(v.Facts, logarithm(float32(n)*share))
		}
	}
	for _, lines := range found.ranked[Rows : Columns+1] {
		for _, rank := range [...]int{0, 3, kept - 1} {
			if v.Facts = append(v.Facts, 0); rank < len(lines) {
				v.Facts[len(v.Facts)-1] = lines[rank].score / 8
			}
		}
	}
}
