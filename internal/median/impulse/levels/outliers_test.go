package levels

import (
	"math/rand/v2"
	"testing"
)

// TestGoBothWays takes each way of proving outliers by itself, beside the clean picture that comes nearest to it.
func TestGoBothWays(t *testing.T) {
	type look struct {
		patches int
		// In every struck'th patch something lies far out, and every both'th has so many outliers each way.
		struck, both, each  int
		height, halo, grain float32
		// apart puts the bright outliers on dark patches only, and the dark ones on light patches.
		apart bool
	}
	for name, c := range map[string]struct {
		look
		noise bool
	}{
		"sparse noise":                 {look{192, 4, 4, 1, 0.1, 0, 0, false}, true},
		"clusters of clouds":           {look{192, 4, 4, 4, 0.1, 0, 0, false}, false},
		"too few patches to tell":      {look{20, 1, 4, 1, 0.1, 0, 0, false}, false},
		"clusters nearly everywhere":   {look{192, 3, 3, 4, 0.1, 0, 0, false}, true},
		"tall outliers in a fade":      {look{192, 10, 10, 1, 0.3, 0, 0, false}, true},
		"a dense band":                 {look{192, 40, 40, 3, 0.3, 0, 0, false}, true},
		"a few glints beside shadows":  {look{192, 40, 40, 1, 0.3, 0, 0, false}, false},
		"blotches in every patch":      {look{192, 1, 10, 1, 0.1, 0, 0, false}, true},
		"dense ripple":                 {look{192, 20, 20, 1, 0.1, 0, 0.1, false}, true},
		"dense noise on a bold scene":  {look{192, 1, 1, 3, 0.1, 0, 0, true}, true},
		"the soft dots of a halftone":  {look{192, 1, 1, 3, 0.1, 0.4, 0, true}, false},
		"a few outliers on calm tones": {look{192, 20, 20, 1, 0.1, 0, 0, false}, false},
	} {
		patches := make([]patch, c.patches)
		for i := range patches {
			p := &patches[i]
			p.tone, p.grain, p.struck = 0.5, c.grain, i%c.struck == 0
			if c.apart {
				p.tone = 0.2 + 0.6*float32(i%2)
			}
			for way := range 2 {
				for n := 0; i%c.both == 0 && n < c.each && (!c.apart || way == i%2); n++ {
					p.outliers[way] = append(p.outliers[way], outlier{value: float32(i + n), height: c.height, halo: c.halo})
				}
			}
		}
		if got := goBothWays(patches); got != c.noise {
			t.Errorf("%s: taken for noise: %v", name, got)
		}
	}
}

func TestStrewnTellsNoiseFromDithersAndStars(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	chance := func(int) (n int) {
		for range 256 {
			n += 1 - min(rng.IntN(32), 1)
		}
		return n
	}
	for name, c := range map[string]struct {
		count        func(patch int) int
		ways, values int
		height, halo float32
		strewn, both bool
	}{
		"noise on black and white": {chance, 2, 100, 0.9, 0, true, true},
		"noise on black":           {chance, 1, 100, 0.9, 0, true, false},
		"a dithered picture":       {func(i int) int { return 1 + i/8 }, 2, 100, 0.9, 0, false, false},
		"a dithered flat":          {func(i int) int { return 8 + i%2 }, 2, 100, 0.9, 0, false, false},
		"dots in one half":         {func(i int) int { return i % 2 * chance(i) }, 1, 100, 0.9, 0, false, false},
		"counts":                   {chance, 1, 5, 0.9, 0, false, false},
		"stars":                    {chance, 1, 100, 0.9, 0.3, false, false},
		"grain":                    {chance, 2, 100, 0.3, 0, false, false},
	} {
		patches := make([]patch, mostPatches)
		for i := range patches {
			for range c.count(i) {
				way := &patches[i].outliers[i%c.ways]
				*way = append(*way, outlier{value: float32(rng.IntN(c.values)), height: c.height, halo: c.halo})
			}
		}
		if mean, both := strewn(patches); mean >= crowded != c.strewn || both != c.both {
			t.Errorf("%s: %.1f in a patch, both ways: %v", name, mean, both)
		}
	}
}

func TestScatteredRefusesShapes(t *testing.T) {
	var dots, stroke [Block]uint16
	for y := range Block {
		dots[y], stroke[y] = 1<<(y*y*7%Block), 1<<y
	}
	if scattered(&dots) != Block || scattered(&stroke) != 0 {
		t.Errorf("dots count %d, and a stroke %d", scattered(&dots), scattered(&stroke))
	}
}
