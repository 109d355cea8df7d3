package detail

// tileSide is how many equations the kernels of solve take at a time.
const tileSide = 3

// batch names a linear system for each lane, within one symmetric matrix. The assembly depends on this layout.
type batch struct {
	// list is where the picks of the system's rows and columns start, and count how many it has.
	// right is where the row that its right-hand side is picked from starts.
	list, right, count [lanes]int32
}

// solveWork is the length of the work that solve needs for systems of n equations.
func solveWork(n int) int { return n * (n + tileSide) / 2 * lanes }

// solve sets x to (A + noise·I)⁻¹r for each system A, r of a batch, and energy to its inner product with r.
// Pivots are at least floor. x interleaves the lanes, for a multiple of tileSide equations, and each list must
// go on for that many picks that lie within the matrix.
func solve(x []float32, energy *[lanes]float32, work, matrix []float32, pitch int, picks []uint16, b *batch, noise, floor float32) {
	clear(x)
	for lane := range lanes {
		list := picks[b.list[lane]:][:b.count[lane]]
		// The factor's diagonal is kept inverted.
		factor := func(i int) []float32 { return work[i*(i+1)/2:][:i+1] }
		energy[lane] = 0
		for i, pick := range list {
			row, entries := factor(i), matrix[int(pick)*pitch:]
			for j, column := range list[:i+1] {
				sum, above := entries[column], factor(j)
				if i == j {
					sum += noise
				}
				for k, v := range above[:j] {
					sum -= float32(v * row[k])
				}
				if i == j {
					row[j] = 1 / sqrt(max(sum, floor))
				} else {
					row[j] = sum * above[j]
				}
			}
			sum := matrix[int(b.right[lane])+int(pick)]
			for k, v := range row[:i] {
				sum -= float32(v * x[k*lanes+lane])
			}
			sum *= row[i]
			x[i*lanes+lane] = sum
			energy[lane] += float32(sum * sum)
		}
		for i := len(list) - 1; i >= 0; i-- {
			row := factor(i)
			x[i*lanes+lane] *= row[i]
			for k, v := range row[:i] {
				x[k*lanes+lane] -= float32(v * x[i*lanes+lane])
			}
		}
	}
}

// invert replaces a positive definite matrix by minus its inverse, with the sweep operator (Goodnight 1979).
// Pivots are at least floor. It spoils a row's length of saved. Rows up to the next multiple of 4 must be there, and zero.
func invert(matrix, saved []float32, size, pitch int, floor float32) {
	saved = saved[:pitch]
	for p := range size {
		pivotRow := matrix[p*pitch:][:pitch]
		inverse := 1 / max(pivotRow[p], floor)
		copy(saved, pivotRow)
		for j, v := range saved {
			pivotRow[j] = inverse * v
		}
		pivotRow[p] = -inverse
		for i, f := range saved[:size] {
			if row := matrix[i*pitch:][:pitch]; i != p {
				row[p] = 0
				for j, v := range pivotRow {
					row[j] -= float32(f * v)
				}
			}
		}
	}
}
