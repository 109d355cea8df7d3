package frames

import (
	"image"
	"math"
	"math/rand/v2"
	"reflect"
	"testing"

	"sprestore/internal/functional"
	"sprestore/internal/raster"
	"sprestore/internal/simd"
)

// waves is a frame of a texture that can be moved by any fraction. A share of its samples is unknown.
func waves(size image.Point, seed uint64, dx, dy, gain, density float64) *Frame {
	img, unknown := raster.New(size.X, size.Y, 1, raster.Float, 0), raster.NewMask(size.X, size.Y)
	random, pix := rand.New(rand.NewPCG(seed, 1)), img.Planes[0].(*raster.Grid[float32]).Pix
	for range 40 {
		pitch, angle, phase := 0.04*math.Pow(30, random.Float64()), 7*random.Float64(), 7*random.Float64()
		u, v := pitch*math.Cos(angle), pitch*math.Sin(angle)
		for i := range pix {
			pix[i] += float32(gain * (3 + 3/math.Sqrt(pitch)*math.Sin(u*(float64(i%size.X)-dx)+v*(float64(i/size.X)-dy)+phase)))
		}
	}
	random = rand.New(rand.NewPCG(math.Float64bits(dx), 2))
	for i := range pix {
		if random.Float64() < density {
			unknown.Set(i%size.X, i/size.X)
		}
	}
	return New(img, []*raster.Mask{unknown}, functional.Scale{Low: 0, High: 255})
}

func TestAlignFindsMotionAndBrightness(t *testing.T) {
	size := image.Pt(160, 128)
	for _, c := range []struct{ dx, dy, gain float64 }{{0, 0, 1}, {0.4, -0.3, 1}, {-5.25, 2.5, 0.6}, {17.7, -11.2, 1.5}} {
		a := Align(waves(size, 1, 0, 0, 1, 0), []Neighbour{{waves(size, 1, c.dx, c.dy, c.gain, 0), 1}}, nil)
		l, misses := a.links[0], []float32(nil)
		for _, m := range l.moves {
			misses = append(misses, float32(math.Hypot(float64(m.x)/phases-c.dx, float64(m.y)/phases-c.dy)))
		}
		if miss := median(misses); miss > 0.15 || math.Abs(float64(l.gain)*c.gain-1) > 0.05 || !l.related {
			t.Errorf("%+v: off by %.2f pixels, with %+v", c, miss, l.likeness)
		}
	}
}

func TestAnotherSceneIsNotTrusted(t *testing.T) {
	size := image.Pt(160, 128)
	a := Align(waves(size, 1, 0, 0, 1, 0), []Neighbour{{waves(size, 2, 0, 0, 1, 0), -1}, {waves(size, 1, 2, 0, 1, 0), 1}}, nil)
	if got := a.Trusted(); !reflect.DeepEqual(got, []int{1}) {
		t.Errorf("the trusted neighbours are %v", got)
	}
}

func TestKernelsGiveTheirTwinsBits(t *testing.T) {
	defer func(was simd.Level) { simd.Active = was }(simd.Active)
	run := func(level simd.Level) []*raster.Grid[float32] {
		simd.Active = level
		size := image.Pt(51, 21)
		a := Align(waves(size, 1, 0, 0, 1, 0.4), []Neighbour{{waves(size, 1, 1.3, 0.6, 0.9, 0.4), 1}, {waves(size, 1, -1, 0, 1, 0.4), -1}}, nil)
		target, weight := a.Predict(0, nil)
		return []*raster.Grid[float32]{target, weight, a.View(0, 0, nil)}
	}
	want := run(simd.Portable)
	for _, level := range simd.Available()[1:] {
		if !reflect.DeepEqual(run(level), want) {
			t.Errorf("%v differs from its twin", level)
		}
	}
}

func TestCoarseLikenessIsEnoughToBeRelated(t *testing.T) {
	size := image.Pt(160, 128)
	grain := func(_ int, v float32, random *rand.Rand) float32 { return v + float32(30*random.NormFloat64()) }
	if a := Align(altered(waves(size, 1, 0, 0, 1, 0), 1, grain), []Neighbour{{altered(waves(size, 1, 2, 0, 1, 0), 2, grain), 1}}, nil); a.Related() == nil {
		t.Error("under heavy grain the neighbour is not related")
	}
}

func TestAFaintBackgroundThatIsSharedRelatesNothing(t *testing.T) {
	a := still(image.Pt(160, 128))
	for at := range a.links[0].moves {
		a.links[0].moves[at].found = a.grid.cornerAt(at).X < 70
	}
	a.own, a.links[0].related = altered(a.own, 1, func(x int, v float32, _ *rand.Rand) float32 { return v / float32(1+20*raster.Bit(x < 100)) }), false
	if a.compare(0); a.Related() != nil {
		t.Error("the neighbour is related")
	}
}

func TestOnlyARelatedNeighbourIsTrusted(t *testing.T) {
	a := Alignment{links: []link{{likeness: likeness{usual: 5}}, {likeness: likeness{usual: 5, related: true}}}}
	if got := a.Trusted(); !reflect.DeepEqual(got, []int{1}) {
		t.Errorf("the trusted neighbours are %v", got)
	}
}

