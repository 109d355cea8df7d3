package detail

import (
	"image"
	"math"
	"slices"
	"testing"

	"sprestore/internal/functional"
	"sprestore/internal/raster"
)

// wavyCanvas holds waves with a little noise, of which three samples in ten are unknown and a little wrong.
func wavyCanvas(channels int, grain float32) *canvas {
	const side = 48
	r, windows, c := seeded(channels), make([]*functional.Window, channels), new(canvas)
	for channel := range windows {
		samples, unknown := raster.NewGrid[float32](side, side), raster.NewMask(side, side)
		for i := range samples.Pix {
			samples.Pix[i] = float32(120 + 50*math.Sin(float64(i%side+channel)*0.7+float64(i/side)*0.3) + 2*r.NormFloat64())
			if r.Float32() < 0.3 {
				unknown.Set(i%side, i/side)
				samples.Pix[i] += float32(6 * r.NormFloat64())
			}
		}
		windows[channel] = new(functional.Window)
		functional.NewSource(samples, unknown, functional.Scale{High: 255}).Load(windows[channel], image.Rect(0, 0, side, side))
	}
	c.load(windows, grain)
	for i := range c.pix {
		c.pix[i] += grain * r.Float32()
	}
	return c
}

func newGroup(c *canvas, r *recipe) *group {
	g := new(group)
	g.reset(c, newShape(r, c, 0))
	return g
}

func TestPrecisionAndCovarianceGiveOneEstimate(t *testing.T) {
	for _, channels := range []int{1, 3} {
		for _, grain := range []float32{0, 3} {
			c := wavyCanvas(channels, grain)
			var blends [2]blend
			for i := range blends {
				g := newGroup(c, recipeFor(channels, 0.3, 0.3))
				g.sparse, blends[i] = i == 0, blend{make([]float32, len(c.pix)), make([]float32, len(c.pix))}
				g.restore(c.at(0, 20, 20), &blends[i])
			}
			a, b, largest := blends[0], blends[1], 0.0
			for _, at := range c.free(channels-1, c.bounds()) {
				if a.weight[at] == 0 && b.weight[at] == 0 {
					continue
				}
				estimate := b.total[at] / b.weight[at]
				largest = max(largest, math.Abs(float64(estimate-c.pix[at])))
				if apart := a.total[at]/a.weight[at] - estimate; !(math.Abs(float64(apart)) < 0.02 && math.Abs(float64(a.weight[at]/b.weight[at]-1)) < 0.01) {
					t.Fatalf("%d channels, grain %v: %v apart, with weights %v and %v", channels, grain, apart, a.weight[at], b.weight[at])
				}
			}
			if largest < 3 {
				t.Errorf("%d channels, grain %v: no sample moved more than %v", channels, grain, largest)
			}
		}
	}
}

func TestListsNameAPatchsSamples(t *testing.T) {
	c := wavyCanvas(3, 0)
	for _, side := range []int{3, 8, 9, 12} {
		g := newGroup(c, &recipe{long: side, short: side - 1, members: lanes})
		for at := c.at(0, 5, 7); at < c.at(0, 14, 7); at++ {
			var want [2][]uint16
			for j, offset := range g.samples {
				flag := c.unknown.run(at+int(offset), 1)
				want[flag] = append(want[flag], uint16(j))
			}
			if !slices.Equal(g.list(0, at, false), want[0]) || !slices.Equal(g.list(1, at, true), want[1]) || int(slices.Max(g.picks)) >= g.size {
				t.Fatalf("side %d: the lists are %v, want %v", side, g.picks, want)
			}
		}
	}
}

func TestPatchesTurnAndEarlyGroupsAreLight(t *testing.T) {
	c, r := wavyCanvas(1, 0), recipeFor(1, 0.5, 0.5)
	for pass := range r.passes {
		sh := newShape(r, c, pass)
		if (sh.width > sh.height) != (pass%2 == 0) || (sh.members == lanes) != (pass < r.light) {
			t.Errorf("pass %d has %d patches of %dx%d", pass, sh.members, sh.width, sh.height)
		}
	}
}

func TestOnlyPatchesThatHaveMovedGatherGroups(t *testing.T) {
	c := wavyCanvas(1, 0)
	for _, at := range c.free(0, image.Rect(0, 0, 24, 48)) {
		c.pix[at] += 2
	}
	g, settled := newGroup(c, recipeFor(1, 0.3, 0.3)), settledChange(c, make([]float32, len(c.pix)))
	if !g.worthwhile(c.at(0, 5, 5), settled) || g.worthwhile(c.at(0, 30, 5), settled) {
		t.Errorf("with a limit of %v, the half that moved and the other are not told apart", settled)
	}
}
