// Command median emits the kernels of internal/median/impulse/random. Each repeats its twin in belief_kernels.go,
// operation for operation.
package main

import (
	"strings"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"sprestore/gen/vec"
)

//go:generate go run .

func main() {
	vec.Emit("../../internal/median/impulse/random", func(isa vec.ISA) {
		s := emitter{isa}
		s.begin()
		s.sum("sumThree", 3)
		s.sum("sumFive", 5)
		s.misfit()
		s.vote()
		s.predict()
		s.compare()
		s.weigh()
		s.mend()
	})
}

const mostAgainst = 1e8

type emitter struct{ vec.ISA }

// lanes addresses the current lanes of a slice parameter.
type lanes func(name string) Mem

// each emits a function that runs a loop over its first slice, whose length is a multiple of
// vec.Group. setup runs once, and returns the loop's body.
func (s emitter) each(name, slices, scalars string, setup func() func(at lanes)) {
	s.Func(name, slices+" []float32"+scalars, func() {
		names, bases := strings.Split(slices, ", "), map[string]reg.Register{}
		for _, n := range names {
			bases[n] = vec.Base(n)
		}
		body := setup()
		vec.Loop("next", vec.Len(names[0]), s.Lanes, func(i reg.Register) {
			body(func(n string) Mem { return vec.At(bases[n], i, 4) })
		})
	})
}

func (s emitter) distance(a vec.Reg, b Op) vec.Reg {
	d := s.Sub(a, b)
	VANDPS(s.Splat(vec.Words(1<<31-1)), d, d)
	return d
}

func (s emitter) fourth(v vec.Reg) vec.Reg {
	square := s.Mul(v, v)
	return s.Mul(square, square)
}

func (s emitter) sortThree(a, b, c vec.Reg) (low, middle, high vec.Reg) {
	a, b = s.Min(a, b), s.Max(a, b)
	return s.Min(a, c), s.Max(a, s.Min(b, c)), s.Max(b, c)
}

func (s emitter) begin() {
	s.each("begin", "estimate, trust, above, row, below", "", func() func(lanes) {
		return func(at lanes) {
			var low, middle, high [3]vec.Reg
			for i, name := range []string{"above", "row", "below"} {
				low[i], middle[i], high[i] = s.sortThree(s.Load(at(name)), s.Load(at(name).Offset(4)), s.Load(at(name).Offset(8)))
			}
			_, centre, _ := s.sortThree(middle[0], middle[1], middle[2])
			_, median, _ := s.sortThree(s.Max(s.Max(low[0], low[1]), low[2]), centre, s.Min(s.Min(high[0], high[1]), high[2]))
			s.Store(at("estimate"), median)
			one, far := s.Const(1), s.Mul(s.Sub(median, at("row").Offset(4)), s.Const(1.0/16))
			s.Store(at("trust"), s.Div(s.Load(at("trust")), s.Min(s.Add(one, s.fourth(far)), s.Const(mostAgainst))))
		}
	})
}

func (s emitter) sum(name string, terms int) {
	s.Func(name, "dst, src []float32, step int", func() {
		dst, step, from := vec.Base("dst"), vec.Arg("step"), []reg.Register{vec.Base("src")}
		for len(from) < terms {
			next := GP64()
			LEAQ(vec.At(from[len(from)-1], step, 4), next)
			from = append(from, next)
		}
		vec.Loop("next", vec.Len("dst"), s.Lanes, func(i reg.Register) {
			total := s.Load(vec.At(from[0], i, 4))
			for _, base := range from[1:] {
				s.AddTo(total, s.Load(vec.At(base, i, 4)))
			}
			s.Store(vec.At(dst, i, 4), total)
		})
	})
}

func (s emitter) misfit() {
	s.each("misfit", "dst, before, here, after, trust", "", func() func(lanes) {
		half := s.Const(0.5)
		return func(at lanes) {
			mean := s.Mul(s.Add(s.Load(at("before")), at("after")), half)
			s.Store(at("dst"), s.Mul(s.distance(mean, at("here")), at("trust")))
		}
	})
}

