package sighting

import (
	"image"
	"math/bits"
	"slices"

	"sprestore/internal/raster"
	"sprestore/internal/tile"
)

const (
	// The surroundings of a sample are eight others, far and near pixels off along the axes. None shares its row or column.
	far, near = 5, 3
	// Two of them give the ground, and an outlier must rise further by unevenness times their difference.
	unevenness = 3
	// The others are calm within calmShare of its height.
	calmShare = 0.25
	// A sample beside it has dropped under dropShare of its height, and over topShare is the true outlier.
	dropShare, topShare = 0.15, 1.5
	// band rows are screened together, in the same columns.
	band = 16
	// mostPerBand bounds the work on a picture that is full of dots.
	mostPerBand = 256
	// group samples share a word of a kernel's answer.
	group = 16
)

// outlier is a sample that lies far above or below calm surroundings.
type outlier struct {
	image.Point
	sign float32
	// promise is higher the sharper it is, and the calmer they are.
	promise float32
}

// screen lists the outliers, at least rise high, among about budget samples of a plane. In a larger plane
// it takes a slanting stripe, which meets every row and column.
func screen(p raster.Plane, rise float32, budget int) []outlier {
	width, height := p.Size()
	width, height = width-2*far, height-2*far
	if width <= 0 || height <= 0 {
		return nil
	}
	k, found := active(), make([][]outlier, tile.Count(height, band))
	part := min(max(budget/height, band), width)
	parts := tile.Count(width, part)
	tile.Rows(height, 8*band, func(_, from, to int) {
		words := make([]uint16, tile.Count(part, group))
		for y := from; y < to; y += band {
			x := min(y/band%parts*part, width-part)
			r := image.Rect(x, y, x+part, min(y+band, to)).Add(image.Pt(far, far))
			switch g := p.(type) {
			case *raster.Grid[uint8]:
				found[y/band] = screenBand(g, r, rise, k.sift8, words)
			case *raster.Grid[uint16]:
				found[y/band] = screenBand(g, r, rise, k.sift16, words)
			case *raster.Grid[float32]:
				found[y/band] = screenBand(g, r, rise, k.siftFloats, words)
			}
		}
	})
	return slices.Concat(found...)
}

func screenBand[T raster.Sample](g *raster.Grid[T], r image.Rectangle, rise float32, sift func([]uint16, []T, []T, []T, float32), words []uint16) (found []outlier) {
	for y := r.Min.Y; y < r.Max.Y && len(found) < mostPerBand; y++ {
		// The last group may run on into the next two rows, which there always are. Those lanes are dropped below.
		line := func(dy int) []T { return g.Pix[(y+dy)*g.Width+r.Min.X-far:][:group*len(words)+2*far] }
		sift(words, line(-near), line(0), line(near), rise)
		for i, word := range words {
			for ; word != 0; word &= word - 1 {
				if x := r.Min.X + group*i + bits.TrailingZeros16(word); x < r.Max.X {
					found = confirm(found, g, x, y, rise)
				}
			}
		}
	}
	return found
}

type kernels struct {
	sift8      func(dst []uint16, above, row, below []uint8, rise float32)
	sift16     func(dst []uint16, above, row, below []uint16, rise float32)
	siftFloats func(dst []uint16, above, row, below []float32, rise float32)
}

var portable = kernels{sift[uint8], sift[uint16], sift[float32]}

// sift sets a bit for each sample that lies far enough from its ground, with one of two other samples calm.
// The lines lie near rows apart, and begin far samples early.
func sift[T raster.Sample](dst []uint16, above, row, below []T, rise float32) {
	clear(dst)
	for x := range group * len(dst) {
		a, b := float32(above[x]), float32(below[x+2*far])
		ground := float32((a + b) / 2)
		if height := raster.Abs(float32(row[x+far]) - ground); height >= rise+float32(unevenness*raster.Abs(a-b)) {
			calm := func(v T) int { return raster.Bit(raster.Abs(float32(v)-ground) < calmShare*height) }
			dst[x/group] |= uint16(calm(above[x+2*far])|calm(below[x])) << (x % group)
		}
	}
}

// confirm appends a sample that sift has passed if nearly all of its surroundings are calm, and it falls to them within a pixel on some side.
func confirm[T raster.Sample](found []outlier, g *raster.Grid[T], x, y int, rise float32) []outlier {
	at := func(dx, dy int) float32 { return float32(g.Pix[(y+dy)*g.Width+x+dx]) }
	ground := float32((at(-far, -near) + at(far, near)) / 2)
	height := at(0, 0) - ground
	var calm int
	var unrest float32
	for _, p := range others {
		off := raster.Abs(at(p.X, p.Y) - ground)
		calm, unrest = calm+raster.Bit(off < calmShare*raster.Abs(height)), unrest+off
	}
	if calm < len(others)-1 {
		return found
	}
	drops, tops := 0, 0
	for _, p := range raster.Around {
		share := (at(p.X, p.Y) - ground) / height
		drops, tops = drops+raster.Bit(share < dropShare), tops+raster.Bit(share > topShare)
	}
	if drops == 0 || tops > 0 || !raster.Finite(height+unrest) {
		return found
	}
	return append(found, outlier{image.Pt(x, y), height / raster.Abs(height), float32(drops) * raster.Abs(height) / (unrest + rise)})
}

// others are the surroundings that do not give the ground.
var others = [...]image.Point{{near, far}, {-near, far}, {-far, near}, {-near, -far}, {near, -far}, {far, -near}}
