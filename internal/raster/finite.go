package raster

import "math"

// Finite reports whether v is neither NaN nor infinite.
func Finite[T float32 | float64](v T) bool { return v-v == 0 }

// Range returns the lowest and highest finite sample of all planes, as they are stored. With none, low is above high.
func (m *Image) Range() (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	row := make([]float32, m.Width)
	for _, p := range m.Planes {
		for y := range m.Height {
			p.Floats(row, 0, y)
			for _, v := range row {
				if Finite(v) {
					low, high = min(low, float64(v)), max(high, float64(v))
				}
			}
		}
	}
	return low, high
}
