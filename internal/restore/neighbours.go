package restore

import (
	"cmp"
	"image"
	"maps"
	"slices"

	"sprestore/internal/frames"
	"sprestore/internal/median"
	"sprestore/internal/median/temporal"
	"sprestore/internal/raster"
	"sprestore/internal/scene"
	"sprestore/internal/stats"
)

// scopes says what each mode may take for noise on the neighbours' word. The modes for fixed levels keep to those.
var scopes = map[median.Mode]temporal.Scope{
	median.SaltPepper: {Up: true, Down: true, Size: 1},
	median.Salt:       {Up: true, Size: 1},
	median.Pepper:     {Down: true, Size: 1},
	median.Random:     {Up: true, Down: true, Size: 1},
	median.Hot:        {Up: true, Size: 3},
	median.Dead:       {Down: true, Size: 3},
	median.Cosmic:     {Up: true},
	median.Specks:     {Up: true, Down: true, Size: 8},
	median.Lines:      {Up: true, Down: true, Size: 2, Thin: true},
}

func atLevels(m median.Mode) bool {
	return m == median.SaltPepper || m == median.Salt || m == median.Pepper
}

// revise is phase one again, with the neighbours. It returns the detection of the frame's draft if that stands.
func (s *sequence) revise() *detection {
	first := s.own.detection
	d := *first
	d.Masks, d.Found = make([]*raster.Mask, len(first.Masks)), slices.Clone(first.Found)
	for i, m := range first.Masks {
		d.Masks[i] = m.Clone()
	}
	// With a threshold, the user has said what an impulse is.
	if slices.Contains(d.Found, median.Random) && s.opt.Detect.Threshold == 0 {
		s.reviseImpulses(&d)
	}
	if modes := slices.DeleteFunc(slices.Sorted(maps.Keys(scopes)), func(m median.Mode) bool { return !d.Ran.Has(m) }); len(modes) > 0 {
		s.spareMoving(&d)
		s.addHits(&d, modes)
		s.spareConfirmed(&d)
	}
	if slices.EqualFunc(d.Masks, first.Masks, func(a, b *raster.Mask) bool { return slices.Equal(a.Bits, b.Bits) }) {
		return first
	}
	if raster.Count(d.Masks) == 0 {
		d.Found, d.Levels = nil, nil
	}
	d.Locked = d.Masks // one frame alone cannot overrule them all
	return &d
}

// planes returns one plane of the frame and of its neighbours.
func (s *sequence) planes(i int) (own temporal.Frame, others []temporal.Frame) {
	plane := func(d *draft, lag int) temporal.Frame {
		return temporal.Frame{Lag: lag, Original: d.Image.Planes[i], Restored: d.restored.Planes[i], Flagged: d.Masks[i]}
	}
	for j, other := range s.others {
		others = append(others, plane(other, s.lags[j]))
	}
	return plane(s.own, 0), others
}

// settle undoes a revision where it has no say: what is outside the scene stays as it was, and so does what the user named.
func (s *sequence) settle(revised *raster.Mask, plane int) {
	for _, masks := range [][]*raster.Mask{s.own.Outside, s.own.Given} {
		if masks != nil && masks[plane] != nil {
			flagged := masks[plane].Clone()
			flagged.Intersect(s.own.Masks[plane])
			revised.Remove(masks[plane])
			revised.Add(flagged)
		}
	}
}

// reviseImpulses tests each sample against what the neighbours predict, and again once that is free of the impulses found.
func (s *sequence) reviseImpulses(d *detection) {
	s.align(nil)
	unit := s.own.scale.Unit()
	test := func(a *frames.Alignment) {
		masks := slices.Clone(d.Masks)
		for i, mask := range d.Masks {
			if mask.Count() == 0 {
				continue
			}
			own, others := s.planes(i)
			values, trust := a.Predict(i, nil)
			masks[i] = temporal.Impulses(own.Original, mask, temporal.Prediction{Values: values, Trust: trust}, unit)
			masks[i].Remove(temporal.Lasting(own, others, masks[i], unit))
			if s.settle(masks[i], i); d.Locked != nil {
				masks[i].Add(d.Locked[i])
			}
		}
		d.Masks = masks
	}
	test(s.alignment)
	test(s.alignment.From(newDraft(new(*d), draftOptions(s.opt, Edge)).frame()))
}

// spareMoving unflags the spots that move through the neighbours.
func (s *sequence) spareMoving(d *detection) {
	for i, mask := range d.Masks {
		own, others := s.planes(i)
		mask.Remove(temporal.Moving(own, others, mask))
		s.settle(mask, i)
	}
}

// sparse is the density of flags up to which spots can be told apart.
const sparse = 0.1

// spareConfirmed unflags what the neighbours show too. Impulses that strike at random would only ever be confirmed by chance.
func (s *sequence) spareConfirmed(d *detection) {
	density := highestDensity(d.Masks)
	if density == 0 || density > sparse || density > sparse/20 && !slices.ContainsFunc(d.Found, median.Mode.OneSided) {
		return
	}
	s.align(d.Masks)
	steadied, restored, drifts := s.steadied(), s.own.restored, make([]image.Point, len(s.others))
	if raster.Count(raster.Union(d.Masks, s.own.Masks)) > raster.Count(s.own.Masks) {
		restored = newDraft(new(*d), draftOptions(s.opt, Edge)).restored
	}
	starry := make([]bool, len(s.others))
	for j, other := range s.others {
		if drifts[j], starry[j] = s.own.stars().Shift(other.stars()); !starry[j] {
			drifts[j] = steadied.Usual(j)
		}
	}
	// On an empty sky, a patch that holds one ray is matched to another.
	motions := func(j int, at image.Point) []image.Point {
		if shift, found := steadied.Motion(j, at); found && shift != drifts[j] && !(starry[j] && d.Measured) {
			return []image.Point{drifts[j], shift}
		}
		return drifts[j : j+1]
	}
	clusters := slices.ContainsFunc(d.Ran, func(m median.Mode) bool { return scopes[m].Size > 1 })
	for i, mask := range d.Masks {
		own, others := s.planes(i)
		own.Restored = restored.Planes[i]
		mask.Remove(temporal.Confirmed(own, others, mask, clusters, motions))
		s.settle(mask, i)
	}
}

