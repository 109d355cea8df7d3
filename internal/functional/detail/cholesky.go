package detail

// absent fills the rows and columns of a lane whose system is smaller than the others.
const absent = -1 << 29

var allAbsent = [lanes]int32{
	absent, absent, absent, absent, absent, absent, absent, absent,
	absent, absent, absent, absent, absent, absent, absent, absent,
}

// solveWork is the length of the work that solve needs for systems of n equations.
func solveWork(n int) int { return n * (n + 4) * lanes }

// solve finds (A + noise·I)⁻¹x in place for one system in each lane, and its inner product with x.
// x, rows and columns interleave the lanes, and A's entry i, j is matrix[rows[j] + columns[i]].
// Where a lane is absent, x must be zero.
func solve(x []float32, energy *[lanes]float32, work, matrix []float32, rows, columns []int32, noise float32) {
	for lane := range lanes {
		n := 0
		for n*lanes < len(x) && rows[n*lanes+lane] != absent {
			n++
		}
		// The factor's row n is the right-hand side, solved forwards. Its diagonal is kept inverted.
		factor := func(i int) []float32 { return work[i*n:][:n] }
		for i := range n + 1 {
			row := factor(i)
			for j := range min(i+1, n) {
				sum := x[j*lanes+lane]
				if i < n {
					sum = matrix[rows[j*lanes+lane]+columns[i*lanes+lane]]
				}
				if i == j {
					sum += noise
				}
				above := factor(j)
				for k, v := range above[:j] {
					sum -= float32(v * row[k])
				}
				if i == j {
					row[j] = 1 / sqrt(max(sum, noise))
				} else {
					row[j] = sum * above[j]
				}
			}
		}
		energy[lane] = 0
		for j := n - 1; j >= 0; j-- {
			sum := factor(n)[j]
			energy[lane] += float32(sum * sum)
			for i := n - 1; i > j; i-- {
				sum -= float32(factor(i)[j] * x[i*lanes+lane])
			}
			x[j*lanes+lane] = sum * factor(j)[j]
		}
	}
}
