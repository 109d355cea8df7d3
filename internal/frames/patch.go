package frames

import (
	"image"
	"math"
	"sync"

	"sprestore/internal/raster"
	"sprestore/internal/tile"
)

// side is that of a patch, which is the number of lanes that kernels work in.
const side = 16

// patch is a square of samples, in rows.
type patch [side * side]float32

// grid lays overlapping patches over a picture.
type grid struct{ columns, rows, step int }

// overhang is how far the outer patches start outside the picture, so that its edge has some weight in them.
const overhang = side / 4

func newGrid(size image.Point, step int) grid {
	count := func(n int) int { return max(tile.Count(n+2*overhang-side, step), 0) + 1 }
	return grid{count(size.X), count(size.Y), step}
}

func (g grid) corner(column, row int) image.Point {
	return image.Pt(column*g.step-overhang, row*g.step-overhang)
}

func (g grid) cornerAt(at int) image.Point { return g.corner(at%g.columns, at/g.columns) }

// above returns the patch of a coarse grid that is nearest to a patch of the level below, or to a point aside from it.
func (g grid) above(corner, aside image.Point) int {
	p := corner.Add(image.Pt(side/2, side/2)).Div(2).Add(aside)
	index := func(v, n int) int { return min(max(v+overhang-side/2+coarseStep/2, 0)/coarseStep, n-1) }
	return index(p.Y, g.rows)*g.columns + index(p.X, g.columns)
}

// nearest returns the patch whose middle is nearest to p.
func (g grid) nearest(p image.Point) int {
	index := func(v, n int) int { return min(max(v+overhang-side/2+g.step/2, 0)/g.step, n-1) }
	return index(p.Y, g.rows)*g.columns + index(p.X, g.columns)
}

// parents returns the four patches of a coarse grid around a patch of the level below.
func (g grid) parents(corner image.Point) (parents [4]int) {
	for i := range parents {
		parents[i] = g.above(corner, image.Pt(i%2*coarseStep-coarseStep/2, i/2*coarseStep-coarseStep/2))
	}
	return parents
}

// eachRow calls work for every row of patches. Rows that overlap never run at once, and always in the same order.
func eachRow[S any](g grid, scratch func() S, work func(s S, row int)) {
	for parity := range 2 {
		tile.EachWith((g.rows+1-parity)/2, scratch, func(s S, i int) { work(s, 2*i+parity) })
	}
}

// touches reports whether the patch at corner holds a flagged sample. A nil mask flags all.
func touches(m *raster.Mask, corner image.Point) bool { return m == nil || m.Any(inside(m, corner)) }

// inside returns the part of the patch at corner that lies in the mask.
func inside(m *raster.Mask, corner image.Point) image.Rectangle {
	return image.Rect(corner.X, corner.Y, corner.X+side, corner.Y+side).Intersect(image.Rect(0, 0, m.Width, m.Height))
}

// window weighs the middle of a patch above its edges. It is a parabola each way.
var window = sync.OnceValue(func() *patch {
	w := new(patch)
	arch := func(i int) float32 { return float32((2*i+1)*(2*side-2*i-1)) / (side * side) }
	for i := range w {
		w[i] = arch(i%side) * arch(i/side)
	}
	return w
})

var ones = sync.OnceValue(func() *patch {
	p := new(patch)
	for i := range p {
		p[i] = 1
	}
	return p
})

// phases is how many steps of motion make a pixel.
const (
	phaseBits = 5
	phases    = 1 << phaseBits
)

// vector is a displacement, in phases.
type vector struct{ x, y int32 }

func whole(p image.Point) vector { return vector{int32(p.X) * phases, int32(p.Y) * phases} }

func (v vector) floor() image.Point { return image.Pt(int(v.x>>phaseBits), int(v.y>>phaseBits)) }
func (v vector) round() image.Point { return vector{v.x + phases/2, v.y + phases/2}.floor() }

// lobes is how far the interpolation reaches.
const lobes = 3

// lanczos has the taps that interpolate at each phase.
var lanczos = sync.OnceValue(func() *[phases][2 * lobes]float32 {
	table := &[phases][2 * lobes]float32{0: {lobes - 1: 1}}
	for phase := 1; phase < phases; phase++ {
		taps, sum := &table[phase], float32(0)
		for i := range taps {
			t := math.Pi * (float64((i-lobes+1)*phases-phase) / phases)
			// Rounding hides the last bits of the sine, which differ among processors.
			taps[i] = float32(math.Round(4096 * lobes * math.Sin(t) * math.Sin(t/lobes) / (t * t)))
			sum += taps[i]
		}
		for i := range taps {
			taps[i] /= sum
		}
	}
	return table
})

// sampler cuts patches out of padded planes. Taps and sums on the stack would escape to the heap, so it holds them.
type sampler struct {
	half         [(side + 2*rowsAtOnce) * side]float32
	across, down [side / 2]float32
	sums         [2]lanes
}

func (m *sampler) dot(a, b *patch) float32 {
	active().dot(&m.sums[0], a, b)
	return m.sums[0].sum()
}

// cut sets dst to the patch at corner, times gain.
func (m *sampler) cut(dst *patch, s *padded, corner image.Point, gain float32) {
	m.across[0] = gain
	active().filter(dst[:], side, s.from(corner), s.stride, 0, side, m.across[:1])
}

// sharp is cut for a patch that has moved by v.
func (m *sampler) sharp(dst *patch, s *padded, corner image.Point, v vector, gain float32) {
	if (v.x|v.y)%phases == 0 {
		m.cut(dst, s, corner.Add(v.floor()), gain)
		return
	}
	table := lanczos()
	for i := range 2 * lobes {
		m.across[i], m.down[i] = table[v.x&(phases-1)][i], table[v.y&(phases-1)][i]*gain
	}
	m.separable(dst, s, corner.Add(v.floor()), 2*lobes)
}

// linear is sharp with no overshoot.
func (m *sampler) linear(dst *patch, s *padded, corner image.Point, v vector) {
	if (v.x|v.y)%phases == 0 {
		m.cut(dst, s, corner.Add(v.floor()), 1)
		return
	}
	x, y := float32(float32(v.x&(phases-1))/phases), float32(float32(v.y&(phases-1))/phases)
	m.across[0], m.across[1], m.down[0], m.down[1] = 1-x, x, 1-y, y
	m.separable(dst, s, corner.Add(v.floor()), 2)
}

func (m *sampler) separable(dst *patch, s *padded, corner image.Point, taps int) {
	k, rows := active(), tile.Count(side+taps-1, rowsAtOnce)*rowsAtOnce
	k.filter(m.half[:], side, s.from(corner.Sub(image.Pt(taps/2-1, taps/2-1))), s.stride, 1, rows, m.across[:taps])
	k.filter(dst[:], side, m.half[:], side, side, side, m.down[:taps])
}
