package levels

import (
	"image"
	"math"
	"math/bits"

	"sprestore/internal/noise"
	"sprestore/internal/raster"
	"sprestore/internal/tile"
)

// areas is the guard for noise so dense that only whole areas of true black or white still show.
// Such an area has no mid-tones where chance would leave several, and more of its level than of the other.
type areas struct {
	at     [2]*raster.Mask // by side
	radius int             // of the window that must be without mid-tones
	clean  float32         // the share of samples that noise spared
	// weights are what one sample at each level adds to the log-odds that the scene is at it too,
	// and needs are the log-odds that settle it, in 256ths.
	weights, needs [2]int
}

// denseNoise is the density above which areas does better than guard.
const denseNoise = 0.66

// widestArea is the radius at which the search for a majority ends.
const widestArea = 32

func newAreas(levels *[2]noise.Level) *areas {
	a := &areas{at: [2]*raster.Mask{levels[noise.Salt].At, levels[noise.Pepper].At}}
	density := min(levels[noise.Salt].Density+levels[noise.Pepper].Density, 0.995)
	a.clean = float32(1 - density)
	// Chance leaves such a window without mid-tones at most once in e^7 times.
	a.radius = int(math.Sqrt(7/-math.Log(density))/2 + 0.5)
	var shares [2]float64 // of the image, that the scene puts at each level
	for side, l := range levels {
		a.weights[side] = int(256 * math.Log(1+(1-density)/max(l.Density, 0.01)))
		shares[side] = max(float64(l.At.Count())/float64(l.At.Width*l.At.Height)-l.Density, 0) + (1-density)/100
	}
	for side := range noise.Side(2) {
		a.needs[side] = int(256 * (6 + math.Log(shares[side.Opposite()]/shares[side])/2))
		// In the densest noise an area is too faint to raise doubts, so only then is it sought without any.
		if doubts, _ := levels[side].Doubts(); len(doubts) == 0 && density < 0.85 {
			a.needs[side] = math.MaxInt
		}
	}
	return a
}

// noise returns the samples at the given sides' levels that lie in no area of that level.
func (a *areas) noise(sides []noise.Side) *raster.Mask {
	salt, pepper := a.at[noise.Salt], a.at[noise.Pepper]
	flagged := raster.NewMask(salt.Width, salt.Height)
	for _, side := range sides {
		flagged.Add(a.at[side])
	}
	blocks := tile.Blocks{Width: salt.Width, Height: salt.Height, Side: 256, Halo: widestArea}
	tile.EachWith(blocks.Len(), func() *totals { return new(totals) }, func(t *totals, i int) {
		b := blocks.At(i)
		if !a.holdsArea(b.Core) {
			return
		}
		t.sum(b.Window, func(dst []tallies, y int) {
			for x := range dst {
				dst[x] = tallies{low: uint32(raster.Bit(pepper.Has(b.Window.Min.X+x, y))), high: uint32(raster.Bit(salt.Has(b.Window.Min.X+x, y)))}
			}
		})
		for y := b.Core.Min.Y; y < b.Core.Max.Y; y++ {
			// Wide windows differ little from one sample to the next, so a few share one.
			var side noise.Side
			var ok bool
			next := 0
			for x := range raster.Columns(flagged.Row(y), b.Core.Min.X, b.Core.Max.X) {
				if x >= next {
					side, ok = a.sceneAt(t, x, y)
					next = x + (a.radius+1)/2
				}
				if ok && a.at[side].Has(x, y) {
					flagged.Clear(x, y)
				}
			}
		}
	})
	return flagged
}

// holdsArea reports whether r has far more windows without mid-tones than chance would leave. It
// looks at every other row, and at the windows that lie within one word of the masks.
func (a *areas) holdsArea(r image.Rectangle) bool {
	salt, pepper, side := a.at[noise.Salt], a.at[noise.Pepper], min(2*a.radius+1, 32)
	found := 0
	for middle := r.Min.Y; middle < r.Max.Y; middle += 2 {
		for i := r.Min.X >> 6; i <= (r.Max.X-1)>>6; i++ {
			bare := ^uint64(0)
			for y := max(0, middle-a.radius); y < min(middle+a.radius+1, salt.Height); y++ {
				bare &= salt.Row(y)[i] | pepper.Row(y)[i]
			}
			for n := 1; n < min(side, salt.Width) && bare != 0; n++ {
				bare &= bare >> 1
			}
			found += bits.OnesCount64(bare)
		}
	}
	return found > r.Dx()*r.Dy()/512+side*side
}

// lead returns the log-odds that the scene is white rather than black in a window.
func (a *areas) lead(t *totals, x, y, radius int) int {
	_, low, high := t.count(t.around(x, y, radius))
	return high*a.weights[noise.Salt] - low*a.weights[noise.Pepper]
}

// sceneAt returns the level of the area around a sample, if there is one.
func (a *areas) sceneAt(t *totals, x, y int) (side noise.Side, ok bool) {
	if n, low, high := t.count(t.around(x, y, a.radius)); low+high < n {
		return 0, false
	}
	// Chance leaves some windows bare, and some with a false majority. A wider one must agree.
	wider := min(2*a.radius+1, widestArea)
	if n, low, high := t.count(t.around(x, y, wider)); float32(n-low-high) > a.clean/2*float32(n) {
		return 0, false
	}
	for r := a.radius; r <= widestArea; r += 1 + r/2 {
		lead := a.lead(t, x, y, r)
		if side = noise.Side(raster.Bit(lead < 0)); max(lead, -lead) > a.needs[side] {
			return side, (a.lead(t, x, y, min(2*r+1, widestArea)) < 0) == (lead < 0)
		}
	}
	return 0, false
}
