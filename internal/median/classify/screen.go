package classify

import (
	"cmp"
	"image"
	"math"
	"slices"

	"sprestore/internal/raster"
	"sprestore/internal/tile"
)

const (
	// A plane is screened in blocks, which have cells. A sample is compared with those that lie reach away.
	blockSide, cellSide, reach = 256, 16, 2
	// shrink is how many times smaller the reduced picture is, in which wide specks show as peaks.
	shrink = 4
	// calm is the least activity of a cell, in grey levels.
	calm = 2
	// kept is how many candidates of each group are ranked.
	kept = 17
	// huge is beyond every sample but the infinite ones.
	huge = math.MaxFloat32
)

// candidate is a place that deserves a tile.
type candidate struct {
	image.Point
	plane int
	score float32
}

// candidates are those of a block, or of a whole picture.
type candidates struct {
	// ranked has the best of each group first.
	ranked [groups][]candidate
	// peaks counts the cells whose bright and dark peaks exceed each of peakScores.
	peaks [2][len(peakScores)]int
}

var peakScores = [...]float32{25, 50, 100}

func (c *candidates) offer(g Group, next candidate) {
	list := c.ranked[g]
	if !(next.score > 0) || len(list) == kept && next.score <= list[kept-1].score {
		return
	}
	at, _ := slices.BinarySearchFunc(list, next, func(a, b candidate) int { return cmp.Or(cmp.Compare(b.score, a.score), -1) })
	c.ranked[g] = slices.Insert(list[:min(len(list), kept-1)], at, next)
}

func (c *candidates) merge(other *candidates) {
	for g, list := range other.ranked {
		for _, next := range list {
			c.offer(Group(g), next)
		}
	}
	for way, counts := range other.peaks {
		for i, n := range counts {
			c.peaks[way][i] += n
		}
	}
}

// columns holds running results for each column of a block.
type columns struct {
	// highest and lowest are the extremes of the sum of a sample's four residuals, and activity adds up those along the axes.
	highest, lowest, activity [blockSide]float32
	// votes add up the residuals across the column, each bounded to ±1, so that a faint long line outvotes a bright short one.
	votes [blockSide]float32
	sums  [blockSide]float32
	// rowVotes is the same for the last row, by lanes.
	rowVotes [lanes]float32
}

const lanes = 16

type kernels struct {
	// residuals adds n samples of a row to c, for a multiple of lanes. The lines begin reach samples early.
	// A residual is a sample's distance from the median of itself and two opposite neighbours.
	residuals func(c *columns, above, row, below []float32, n int, knee float32)
}

var portable = kernels{func(c *columns, above, row, below []float32, n int, knee float32) {
	// These treat NaN as the processors' instructions do.
	lower := func(a, b float32) float32 {
		if a < b {
			return a
		}
		return b
	}
	higher := func(a, b float32) float32 {
		if a > b {
			return a
		}
		return b
	}
	clear(c.rowVotes[:])
	for x := range n {
		v := row[x+reach]
		residual := func(a, b float32) float32 {
			if r := v - lower(higher(v, lower(a, b)), higher(a, b)); raster.Abs(r) < huge {
				return r
			}
			return 0
		}
		across, down := residual(row[x], row[x+2*reach]), residual(above[x+reach], below[x+reach])
		sum := across + down + residual(above[x], below[x+2*reach]) + residual(above[x+2*reach], below[x])
		c.highest[x], c.lowest[x] = higher(sum, c.highest[x]), lower(sum, c.lowest[x])
		c.activity[x] += raster.Abs(across) + raster.Abs(down)
		c.votes[x] += across / (raster.Abs(across) + knee)
		c.rowVotes[x%lanes] += down / (raster.Abs(down) + knee)
		c.sums[x] += v
	}
}}

// screener is one goroutine's memory.
type screener struct {
	columns
	lines [2*reach + 1][blockSide + 2*reach]float32
}

// source is a plane to screen.
type source struct {
	read  raster.Reader
	size  image.Point
	plane int
	unit  float32
	// reduced, if set, receives the means of the plane's squares of shrink samples a side.
	reduced *raster.Grid[float32]
}

