package restore

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"sprestore/internal/median"
	"sprestore/internal/raster"
)

// changedShare returns the share of the samples that differ between two footages which a mode restores, alone and with neighbours.
func changedShare(t *testing.T, clean, marked footage, frame int, mode median.Mode) (alone, together float64) {
	t.Helper()
	opt, was, noisy := Defaults(), bytesOf(clean.grey()[frame]), marked.grey()
	opt.Detect.Modes = median.Modes{mode}
	share := func(out *raster.Image) float64 {
		changed, all := 0, 0
		for i, v := range bytesOf(noisy[frame]) {
			if math.Abs(float64(v)-float64(was[i])) > 40 {
				changed, all = changed+raster.Bit(bytesOf(out)[i] != v), all+1
			}
		}
		return float64(changed) / float64(all)
	}
	one, _ := restored(t, noisy[frame], opt)
	all, _ := among(t, noisy.frames(opt), frame)
	return share(one), share(all)
}

func TestWhatShowsInOneFrameIsAHitWithinTheModesScope(t *testing.T) {
	pan := panned(t, "camera", 1.3, -0.6)
	for _, c := range []struct {
		mode  median.Mode
		value float64
		hit   bool
	}{
		{median.Hot, 245, true}, {median.Cosmic, 245, true}, {median.Specks, 245, true}, {median.Specks, 5, true}, {median.Dead, 5, true},
		{median.SaltPepper, 255, true}, {median.Pepper, 0, true},
		{median.SaltPepper, 245, false}, {median.Pepper, 255, false}, {median.Dead, 245, false}, {median.Lines, 245, false}, {median.None, 255, false},
	} {
		for _, frame := range []int{0, middle} {
			blotched := pan.with(c.value, func(t int, x, y float64) bool { return t == frame && math.Hypot(x-70, y-50) < 15 })
			if _, got := changedShare(t, pan, blotched, frame, c.mode); c.hit && got < 0.95 || !c.hit && got > 0.05 {
				t.Errorf("%s restores %.2f of a blotch of %v in frame %d", c.mode, got, c.value, frame)
			}
		}
	}
}

func TestWhatMovesIsScene(t *testing.T) {
	pan := panned(t, "camera", 1, 0)
	for _, radius := range []float64{0.5, 1.5, 6} {
		for _, mode := range []median.Mode{median.SaltPepper, median.Hot, median.Cosmic} {
			glinting := pan.with(255, func(t int, x, y float64) bool {
				return math.Hypot(x-20-15*float64(t), y-85) < radius || math.Hypot(x-15, y-40-8*float64(t)) < radius
			})
			if alone, together := changedShare(t, pan, glinting, middle, mode); together > 0 {
				t.Errorf("%s changes %.2f of glints of radius %v, and %.2f alone", mode, together, radius, alone)
			}
		}
	}
}

func TestWhatStaysWhileTheSceneMovesIsABadPixelIfItIsSmall(t *testing.T) {
	pan := panned(t, "camera", 3, -2)
	stuck := pan.with(170, func(_ int, x, y float64) bool { return int(x)%13 == 6 && int(y)%11 == 5 && pan(0, middle, x, y) < 170 })
	if alone, together := changedShare(t, pan, stuck, middle, median.Hot); together < 0.9 || together <= alone {
		t.Errorf("restores %.2f of the stuck pixels, and %.2f alone", together, alone)
	}
	logo := pan.with(255, func(_ int, x, y float64) bool { return x > 40 && x < 60 && y > 60 && y < 72 })
	if _, together := changedShare(t, pan, logo, middle, median.Hot); together > 0 {
		t.Errorf("changes %.2f of a logo", together)
	}
}

func TestACleanClipIsUnchanged(t *testing.T) {
	pan := panned(t, "camera", 2.4, 1.3)
	clipped := footage(func(c, t int, x, y float64) float64 { return 2*pan(c, t, x, y) - 80 }).grey()
	for frame, was := range clipped {
		if out, result := among(t, clipped.frames(Defaults()), frame); !slices.Equal(bytesOf(out), bytesOf(was)) {
			t.Errorf("frame %d has %d samples restored", frame, result.Report.Noisy)
		}
	}
}

func TestPagesOfPrintAreNotHits(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	inked := make([]bool, 1000)
	for i := range inked {
		inked[i] = random.Float64() < 0.3
	}
	paper := footage(func(_, _ int, _, _ float64) float64 { return 230 })
	book := paper.with(30, func(t int, x, y float64) bool {
		return int(x)%14 < 9 && int(y)%12 < 7 && inked[t*100+int(y)/12*8+int(x)/14]
	})
	if alone, together := changedShare(t, paper, book, middle, median.Dead); together > alone {
		t.Errorf("changes %.2f of the print, and %.2f alone", together, alone)
	}
}

