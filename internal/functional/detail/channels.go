package detail

import (
	"image"
	"math"
)

// MaxChannels is the most channels that are restored together.
const MaxChannels = 4

type matrix [MaxChannels][MaxChannels]float64

// components are the principal axes of the channels' local differences, such as brightness and two colour differences.
type components struct {
	// axes[i][j] is the share of channel j in component i.
	axes [MaxChannels][MaxChannels]float32
	// stiffness is how much more each component is smoothed than the strongest.
	stiffness [MaxChannels]float32
}

// findComponents looks at the estimate inside r.
func findComponents(c *canvas, r image.Rectangle) (found components) {
	// Differences over a few samples owe more to the scene than to how the gaps were filled.
	const lag = 3
	const quietVariance = 0.3 // keeps a component with no variance from being infinitely stiff
	var moments matrix
	n := 0.0
	for y := r.Min.Y; y < r.Max.Y; y += 2 {
		for x := r.Min.X; x < r.Max.X; x += 2 {
			for _, step := range [2]int{lag, lag * c.stride} {
				var d [MaxChannels]float32
				for i := range c.channels {
					at := c.at(i, x, y)
					d[i] = c.pix[at+step] - c.pix[at]
					for j := range i + 1 {
						moments[i][j] += float64(float32(d[i] * d[j]))
						moments[j][i] = moments[i][j]
					}
				}
				n++
			}
		}
	}
	axes, strongest := diagonalise(&moments, c.channels), 0.0
	for i := range c.channels {
		strongest = max(strongest, moments[i][i])
	}
	for i := range c.channels {
		// Grain is as strong in every component, so with it the ratio says little.
		floor := float64(n * quietVariance)
		ratio := float32((strongest + floor) / (moments[i][i] + floor))
		found.stiffness[i] = 1 + float32((sqrt(sqrt(ratio))-1)*purity(c.grain))
		for j := range c.channels {
			found.axes[i][j] = float32(axes[i][j])
		}
	}
	return found
}

// diagonalise reduces a symmetric matrix to its eigenvalues by Jacobi's rotations, and returns the eigenvectors as rows.
func diagonalise(m *matrix, n int) (axes matrix) {
	for i := range n {
		axes[i][i] = 1
	}
	for range 8 {
		for p := range n {
			for q := range p {
				if m[p][q] == 0 {
					continue
				}
				theta := (m[q][q] - m[p][p]) / (2 * m[p][q])
				tan := math.Copysign(1, theta) / (math.Abs(theta) + math.Sqrt(float64(theta*theta)+1))
				cos := 1 / math.Sqrt(float64(tan*tan)+1)
				sin := tan * cos
				turn := func(a, b *float64) { *a, *b = float64(cos**a)-float64(sin**b), float64(sin**a)+float64(cos**b) }
				for i := range n {
					turn(&m[i][p], &m[i][q])
					turn(&axes[p][i], &axes[q][i])
				}
				for i := range n {
					turn(&m[p][i], &m[q][i])
				}
			}
		}
	}
	return axes
}