// altered returns a frame with its samples changed.
func altered(f *Frame, seed uint64, change func(x int, v float32, random *rand.Rand) float32) *Frame {
	img, random := raster.New(f.size().X, f.size().Y, 1, raster.Float, 0), rand.New(rand.NewPCG(seed, 3))
	for y := range img.Height {
		for x, v := range f.planes[0].values.row(y) {
			img.Planes[0].(*raster.Grid[float32]).Row(y)[x] = change(x, v, random)
		}
	}
	return New(img, f.unknown, f.scale)
}

// still aligns a frame with its copy.
func still(size image.Point) *Alignment {
	f := waves(size, 1, 0, 0, 1, 0)
	return Align(f, []Neighbour{{f, 1}}, nil)
}

func TestMotionIsBorrowedFromThePatchesBeside(t *testing.T) {
	size, motion := image.Pt(96, 96), image.Pt(17, -11)
	other := waves(size, 1, 17, -11, 1, 0)
	for _, beside := range []image.Point{{-1, 0}, {0, -1}, {0, 1}} {
		a, s := still(size), newSearcher()
		a.links[0].moves[(5+beside.Y)*a.grid.columns+5+beside.X].vector = whole(motion)
		s.load(&a.own.pyramid[0], a.grid.corner(5, 5))
		s.begin(&other.pyramid[0].values, 1)
		if s.borrow(a, 0, 5, 5); s.best != motion {
			t.Errorf("from %v: the best is %v", beside, s.best)
		}
	}
}

func TestHolesAndHeavyNoiseDrawThePatchesCloser(t *testing.T) {
	holed := raster.NewMask(200, 200)
	for i := range 6 * 6 {
		holed.Set(50+i%6, 50+i/6)
	}
	scattered := func(density float64) *raster.Mask { return waves(image.Pt(99, 99), 1, 0, 0, 1, density).unknown[0] }
	for m, want := range map[*raster.Mask]int{holed: closeStep, scattered(0.7): closeStep, scattered(0.3): middleStep, scattered(0.01): wideStep} {
		if got := stepFor([]*raster.Mask{m, scattered(0)}); got != want {
			t.Errorf("at a density of %.3f the step is %d, want %d", m.Density(), got, want)
		}
	}
}

func TestAStrangerMustPredictFarBetter(t *testing.T) {
	size := image.Pt(64, 64)
	a := Align(waves(size, 1, 0, 0, 1, 0.3), []Neighbour{{waves(size, 1, 1, 0, 1, 0.3), 1}}, nil)
	_, related := a.Predict(0, nil)
	a.links[0].related = false
	if _, stranger := a.Predict(0, nil); stranger.Row(32)[32] >= related.Row(32)[32] {
		t.Errorf("it weighs %g, and %g if it is related", stranger.Row(32)[32], related.Row(32)[32])
	}
}

func TestAPatchThatMayBeStillIsAlsoTriedInPlace(t *testing.T) {
	for _, isStill := range []bool{false, true} {
		a := still(image.Pt(64, 64))
		for i := range 16 * 64 {
			a.own.unknown[0].Set(i%64, i/64) // the noise is heavy
		}
		for at := range a.links[0].moves {
			a.links[0].moves[at] = move{vector: whole(image.Pt(2, 0)), still: isStill}
		}
		target, _ := a.Predict(0, nil)
		if miss := raster.Abs(target.Row(32)[32] - a.own.planes[0].values.row(32)[32]); (miss < 0.05) != isStill {
			t.Errorf("still %v: it misses by %g", isStill, miss)
		}
	}
}

func TestAHoleTakesNothingFromALostPatch(t *testing.T) {
	for m, want := range map[move]bool{{cost: 99}: false, {cost: 99, found: true}: true, {cost: 1}: true, {cost: 1, shift: 50}: false} {
		a := still(image.Pt(32, 32))
		for at := range a.links[0].moves {
			a.links[0].moves[at] = m
		}
		if _, supports := a.warp(a.links, 0, nil, true); (supports.Row(9)[9] > 0) != want {
			t.Errorf("%+v: the support is %g", m, supports.Row(9)[9])
		}
	}
}

func TestALostOrLonelyPatchTakesTheBestMotionBesideIt(t *testing.T) {
	best, odd := move{vector: vector{7, 0}, cost: 3, found: true}, whole(image.Pt(20, 0))
	for m, want := range map[move]vector{{cost: 99}: best.vector, {vector: odd, found: true}: best.vector, {vector: vector{1, 1}, found: true}: {1, 1}} {
		// In the first row a patch has few to keep it company.
		a, at := still(image.Pt(70, 24)), 4
		moves := a.links[0].moves
		clear(moves)
		moves[at], moves[at+1] = m, best
		if got := a.Steadied().links[0].moves[at].vector; got != want {
			t.Errorf("%+v becomes %v, want %v", m, got, want)
		}
	}
	if plane := newPadded(image.Pt(32, 32)); (move{vector: odd}).within(&plane, image.Pt(20, 0)).vector != (vector{}) {
		t.Error("a patch is moved out of the picture")
	}
}