func TestNeighboursFindImpulsesOfAnyValue(t *testing.T) {
	for _, c := range []struct {
		name         string
		dx, least    float64
		step, planes int
		model        Model
	}{{"a pan", 1.3, 3, 1, 1, Edge}, {"a still scene", 0, 6, 1, 1, Edge}, {"colour", 1.3, 2, 1, 3, Edge}, {"detail", 1.3, 1.5, 1, 1, Detail}, {"the same in every frame", 0, -0.1, 0, 1, Edge}} {
		pan, opt := panned(t, "astronaut", c.dx, 0), Defaults()
		opt.Model, opt.Detect.Modes = c.model, median.Modes{median.Random}
		struck := footage(func(channel, t int, x, y float64) float64 {
			random := rand.New(rand.NewPCG(uint64(t*c.step), uint64(y*clipWidth+x)))
			if hit, values := random.Float64() < 0.25, [...]int{random.IntN(256), random.IntN(256), random.IntN(256)}; hit {
				return float64(values[channel])
			}
			return pan(channel, t, x, y)
		})
		if got := gain(t, pan.shoot(clipWidth, clipHeight, c.planes), struck.shoot(clipWidth, clipHeight, c.planes), opt); got < c.least {
			t.Errorf("%s gains %.2f dB, want %v", c.name, got, c.least)
		}
	}
}

func TestTheReportNamesWhatTheNeighboursLeftToRestore(t *testing.T) {
	pan := panned(t, "camera", 1, 0)
	calm := footage(func(c, t int, x, y float64) float64 { return 60 + pan(c, t, x, y)/4 })
	blotch := func(value float64) footage {
		return calm.with(value, func(t int, x, y float64) bool { return t == middle && math.Hypot(x-70, y-50) < 15 })
	}
	glint := calm.with(255, func(t int, x, y float64) bool { return math.Hypot(x-20-15*float64(t), y-85) < 0.5 })
	for _, c := range []struct {
		clip  footage
		mode  median.Mode
		found []median.Mode
	}{
		{blotch(245), median.Hot, []median.Mode{median.Hot}},
		{glint, median.Hot, nil},
		{blotch(245), median.Salt, nil},
		{blotch(5), median.Pepper, nil},
	} {
		opt := Defaults()
		opt.Detect.Modes = median.Modes{c.mode}
		if _, result := among(t, c.clip.grey().frames(opt), middle); !slices.Equal(result.Report.Found, c.found) {
			t.Errorf("%s found %v, want %v", c.mode, result.Report.Found, c.found)
		}
	}
}

// middleOf returns the middle frame among its neighbours.
func middleOf(c clip, opt Options) *sequence {
	frames := c.frames(opt)
	return newSequence(frames[middle], []*Frame{frames[middle-1], frames[middle-2]}, frames[middle+1:])
}

func TestSizeAndThresholdReachOnlyTheModesThatUseThem(t *testing.T) {
	s := sequence{own: &draft{detection: new(detection)}}
	s.opt.Detect.Size, s.opt.Detect.Threshold = 20, 30
	if hot, salt := s.scope(median.Hot, nil), s.scope(median.Salt, nil); hot.Size != 20 || hot.Threshold != 30 || salt.Size != 1 || salt.Threshold != 0 {
		t.Errorf("hot has %+v, and salt %+v", hot, salt)
	}
}

func TestTheNeighboursOverruleNoThresholdAndNoOtherMode(t *testing.T) {
	still := panned(t, "camera", 0, 0)
	// Fine detail that one frame takes for faults, among impulses that pass.
	dotted := still.with(245, func(t int, x, y float64) bool { return x == 60 && y == 80 || (int(x*x+7*y)+11*t)%37 == 0 && y < 70 })
	for _, c := range []struct {
		mode      median.Mode
		threshold float64
		flagged   bool
	}{{median.Random, 0, false}, {median.Random, 4, true}, {median.Hot, 0, true}} {
		opt := Defaults()
		opt.Detect.Modes, opt.Detect.Threshold = median.Modes{c.mode}, c.threshold
		if got := middleOf(dotted.grey(), opt).revise().Masks[0].Has(60, 80); got != c.flagged {
			t.Errorf("%+v: flagged %v", c, got)
		}
	}
	opt := Defaults()
	opt.Detect.Modes = median.Modes{median.Random, median.Hot}
	if !middleOf(dotted.grey(), opt).revise().Masks[0].Has(60, 80) {
		t.Error("beside impulses of any value, a hot pixel that stays is unflagged")
	}
}

func TestNoDataIsNoHit(t *testing.T) {
	opt := Defaults()
	opt.Detect.Modes, opt.NoData = median.Modes{median.Dead}, new(0.0)
	holed := panned(t, "camera", 1, 0).with(0, func(t int, x, y float64) bool { return t == middle && math.Hypot(x-70, y-50) < 15 })
	if middleOf(holed.grey(), opt).revise().Masks[0].Has(70, 50) {
		t.Error("it is flagged")
	}
}

func TestAHitIsFilledFromTheNeighbours(t *testing.T) {
	pan, opt := panned(t, "camera", 1.3, -0.6), Defaults()
	opt.Detect.Modes = median.Modes{median.Hot, median.Pepper}
	blotched := pan.with(250, func(t int, x, y float64) bool { return t == middle && math.Hypot(x-70, y-50) < 15 }).grey()
	out, result := among(t, blotched.frames(opt), middle)
	if got := decibels(t, pan.grey()[middle], out); got < 38 || !slices.Equal(result.Report.Found, []median.Mode{median.Hot}) {
		t.Errorf("%.1f dB, with %v found", got, result.Report.Found)
	}
}

func TestAFloatImageHasNoEndsToItsRange(t *testing.T) {
	d, err := detect(raster.New(9, 9, 1, raster.Float, 0), Defaults())
	if err != nil || d.levelSamples(0).Count() > 0 {
		t.Errorf("zeros are taken for pepper, or %v", err)
	}
}
