package noise

import (
	"math"
	"math/rand/v2"

	"sprestore/internal/raster"
)

// painter draws faults that cover several pixels, in all channels alike.
type painter struct {
	img *raster.Image
	rng *rand.Rand
	// dark and light are the values that faults tend to.
	dark, light float64
	twoValued   bool
	struck      int
}

// addFaults draws faults until they cover the given share of the image, overlaps counted twice.
func addFaults(img *raster.Image, a adder, span float64) {
	p := painter{img: img, rng: rand.New(source(a.Seed, 1<<63)), dark: a.low, light: a.low + span}
	low, high := finiteRange(img)
	if p.twoValued = isTwoValued(img, float32(low), float32(high)); img.Kind != raster.Unsigned && !p.twoValued {
		// These types have no white, so faults go well past the scene's brightest.
		if p.dark, p.light = low, high+span; a.whole {
			p.light = min(p.light, a.high)
		}
	}
	draw := map[Kind]func(x, y int){Hot: p.hot, Dead: p.dead, Cosmic: p.ray, Dust: p.speck, Lines: p.line}[a.Kind]
	for float64(p.struck) < a.Density*float64(img.Width*img.Height) {
		draw(p.rng.IntN(img.Width), p.rng.IntN(img.Height))
	}
}

func isTwoValued(img *raster.Image, low, high float32) bool {
	row := make([]float32, img.Width)
	for _, p := range img.Planes {
		for y := range img.Height {
			p.Floats(row, 0, y)
			for _, v := range row {
				if v > low && v < high {
					return false
				}
			}
		}
	}
	return true
}

func (p *painter) between(low, high float64) float64 {
	return low + float64((high-low)*p.rng.Float64())
}

// blend moves a pixel by a share of the way to a value.
func (p *painter) blend(x, y int, value, share float64) {
	if x < 0 || y < 0 || x >= p.img.Width || y >= p.img.Height {
		return
	}
	if p.struck++; p.twoValued {
		share = math.Round(share)
	}
	var v [1]float32
	for _, plane := range p.img.Planes {
		if plane.Floats(v[:], x, y); raster.Finite(v[0]) {
			store(plane, x, y, float64(v[0])+float64(share*(value-float64(v[0]))))
		}
	}
}

func store(p raster.Plane, x, y int, v float64) {
	switch g := p.(type) {
	case *raster.Grid[uint8]:
		g.Row(y)[x] = uint8(math.Round(v))
	case *raster.Grid[uint16]:
		g.Row(y)[x] = uint16(math.Round(v))
	case *raster.Grid[float32]:
		g.Row(y)[x] = float32(v)
	}
}

func (p *painter) hot(x, y int)  { p.cluster(x, y, p.light) }
func (p *painter) dead(x, y int) { p.cluster(x, y, p.dark) }

// cluster is one pixel, or now and then a few that touch.
func (p *painter) cluster(x, y int, value float64) {
	for i := 0; i == 0 || i < 4 && p.rng.IntN(4) == 0; i++ {
		p.blend(x+i%2, y+i/2, value, p.between(0.5, 0.95))
	}
}

// heading returns a step of one pixel along its longer axis, in any direction.
func (p *painter) heading() (dx, dy float64) {
	if dx, dy = float64(2*p.rng.IntN(2)-1), p.between(-1, 1); p.rng.IntN(2) == 0 {
		return dy, dx
	}
	return dx, dy
}

// ray is a hit, or a straight track of uneven brightness.
func (p *painter) ray(x, y int) {
	dx, dy := p.heading()
	for i := range 1 + p.rng.IntN(2)*p.rng.IntN(14) {
		p.blend(x+int(math.Round(float64(i)*dx)), y+int(math.Round(float64(i)*dy)), p.light, p.between(0.5, 0.95))
	}
}

// speck is a grain of dust or a short fibre, light or dark. On a black-and-white page it is small.
func (p *painter) speck(x, y int) {
	value, opacity, size := [...]float64{p.dark, p.light}[p.rng.IntN(2)], p.between(0.7, 0.95), p.rng.Float64()
	switch {
	case p.twoValued:
		p.cluster(x, y, value)
	case p.rng.IntN(8) == 0:
		dx, dy := p.heading()
		for i := range 4 + p.rng.IntN(8) {
			p.blend(x+int(math.Round(float64(i)*dx)), y+int(math.Round(float64(i)*dy)), value, opacity)
		}
	default:
		radius, cx, cy := 1.1+float64(1.8*size*size), p.between(-0.4, 0.4), p.between(-0.4, 0.4)
		for i := range 7 * 7 {
			dx, dy := float64(i%7-3)-cx, float64(i/7-3)-cy
			if cover := min(radius-math.Sqrt(float64(dx*dx)+float64(dy*dy)), 1); cover > 0 {
				p.blend(x+i%7-3, y+i/7-3, value, cover*opacity)
			}
		}
	}
}

// line is a dropout along a row, or now and then a whole row or column that is stuck.
func (p *painter) line(x, y int) {
	off, length, dx, dy := p.between(0.02, 0.1)*(p.light-p.dark), 8+p.rng.IntN(42), 1, 0
	if p.twoValued {
		off = 0
	}
	value := [...]float64{p.dark + float64(off), p.light - float64(off)}[p.rng.IntN(2)]
	switch p.rng.IntN(16) {
	case 0:
		x, length = 0, p.img.Width
	case 1:
		y, length, dx, dy = 0, p.img.Height, 0, 1
	}
	for i := range length {
		p.blend(x+i*dx, y+i*dy, value, 1)
	}
}