// screen ranks the places of some planes of one size at which noise is likeliest to show.
func screen(sources []source) *candidates {
	blocks := tile.Blocks{Width: sources[0].size.X, Height: sources[0].size.Y, Side: blockSide}
	found := make([]candidates, len(sources)*blocks.Len())
	tile.EachWith(len(found), func() *screener { return new(screener) }, func(s *screener, i int) {
		s.screen(&found[i], sources[i/blocks.Len()], blocks.At(i%blocks.Len()).Core)
	})
	for i := range found[1:] {
		found[0].merge(&found[1+i])
	}
	return &found[0]
}

// load reads a row of a block with its rim, mirrored at the picture's edges, and NaN up to a whole group of lanes.
func (s *screener) load(from source, r image.Rectangle, y int) {
	line := s.lines[(y+reach)%len(s.lines)][:]
	left, right := max(r.Min.X-reach, 0), min(r.Max.X+reach, from.size.X)
	from.read(line[left-r.Min.X+reach:right-r.Min.X+reach], left, raster.Mirror(y, from.size.Y))
	for i := range reach {
		for _, x := range [...]int{r.Min.X - 1 - i, r.Max.X + i} {
			line[x-r.Min.X+reach] = line[raster.Mirror(x, from.size.X)-r.Min.X+reach]
		}
	}
	for x := r.Dx(); x%lanes != 0; x++ {
		line[x+2*reach] = float32(math.NaN())
	}
}

func (s *screener) screen(found *candidates, from source, r image.Rectangle) {
	s.columns = columns{}
	for y := r.Min.Y - reach; y < r.Min.Y+reach; y++ {
		s.load(from, r, y)
	}
	k, middle := active(), r.Min.Add(r.Max).Div(2)
	// A line's score is its vote over the deviation that chance would give that.
	line := func(g Group, at image.Point, vote float32, length int) {
		found.offer(g, candidate{at, from.plane, raster.Abs(vote) / float32(math.Sqrt(float64(length)))})
	}
	for y := r.Min.Y; y < r.Max.Y; y++ {
		s.load(from, r, y+reach)
		row := func(dy int) []float32 { return s.lines[(y+dy+reach)%len(s.lines)][:] }
		k.residuals(&s.columns, row(-reach), row(0), row(reach), tile.Count(r.Dx(), lanes)*lanes, 4*calm*from.unit)
		var vote float32
		for _, v := range s.rowVotes {
			vote += v
		}
		line(Rows, image.Pt(middle.X, y), vote, r.Dx())
		if from.reduced != nil && y%shrink == shrink-1 {
			means := from.reduced.Row(y / shrink)[r.Min.X/shrink : r.Max.X/shrink]
			for i := range means {
				sums := s.sums[shrink*i:][:shrink]
				means[i] = (sums[0] + sums[1] + sums[2] + sums[3]) / (shrink * shrink)
			}
			clear(s.sums[:])
		}
		if y%cellSide == cellSide-1 || y == r.Max.Y-1 {
			s.closeCells(found, from, image.Rect(r.Min.X, y/cellSide*cellSide, r.Max.X, y+1))
		}
	}
	for x, vote := range s.votes[:r.Dx()] {
		line(Columns, image.Pt(r.Min.X+x, middle.Y), vote, r.Dy())
	}
}

// closeCells scores a row of cells. A peak counts by how far it exceeds its cell's activity.
func (s *screener) closeCells(found *candidates, from source, r image.Rectangle) {
	for left := 0; left < r.Dx(); left += cellSide {
		var peaks [2]float32
		var activity float32
		right := min(left+cellSide, r.Dx())
		for x := left; x < right; x++ {
			if activity += s.activity[x]; s.highest[x] > peaks[0] {
				peaks[0] = s.highest[x]
			}
			if -s.lowest[x] > peaks[1] {
				peaks[1] = -s.lowest[x]
			}
		}
		activity = activity / from.unit / float32((right-left)*r.Dy())
		centre := image.Pt(r.Min.X+left+cellSide/2, r.Min.Y+cellSide/2)
		found.offer(Busy, candidate{centre, from.plane, activity})
		for way, peak := range peaks {
			score := peak / from.unit / (activity + calm)
			found.offer(Bright+Group(way), candidate{centre, from.plane, score})
			for i, least := range peakScores {
				found.peaks[way][i] += raster.Bit(score > least)
			}
		}
	}
	clear(s.highest[:])
	clear(s.lowest[:])
	clear(s.activity[:])
}
