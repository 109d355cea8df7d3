package random

// A belief is about one square of samples: which are clean, and what the scene is at the others.
// Its fields are flat, so a row's ends meet its neighbours'. That spoils only the halo.
const (
	beliefSide = 128
	beliefHalo = 12
	beliefCore = beliefSide - 2*beliefHalo
	beliefPad  = 2*beliefSide + 16 // zeros on either side, for the windows to reach into
)

type field [beliefPad + beliefSide*beliefSide + beliefPad]float32

// from returns the square's samples moved by an offset, with the padding that follows them.
func (f *field) from(offset int) []float32 { return f[beliefPad+offset:] }

func (f *field) all() []float32 { return f[beliefPad : len(f)-beliefPad] }

func (f *field) row(y int) []float32 { return f.all()[y*beliefSide:][:beliefSide] }

type belief struct {
	seen     field // on a scale where the finest detail that matters is about 1
	estimate field
	trust    field // the chance that each sample is clean
	guess    field // from its neighbours; after a round, how many spreads the sample is from that

	trusts, weight, own, misfits, bends, spare field
}

// start sets the first estimate from seen.
func (b *belief) start(k *kernels) {
	k.begin(b.estimate.all(), b.trust.all(), b.seen.from(-beliefSide-1), b.seen.from(-1), b.seen.from(beliefSide-1))
}

// refine predicts every sample from the estimate around it, mostly along edges, and weighs it
// against that, given the density of the impulses and the range of their values.
func (b *belief) refine(k *kernels, density, values float32) {
	window := func(sum func(dst, src []float32, step int), radius int, dst, src *field) {
		sum(b.spare.all(), src.from(-radius), 1)
		sum(dst.all(), b.spare.from(-radius*beliefSide), beliefSide)
	}
	window(k.sumFive, 2, &b.trusts, &b.trust)
	clear(b.guess.all())
	clear(b.weight.all())
	for _, step := range [...]int{1, beliefSide - 1, beliefSide, beliefSide + 1} {
		before, after := b.estimate.from(-step), b.estimate.from(step)
		k.misfit(b.own.all(), before, b.estimate.all(), after, b.trust.all())
		window(k.sumFive, 2, &b.misfits, &b.own)
		k.vote(b.guess.all(), b.weight.all(), before, after, b.misfits.all(), b.own.all(), b.trusts.all(), b.trust.all())
	}
	window(k.sumThree, 1, &b.bends, &b.estimate)
	k.predict(b.guess.all(), b.own.all(), b.bends.all(), b.weight.all(), b.seen.all(), b.estimate.all(), b.trust.all())
	window(k.sumThree, 1, &b.bends, &b.bends)
	window(k.sumFive, 2, &b.misfits, &b.own)
	// Impulses in a clump vouch for one another, unless the spread is held near the square's own.
	widest := 2 * (b.own.mean() + 0.15) / (density * (1 - density))
	// 0.37 is the peak of the clean samples' distribution.
	odds := density / (1 - density) / values / 0.37
	k.weigh(b.trust.all(), b.estimate.all(), b.guess.all(), b.seen.all(), b.misfits.all(), b.own.all(), b.trusts.all(), b.bends.all(), odds, widest)
}

// mean looks at some of the rows.
func (f *field) mean() float32 {
	var a, b, c, d float32
	const first, end, step = 4, beliefSide - 4, 5
	for y := first; y < end; y += step {
		for row := f.row(y)[first:end]; len(row) >= 4; row = row[4:] {
			a, b, c, d = a+row[0], b+row[1], c+row[2], d+row[3]
		}
	}
	return (a + b + c + d) / ((end - first) * (end - first) / step)
}
