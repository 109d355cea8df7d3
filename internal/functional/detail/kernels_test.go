package detail

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"sprestore/internal/simd"
)

func floats(r *rand.Rand, n int) []float32 {
	v := make([]float32, n)
	for i := range v {
		v[i] = float32(r.Float64()*200 - 60)
	}
	return v
}

func offsets(n, step int) []int32 {
	v := make([]int32, n)
	for i := range v {
		v[i] = int32(i*step + i%3)
	}
	return v
}

// systems is a batch for solve, with a different number of equations in each lane.
type systems struct {
	batch
	pitch  int
	matrix []float32
	picks  []uint16
}

// definite returns a covariance of the given size in rows of pitch floats, followed by a random row for each lane.
func definite(r *rand.Rand, size, pitch int) []float32 {
	matrix, root := append(make([]float32, pitch*pitch), floats(r, lanes*pitch)...), floats(r, 20*pitch)
	for row := range slices.Chunk(root, pitch) {
		clear(row[size:])
	}
	product(matrix, pitch, root, 1, pitch, root, pitch, 20, pitch)
	for i := range size {
		matrix[i*pitch+i] += 2000
	}
	return matrix
}

func newSystems(r *rand.Rand, n int) *systems {
	s := &systems{pitch: roundUp(2*n+tileSide, lanes)}
	s.matrix = definite(r, s.pitch, s.pitch)
	for lane := range lanes {
		s.list[lane], s.right[lane], s.count[lane] = int32(len(s.picks)), int32((s.pitch+lane)*s.pitch), int32(max(n-lane%5, 0))
		for _, j := range r.Perm(s.pitch) {
			s.picks = append(s.picks, uint16(j))
		}
	}
	return s
}

// A call runs a kernel, and returns the numbers that it is answerable for.
type call func(k *kernels) []float32

// calls prepares a call of each kernel on random data, of a size that n sets.
var calls = map[string]func(r *rand.Rand, n int) call{
	"mix": func(r *rand.Rand, n int) call {
		dst, a, b := floats(r, n*lanes), floats(r, n*lanes), floats(r, n*lanes)
		return func(k *kernels) []float32 { k.mix(dst, a, b, 0.3, -1.7); return dst }
	},
	"times": func(r *rand.Rand, n int) call {
		dst, a, b := floats(r, n*lanes), floats(r, n*lanes), floats(r, n*lanes)
		return func(k *kernels) []float32 { k.times(dst, a, b); return dst }
	},
	"dot": func(r *rand.Rand, n int) call {
		sum, a, b := floats(r, lanes), floats(r, n*lanes), floats(r, n*lanes)
		return func(k *kernels) []float32 { k.dot((*[lanes]float32)(sum), a, b); return sum }
	},
	"product": func(r *rand.Rand, n int) call {
		rows, columns := roundUp(3*n, 8), roundUp(3*n, lanes)
		dst, a, b := floats(r, rows*(columns+5)), floats(r, rows*3+n*7), floats(r, n*columns)
		return func(k *kernels) []float32 {
			k.product(dst, columns+5, a, 3, 7, b, rows, n, columns)
			k.addProduct(dst[2:], columns+5, a, 2, 7, b, rows, n, columns)
			return dst
		}
	},
	"combine": func(r *rand.Rand, n int) call {
		width, s, factors := (n%9+1)*lanes, newSystems(r, n), floats(r, 3*n)
		dst, matrix := floats(r, width), floats(r, s.pitch*150)
		return func(k *kernels) []float32 { k.combine(dst, matrix, 150, s.picks[:n-1], factors, 3); return dst }
	},
	"weigh": func(r *rand.Rand, _ int) call {
		weights, src, work, f := floats(r, blockWeights), floats(r, points*lineSize), floats(r, points*lineSize), newFourier(false)
		return func(k *kernels) []float32 { k.weigh(weights, src, work, &f.tables, 4, 3); return weights }
	},
	"filter": func(r *rand.Rand, _ int) call {
		dst, src, work := floats(r, points*lineSize), floats(r, points*lineSize), floats(r, points*lineSize)
		weights, f := floats(r, blockWeights), newFourier(false)
		return func(k *kernels) []float32 { k.filter(dst, weights, src, work, &f.tables); return dst }
	},
	"match": func(r *rand.Rand, n int) call {
		pix, at, values, weights := floats(r, 50*(span+3*n+1)), offsets(3*n, 49), floats(r, 3*n), slices.Repeat([]float32{1, 5, 1}, n)
		keys, out, all := new([candidates]int32), make([]float32, candidates), allShifts()
		return func(k *kernels) []float32 {
			k.match(keys, pix, 50, at, values, weights, &all.bias, &all.tags, 0.1/float32(n), 2)
			for i, key := range keys {
				out[i] = math.Float32frombits(uint32(key))
			}
			return out
		}
	},
	"pack": func(r *rand.Rand, n int) call {
		side := n%12 + 1
		dst, pix, rows := floats(r, n*side+lanes), floats(r, 40*n), offsets(n, 37)
		return func(k *kernels) []float32 { k.pack(dst, pix, rows, side); return dst[:n*side] }
	},
	"spread": func(r *rand.Rand, n int) call {
		side := n%12 + 1
		both, patch, gains, rows := floats(r, 80*n), floats(r, n*side+lanes), floats(r, n*lanes), offsets(n, 37)
		for row := range n {
			clear(gains[row*lanes:][side:lanes])
		}
		return func(k *kernels) []float32 {
			k.spread(both, both[40*n:], patch, gains, rows, side, 1.3, 0.7)
			return both
		}
	},
	"solve": func(r *rand.Rand, n int) call {
		s, most := newSystems(r, n), roundUp(n, tileSide)
		work, out := floats(r, solveWork(most)), floats(r, (most+1)*lanes)
		return func(k *kernels) []float32 {
			k.solve(out[lanes:], (*[lanes]float32)(out), work, s.matrix, s.pitch, s.picks, &s.batch, 500, 9000)
			return out
		}
	},
	"invert": func(r *rand.Rand, n int) call {
		pitch := roundUp(2*n+1, lanes)
		matrix, out, saved := definite(r, 2*n+1, pitch), make([]float32, pitch*pitch), floats(r, pitch)
		return func(k *kernels) []float32 { copy(out, matrix); k.invert(out, saved, 2*n+1, pitch, 3000); return out }
	},
}