// others returns a sum over a window without its centre, kept from falling below 0 by rounding.
func (s emitter) others(sum, own Mem) vec.Reg { return s.Max(s.Sub(s.Load(sum), own), s.Zero()) }

func (s emitter) vote() {
	s.each("vote", "influence, misfits, own, trusts, trust", "", func() func(lanes) {
		half, one := s.Const(0.5), s.Const(1)
		return func(at lanes) {
			misfit := s.Add(s.Add(s.others(at("misfits"), at("own")), s.others(at("trusts"), at("trust"))), half)
			s.Store(at("influence"), s.Div(one, s.fourth(misfit)))
		}
	})
}

func (s emitter) predict() {
	s.each("predict", "guess, bend, above, row, below, across, rising, down, falling", "", func() func(lanes) {
		ninth := s.Const(1.0 / 9)
		return func(at lanes) {
			pair := func(a string, i int, b string) vec.Reg { return s.Add(s.Load(at(a).Offset(4*i)), at(b).Offset(8-4*i)) }
			pairs := []vec.Reg{pair("row", 0, "row"), pair("above", 2, "below"), pair("above", 1, "below"), pair("above", 0, "below")}
			centre := s.Load(at("row").Offset(4))
			sum, total, weight := centre, s.Zero(), s.Zero()
			for i, name := range []string{"across", "rising", "down", "falling"} {
				influence := s.Load(at(name))
				sum, total, weight = s.Add(sum, pairs[i]), s.Add(total, s.Mul(influence, pairs[i])), s.Add(weight, influence)
			}
			s.Store(at("guess"), s.Div(total, s.Add(weight, weight)))
			s.Store(at("bend"), s.distance(s.Mul(sum, ninth), centre))
		}
	})
}

func (s emitter) surprise(at lanes, off, widest vec.Reg) (z, rarity vec.Reg) {
	mean := s.Div(s.Add(s.others(at("misfits"), at("own")), s.Const(2.5)), s.Add(s.others(at("trusts"), at("trust")), s.Const(0.5)))
	spread := s.Add(s.Min(s.Add(s.Mul(mean, s.Const(0.8)), s.Mul(s.Const(0.029), at("bends"))), widest), s.Const(0.3))
	z = s.Min(s.Div(s.Abs(off), spread), s.Const(1000))
	return z, s.Mul(spread, s.fourth(s.Add(s.Const(1), s.Mul(s.Mul(z, z), s.Const(1.0/7)))))
}

func (s emitter) compare() {
	s.each("compare", "credit, before, guess, seen, misfits, own, trusts, trust, bends", ", flat, widest, colourless float32", func() func(lanes) {
		flat, widest, colourless := s.SplatArg("flat"), s.SplatArg("widest"), s.SplatArg("colourless")
		return func(at lanes) {
			_, rarity := s.surprise(at, s.Sub(s.Load(at("seen")), at("guess")), widest)
			s.Store(at("credit"), s.Div(s.Load(at("before")), s.Min(s.Add(colourless, s.Mul(flat, rarity)), s.Const(mostAgainst))))
		}
	})
}

func (s emitter) weigh() {
	s.each("weigh", "trust, estimate, guess, seen, misfits, own, trusts, bends, credit", ", priorOdds, widest float32", func() func(lanes) {
		priorOdds, widest := s.SplatArg("priorOdds"), s.SplatArg("widest")
		return func(at lanes) {
			guess, credit := s.Load(at("guess")), s.Load(at("credit"))
			off := s.Sub(s.Load(at("seen")), guess)
			z, rarity := s.surprise(at, off, widest)
			trust := s.Div(credit, s.Add(credit, s.Min(s.Mul(priorOdds, rarity), s.Const(mostAgainst))))
			s.Store(at("trust"), trust)
			s.Store(at("estimate"), s.Add(guess, s.Mul(trust, off)))
			s.Store(at("guess"), z)
		}
	})
}

func (s emitter) mend() {
	s.each("mend", "estimate, guess, seen, trust", "", func() func(lanes) {
		return func(at lanes) {
			guess := s.Load(at("guess"))
			s.Store(at("estimate"), s.Add(guess, s.Mul(s.Sub(s.Load(at("seen")), guess), at("trust"))))
		}
	})
}
