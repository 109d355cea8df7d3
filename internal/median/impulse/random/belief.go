package random

import "sprestore/internal/raster"

const (
	beliefSide = 128 // the longest row
	beliefSize = beliefSide * beliefSide
	beliefPad  = 2*beliefSide + 16 // zeros on either side, for the windows to reach into
)

type field [beliefPad + beliefSize + beliefPad]float32

// from returns the block's samples moved by an offset, with the padding that follows them.
func (f *field) from(offset int) []float32 { return f[beliefPad+offset:] }

func (f *field) all() []float32 { return f[beliefPad : len(f)-beliefPad] }

// component is a channel or, where impulses take whole pixels, their brightness or a colour difference.
type component struct {
	seen     field // on a scale where the finest detail that matters is about 1
	estimate field
	guess    field // from its neighbours; after a round, how many spreads the brightness is from that
	// influences weigh the predictions along a row, one diagonal, a column and the other diagonal.
	influences [4]field
}

// belief is about one block of samples: which are clean, and what the scene is at the others.
// Its fields are flat, so a row's ends meet its neighbours'. That spoils only the halo.
type belief struct {
	// inside is 1 for a sample that is evidence, and 0 for the others.
	inside field
	trust  field // the chance that each sample is clean
	// credit multiplies the odds that a sample is clean: it is inside, times what the colour says.
	credit field

	trusts, own, misfits, bends, spare field

	// These come last, which keeps the fields on cache lines.
	stride  int
	columns []int // of the image, for each of the block's
	// components has the brightness first.
	components []component
}

// impulses describes the noise to a belief.
type impulses struct {
	// values is their range.
	values float32
	// colourless is the share of them that change only the brightness, as in a grey picture or after JPEG.
	colourless float32
}

// settle alternates between judging each sample against an estimate of the scene and mending
// that estimate, and learns the density as it goes.
func (b *belief) settle(k *kernels, noise impulses) {
	b.start(k)
	density, inside := float32(0.3), max(b.inside.mean(), 1e-3)
	for round := range rounds {
		// The edges' directions change slowly, and finding them is most of the work.
		b.refine(k, noise, density, inside, round%2 == 0)
		density = min(max(1-b.trust.mean()/inside, 1e-4), 0.8)
	}
}

// start sets the first estimate from what was seen.
func (b *belief) start(k *kernels) {
	copy(b.trust.all(), b.inside.all())
	for i := range b.components {
		c := &b.components[i]
		k.begin(c.estimate.all(), b.trust.all(), c.seen.from(-b.stride-1), c.seen.from(-1), c.seen.from(b.stride-1))
	}
}

// studentPeak is the peak of the clean samples' distribution.
const studentPeak = 0.37

// refine weighs every sample against its prediction. inside is the share of them that are evidence.
// Unless steer is set, it keeps the last round's directions.
func (b *belief) refine(k *kernels, noise impulses, density, inside float32, steer bool) {
	b.window(k.sumFive, 2, &b.trusts, &b.trust)
	// Impulses in a clump vouch for one another, unless the spread is held near the block's own.
	widest := func() float32 { return 2 * (b.own.mean()/inside + 0.15) / (density * (1 - density)) }
	// A product over components overstates the evidence, which matters most where impulses are few.
	if len(b.components) > 1 {
		noise.values *= 1 + float32(sparseRange*fourth(fourth(1-density)))
	}
	credit, colours := &b.inside, b.components[1:]
	for i := range colours {
		c := &colours[i]
		b.predict(k, c, steer)
		k.compare(b.credit.all(), credit.all(), c.guess.all(), c.seen.all(), b.misfits.all(), b.own.all(), b.trusts.all(), b.trust.all(), b.bends.all(),
			(1-noise.colourless)/(colourRange*noise.values)/studentPeak, widest(), noise.colourless)
		credit = &b.credit
	}
	c, priorOdds := &b.components[0], density/(1-density)
	b.predict(k, c, steer)
	k.weigh(b.trust.all(), c.estimate.all(), c.guess.all(), c.seen.all(), b.misfits.all(), b.own.all(), b.trusts.all(), b.bends.all(), credit.all(),
		priorOdds/noise.values/studentPeak, widest())
	for i := range colours {
		c := &colours[i]
		k.mend(c.estimate.all(), c.guess.all(), c.seen.all(), b.trust.all())
	}
}

// predict guesses every sample from the estimate around it, mostly along edges, and measures the misfits and bends nearby.
func (b *belief) predict(k *kernels, c *component, steer bool) {
	if steer {
		for i, step := range [...]int{1, b.stride - 1, b.stride, b.stride + 1} {
			k.misfit(b.own.all(), c.estimate.from(-step), c.estimate.all(), c.estimate.from(step), b.trust.all())
			b.window(k.sumFive, 2, &b.misfits, &b.own)
			k.vote(c.influences[i].all(), b.misfits.all(), b.own.all(), b.trusts.all(), b.trust.all())
		}
	}
	k.predict(c.guess.all(), b.bends.all(), c.estimate.from(-b.stride-1), c.estimate.from(-1), c.estimate.from(b.stride-1),
		c.influences[0].all(), c.influences[1].all(), c.influences[2].all(), c.influences[3].all())
	k.misfit(b.own.all(), c.guess.all(), c.seen.all(), c.guess.all(), b.trust.all())
	b.window(k.sumThree, 1, &b.bends, &b.bends)
	b.window(k.sumFive, 2, &b.misfits, &b.own)
}

// window sums src over the square around each sample.
func (b *belief) window(sum func(dst, src []float32, step int), radius int, dst, src *field) {
	sum(b.spare.all(), src.from(-radius), 1)
	sum(dst.all(), b.spare.from(-radius*b.stride), b.stride)
}

// rotate turns the channels that were seen into their brightness and colour differences.
func (b *belief) rotate() {
	axes := raster.Opponents(len(b.components))
	for at := range beliefSize {
		var pixel [raster.MaxOpponents]float32
		for i := range b.components {
			pixel[i] = b.components[i].seen.all()[at]
		}
		pixel = axes.Rotate(pixel)
		for i := range b.components {
			b.components[i].seen.all()[at] = pixel[i]
		}
	}
}

// mean looks at some runs of samples.
func (f *field) mean() float32 {
	var a, b, c, d float32
	const first, end, step = 4, beliefSide - 4, 5
	for y := first; y < end; y += step {
		for run := f.all()[y*beliefSide:][first:end]; len(run) >= 4; run = run[4:] {
			a, b, c, d = a+run[0], b+run[1], c+run[2], d+run[3]
		}
	}
	return (a + b + c + d) / ((end - first) * (end - first) / step)
}