func eachLevel(do func(level simd.Level)) {
	defer func(was simd.Level) { simd.Active = was }(simd.Active)
	for _, simd.Active = range simd.Available() {
		do(simd.Active)
	}
}

func seeded(seed int) *rand.Rand { return rand.New(rand.NewPCG(uint64(seed), 1)) }

func TestKernelsMatchTheirTwins(t *testing.T) {
	for name, prepare := range calls {
		for _, n := range []int{1, 2, 3, 4, 5, 7, 8, 11, 21, 33} {
			want := prepare(seeded(n), n)(&portable)
			eachLevel(func(level simd.Level) {
				if !slices.Equal(prepare(seeded(n), n)(active()), want) {
					t.Errorf("%s of size %d differs with %v", name, n, level)
				}
			})
		}
	}
}

func TestSolveSatisfiesEachLanesEquations(t *testing.T) {
	const n, noise = 15, 500
	s, x, energy := newSystems(seeded(1), n), make([]float32, n*lanes), new([lanes]float32)
	active().solve(x, energy, make([]float32, solveWork(n)), s.matrix, s.pitch, s.picks, &s.batch, noise, noise)
	for lane := range lanes {
		list, product := s.picks[s.list[lane]:][:s.count[lane]], 0.0
		for i, row := range list {
			sum, right := noise*float64(x[i*lanes+lane]), s.matrix[s.right[lane]+int32(row)]
			for j, column := range list {
				sum += float64(s.matrix[int(row)*s.pitch+int(column)]) * float64(x[j*lanes+lane])
			}
			if product += float64(x[i*lanes+lane] * right); math.Abs(sum-float64(right)) > 0.01 {
				t.Fatalf("lane %d, equation %d: %v for %v", lane, i, sum, right)
			}
		}
		if math.Abs(product/float64(energy[lane])-1) > 1e-4 {
			t.Errorf("lane %d: energy %v, want %v", lane, energy[lane], product)
		}
	}
}

func TestTransformMatchesTheDefinition(t *testing.T) {
	f, src, work := newFourier(false), floats(seeded(1), points*lineSize), make([]float32, points*lineSize)
	analyse(work, src, &f.tables)
	for row := range points {
		frequency, re, im := 0, 0.0, 0.0
		for bit := 1; bit < points; bit *= 2 {
			frequency = 2*frequency + row/bit%2
		}
		for y := range points {
			sin, cos := math.Sincos(2 * math.Pi * float64(frequency*y) / points)
			a, b := float64(f.tables[y]*src[y*lineSize]), float64(f.tables[y]*src[y*lineSize+lanes])
			re, im = re+a*cos+b*sin, im+b*cos-a*sin
		}
		if z := lineAt(work, row); math.Hypot(re-float64(z.re[0]), im-float64(z.im[0])) > 1e-3 {
			t.Errorf("frequency %d: %v%+vi, want %v%+vi", frequency, z.re[0], z.im[0], re, im)
		}
	}
}

func TestChooseFindsTheLowestKeys(t *testing.T) {
	var s search
	for _, spread := range []int32{1, 5, 1 << 20} {
		r := seeded(int(spread))
		for i := range s.keys {
			s.keys[i] = r.Int32N(spread)*candidates + int32(i)
		}
		eachLevel(func(level simd.Level) {
			for _, n := range []int{1, 32, 49} {
				s.choose(n)
				last := slices.Sorted(slices.Values(s.keys[:]))[n-1]
				for i, key := range s.keys {
					if (s.chosen[i/64]>>(i%64)&1 != 0) != (key <= last) {
						t.Fatalf("%v: key %d is misplaced among the lowest %d", level, i, n)
					}
				}
			}
		})
	}
}

// BenchmarkKernels uses sizes like those at 70% noise.
func BenchmarkKernels(b *testing.B) {
	for _, name := range []string{"product", "combine", "weigh", "filter", "match", "solve", "invert"} {
		eachLevel(func(level simd.Level) {
			b.Run(name+"/"+level.String(), func(b *testing.B) {
				run := calls[name](seeded(1), 21)
				for b.Loop() {
					run(active())
				}
			})
		})
	}
}
