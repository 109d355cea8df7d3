package detail

// leaveOutRows is what the size of leaveOut's systems must be a multiple of.
const leaveOutRows = 4

// leaveOutWork is the length of the work that leaveOut needs for n samples.
func leaveOutWork(n int) int { return n * (n + leaveOutRows) * lanes }

// leaveOut predicts each sample of a Gaussian vector from all the others, for one vector in each lane
// (Rasmussen and Williams, Gaussian Processes for Machine Learning, 2006, section 5.4.2).
// The covariance A is matrix − taper∘(own·ownᵀ), with variance, which is positive, added to its diagonal.
// x becomes the predictions' residuals, variance their variances, and energy xᵀA⁻¹x.
// x, variance and own interleave the lanes; the rows of matrix and taper are stride apart.
func leaveOut(x, variance []float32, energy *[lanes]float32, work, own, matrix, taper []float32, stride int) {
	n := len(x) / lanes
	// The Cholesky factor keeps its diagonal inverted.
	factor := func(i int) []float32 { return work[i*n:][:n] }
	white, unit := factor(n), factor(n+1)
	forward := func(sum float32, row, solved []float32) float32 {
		for k, v := range solved {
			sum -= float32(row[k] * v)
		}
		return sum
	}
	for lane := range lanes {
		energy[lane] = 0
		for i := range n {
			row := factor(i)
			for j := range i + 1 {
				at := j*stride + i
				sum := forward(matrix[at]-float32(float32(own[j*lanes+lane]*own[i*lanes+lane])*taper[at]), factor(j), row[:j])
				if j < i {
					row[j] = sum * factor(j)[j]
				} else {
					row[j] = 1 / sqrt(max(sum, 0)+variance[j*lanes+lane])
				}
			}
			white[i] = forward(x[i*lanes+lane], row, white[:i]) * row[i]
			energy[lane] += float32(white[i] * white[i])
		}
		for i := range n {
			var square, product float32
			for j, start := i, float32(1); j < n; j, start = j+1, 0 {
				unit[j] = forward(start, factor(j)[i:], unit[i:j]) * factor(j)[j]
				square += float32(unit[j] * unit[j])
				product += float32(unit[j] * white[j])
			}
			variance[i*lanes+lane] = 1 / square
			x[i*lanes+lane] = product * variance[i*lanes+lane]
		}
	}
}
