package sighting

import (
	"encoding/binary"
	"image"
	"math/bits"
	"slices"
	"unsafe"

	"sprestore/internal/median/peak"
	"sprestore/internal/raster"
	"sprestore/internal/tile"
)

const (
	// The surroundings of a sample are eight others, far and near pixels off along the axes. None shares its row or column.
	far, near = 5, 3
	// band rows are screened together, in the same columns.
	band = 16
	// mostPerBand bounds the work on a picture that is full of dots.
	mostPerBand = 256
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
	found := make([][]outlier, tile.Count(height, band))
	part := min(max(budget/height, band), width)
	parts := tile.Count(width, part)
	tile.Rows(height, 8*band, func(_, from, to int) {
		for y := from; y < to; y += band {
			x := min(y/band%parts*part, width-part)
			r := image.Rect(x, y, x+part, min(y+band, to)).Add(image.Pt(far, far))
			switch g := p.(type) {
			case *raster.Grid[uint8]:
				found[y/band] = screenWords(g, r, rise)
			case *raster.Grid[uint16]:
				found[y/band] = screenWords(g, r, rise)
			case *raster.Grid[float32]:
				found[y/band] = screenEach(g, r, rise)
			}
		}
	})
	return slices.Concat(found...)
}

func screenEach(g *raster.Grid[float32], r image.Rectangle, rise float32) (found []outlier) {
	for y := r.Min.Y; y < r.Max.Y && len(found) < mostPerBand; y++ {
		row := g.Row(y)[r.Min.X:r.Max.X]
		before, after := g.Row(y - near)[r.Min.X-far:][:len(row)], g.Row(y + near)[r.Min.X+far:][:len(row)]
		for i, v := range row {
			// The product is large only if v lies beyond both.
			if (v-before[i])*(v-after[i]) > rise*rise {
				found = confirm(found, g, r.Min.X+i, y, rise)
			}
		}
	}
	return found
}

// screenWords compares a word of samples at a time with four of their surroundings. Each sample gives up its
// two lowest bits, to make room for a carry and for the answer.
func screenWords[T uint8 | uint16](g *raster.Grid[T], r image.Rectangle, rise float32) (found []outlier) {
	size := int(unsafe.Sizeof(g.Pix[0]))
	lanes, ones := 8/size, ^uint64(0)/uint64(^T(0))
	answers, kept := ones<<(8*size-1), ones*uint64(^T(0)>>2)
	bias := answers - ones*uint64(min(rise, float32(^T(0)))/4)
	pix := unsafe.Slice((*byte)(unsafe.Pointer(&g.Pix[0])), len(g.Pix)*size)
	for y := r.Min.Y; y < r.Max.Y && len(found) < mostPerBand; y++ {
		// A word may run on into the next row, of which there always is one. Those lanes are dropped below.
		from := func(dx, dy int) []byte { return pix[((y+dy)*g.Width+r.Min.X+dx)*size:] }
		row, a, b, c, d := from(0, 0), from(-far, -near), from(far, near), from(far, -near), from(-far, near)
		for at := 0; at < r.Dx()*size; at += 8 {
			word := func(s []byte) uint64 { return binary.NativeEndian.Uint64(s[at:at+8:at+8]) >> 2 & kept }
			v, a, b, c, d := word(row), word(a), word(b), word(c), word(d)
			up, down := bias+v, bias-v
			for hits := ((up-a)&(up-b)&(up-c)&(up-d) | (down+a)&(down+b)&(down+c)&(down+d)) & answers; hits != 0; hits &= hits - 1 {
				lane := bits.TrailingZeros64(hits) / (8 * size)
				if bigEndian {
					lane = lanes - 1 - lane
				}
				if x := r.Min.X + at/size + lane; x < r.Max.X {
					found = confirm(found, g, x, y, rise)
				}
			}
		}
	}
	return found
}

var bigEndian = binary.NativeEndian.Uint16([]byte{0, 1}) == 1

// confirm appends a sample if it lies beyond nearly all of its surroundings, and falls to them within a pixel on some side.
func confirm[T raster.Sample](found []outlier, g *raster.Grid[T], x, y int, rise float32) []outlier {
	at := func(dx, dy int) float32 { return float32(g.Pix[(y+dy)*g.Width+x+dx]) }
	ground := float32((at(-far, -near) + at(far, near)) / 2)
	height := at(0, 0) - ground
	if raster.Abs(height) < rise+float32(3*raster.Abs(at(-far, -near)-at(far, near))) {
		return found
	}
	var calm int
	var unrest float32
	for _, p := range [...]image.Point{{near, far}, {-near, far}, {-far, near}, {-near, -far}, {near, -far}, {far, -near}} {
		off := raster.Abs(at(p.X, p.Y) - ground)
		calm, unrest = calm+raster.Bit(off < raster.Abs(height)/4), unrest+off
	}
	if calm < 5 {
		return found
	}
	drops, rises := 0, 0
	for _, p := range peak.Around {
		share := (at(p.X, p.Y) - ground) / height
		drops, rises = drops+raster.Bit(share < 0.15), rises+raster.Bit(share > 1.5)
	}
	if drops == 0 || rises > 0 || !raster.Finite(height+unrest) {
		return found
	}
	return append(found, outlier{image.Pt(x, y), height / raster.Abs(height), float32(drops) * raster.Abs(height) / (unrest + rise)})
}
