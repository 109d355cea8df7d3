package raster

import "math"

// MaxOpponents is the most channels that a Rotation takes.
const MaxOpponents = 4

// Rotation is an orthonormal change of channels. Row i has the share of each channel in component i.
type Rotation [MaxOpponents][MaxOpponents]float32

// Opponents returns the rotation of n channels to their brightness and n − 1 differences, which in
// most pictures are much smoother. These are Helmert's contrasts, with the middle channel taken last.
func Opponents(n int) (r Rotation) {
	order := [...][]int{{0}, {0, 1}, {0, 2, 1}, {0, 2, 1, 3}}[n-1]
	for i, channel := range order {
		r[0][channel] = float32(1 / math.Sqrt(float64(n)))
		if i > 0 {
			share := 1 / math.Sqrt(float64(i*(i+1)))
			for _, earlier := range order[:i] {
				r[i][earlier] = float32(share)
			}
			r[i][channel] = float32(-float64(i) * share)
		}
	}
	return r
}

// Transposed returns the rotation that undoes r.
func (r Rotation) Transposed() (t Rotation) {
	for i := range r {
		for j := range r {
			t[j][i] = r[i][j]
		}
	}
	return t
}

// Rotate returns the components of a pixel.
func (r *Rotation) Rotate(v [MaxOpponents]float32) (out [MaxOpponents]float32) {
	for i := range r {
		out[i] = float32(r[i][0]*v[0]) + float32(r[i][1]*v[1]) + float32(r[i][2]*v[2]) + float32(r[i][3]*v[3])
	}
	return out
}
