package detail

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
)

// vectors is a batch for leaveOut: a covariance of rank 20, of which each lane takes a part out.
type vectors struct {
	x, variance, own, matrix, taper []float32
	stride                          int
}

func newVectors(r *rand.Rand, n int) vectors {
	size := roundUp(n, lanes)
	v := vectors{floats(r, n*lanes), make([]float32, n*lanes), make([]float32, n*lanes), make([]float32, size*size), make([]float32, size*size), size}
	root := floats(r, 20*size)
	product(v.matrix, size, root, 1, size, root, size, 20, size)
	for i := range v.matrix {
		v.taper[i] = float32(math.Exp(-0.1 * math.Abs(float64(i/size-i%size))))
		v.matrix[i] *= v.taper[i]
	}
	for i := range v.own {
		v.own[i], v.variance[i] = root[i%lanes*size+i/lanes], [...]float32{2, 300, ignored}[r.IntN(3)]
	}
	return v
}

func init() {
	calls["leaveOut"] = func(r *rand.Rand, n int) call {
		n = roundUp(n, leaveOutRows)
		v, work := newVectors(r, n), floats(r, leaveOutWork(n))
		return func(k *kernels) []float32 {
			out := slices.Concat(v.x, v.variance, make([]float32, lanes))
			k.leaveOut(out[:n*lanes], out[n*lanes:], (*[lanes]float32)(out[2*n*lanes:]), work, v.own, v.matrix, v.taper, v.stride)
			return out
		}
	}
}

func TestLeaveOutGivesEachSamplesConditional(t *testing.T) {
	const n = 12
	v := newVectors(seeded(1), n)
	residuals, variances := slices.Clone(v.x), slices.Clone(v.variance)
	active().leaveOut(residuals, variances, new([lanes]float32), make([]float32, leaveOutWork(n)), v.own, v.matrix, v.taper, v.stride)
	for at := range n * lanes {
		left, lane := at/lanes, at%lanes
		covariance := func(i, j int) float64 {
			c := float64(v.matrix[i*v.stride+j]) - float64(v.own[i*lanes+lane])*float64(v.own[j*lanes+lane])*float64(v.taper[i*v.stride+j])
			if i == j {
				c += float64(v.variance[i*lanes+lane])
			}
			return c
		}
		others, with, seen := mat.NewDense(n-1, n-1, nil), mat.NewVecDense(n-1, nil), mat.NewVecDense(n-1, nil)
		for i := range n - 1 {
			for j := range n - 1 {
				others.Set(i, j, covariance((left+1+i)%n, (left+1+j)%n))
			}
			with.SetVec(i, covariance(left, (left+1+i)%n))
			seen.SetVec(i, float64(v.x[(left+1+i)%n*lanes+lane]))
		}
		var weights mat.VecDense
		if err := weights.SolveVec(others, with); err != nil {
			t.Fatal(err)
		}
		residual, variance := float64(v.x[at])-mat.Dot(&weights, seen), covariance(left, left)-mat.Dot(&weights, with)
		if math.Abs(float64(residuals[at])-residual) > 0.01 || math.Abs(float64(variances[at])/variance-1) > 1e-4 {
			t.Fatalf("sample %d of lane %d: %v ± √%v, want %v ± √%v", left, lane, residuals[at], variances[at], residual, variance)
		}
	}
}