// addHits flags what the neighbours show to be noise, within the scope of each mode.
func (s *sequence) addHits(d *detection, modes []median.Mode) {
	anyValue := slices.ContainsFunc(modes, func(m median.Mode) bool { return !atLevels(m) })
	levels, doubted := make([]*raster.Mask, len(d.Masks)), make([]*raster.Mask, len(d.Masks))
	for i := range levels {
		levels[i] = d.levelSamples(i)
		if doubted[i] = levels[i].Clone(); anyValue {
			doubted[i].Fill()
		} else if doubted[i].Remove(s.own.Masks[i]); doubted[i].Count() > 0 {
			doubted[i].Remove(s.clipped(i, levels[i]))
		}
		doubted[i].Remove(s.own.Masks[i])
	}
	if raster.Count(doubted) == 0 {
		return
	}
	s.align(slices.Concat(doubted, d.Masks))
	steadied := s.steadied()
	for i, mask := range d.Masks {
		if !anyValue {
			s.dropShown(steadied, i, doubted[i])
		}
		if doubted[i].Count() == 0 {
			continue
		}
		evidence := s.evidence(steadied, i, doubted[i])
		for _, m := range modes {
			hits := evidence.Hits(s.scope(m, levels[i]))
			if hits.Remove(mask); hits.Count() > 0 && !slices.Contains(d.Found, m) {
				d.Found = append(d.Found, m)
			}
			mask.Add(hits)
		}
	}
}

// dropShown unflags the samples that both nearest neighbours come close to, after moving. Few are left to compare with care.
func (s *sequence) dropShown(a *frames.Alignment, plane int, doubted *raster.Mask) {
	const closeLevels = 16
	within := closeLevels * s.own.scale.Unit()
	for y := range doubted.Height {
		for x := range doubted.Columns(y) {
			p, shown := image.Pt(x, y), 0
			for j, other := range s.others[:min(len(s.others), 2)] {
				if shift, _ := a.Motion(j, p); p.Add(shift).In(other.Bounds()) {
					var v [1]float32
					other.restored.Planes[plane].Floats(v[:], x+shift.X, y+shift.Y)
					shown += raster.Bit(raster.Abs(v[0]-s.own.At(plane, p)) < within)
				}
			}
			if shown == 2 {
				doubted.Clear(x, y)
			}
		}
	}
}

// clipped returns the areas that are at a level in every frame. There is no need to follow their motion.
func (s *sequence) clipped(plane int, levels *raster.Mask) *raster.Mask {
	always := levels.Clone()
	for _, other := range s.others {
		always.Intersect(other.levelSamples(plane))
	}
	return always.Erode(1).Dilate(1)
}

// evidence compares a plane with its neighbours around the doubted samples.
func (s *sequence) evidence(a *frames.Alignment, plane int, doubted *raster.Mask) *temporal.Evidence {
	known := doubted.Dilate(temporal.Reach)
	if outside := s.own.OutsideOf(plane); outside != nil {
		known.Remove(outside)
	}
	var (
		own, all = s.planes(plane)
		others   []temporal.Frame
		moved    []*raster.Grid[float32]
	)
	for _, j := range a.Trusted() {
		others, moved = append(others, all[j]), append(moved, a.View(j, plane, known))
	}
	return temporal.Compare(own, others, moved, known, s.leastSpread())
}

// scope returns a mode's scope with the user's settings.
func (s *sequence) scope(m median.Mode, levels *raster.Mask) temporal.Scope {
	scope, mode := scopes[m], median.Modes{m}
	if atLevels(m) {
		// Where no impulse has been seen, a few samples at the end of the range are a highlight that flickers.
		scope.Only, scope.Wide = levels, len(s.own.Levels) == 0
	}
	if mode.Use(median.Size) {
		scope.Size = cmp.Or(s.opt.Detect.Size, scope.Size)
	}
	// The threshold was meant for the mode's own test, so here it can only ask for more care.
	if mode.Use(median.Threshold) {
		scope.Threshold = s.opt.Detect.Threshold
	}
	return scope
}

// leastSpread is the noise that rounding, and in 8 bits a video codec, would hide from a median.
func (s *sequence) leastSpread() float32 {
	switch img := s.own.Image; {
	case img.Kind == raster.Float:
		return s.own.scale.Unit() / 8
	case img.Max <= 255:
		return 2
	}
	return 1
}

// levelSamples flags the samples at the ends of the range, or at a level where impulses were found.
func (d *detection) levelSamples(plane int) *raster.Mask {
	img := d.Image
	var values []float64
	for _, l := range d.Levels {
		values = append(values, l.Value)
	}
	one := *img
	one.Planes = img.Planes[plane : plane+1]
	at := raster.NewMask(img.Width, img.Height)
	for _, m := range scene.AtValues(&one, values) {
		at.Add(m)
	}
	if img.Kind != raster.Float {
		at.Add(stats.At(img.Planes[plane], 0))
		at.Add(stats.At(img.Planes[plane], float32(img.Max)))
	}
	return at
}
