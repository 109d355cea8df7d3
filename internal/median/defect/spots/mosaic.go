package spots

import (
	"image"

	"sprestore/internal/raster"
	"sprestore/internal/scene"
)

// A star 1.8 pixels wide gives the pixels on its near and far sides at least these shares, through a filter half as clear.
const nearShare, farShare = 0.15, 0.03

// SpareStars unflags, in the four planes of each colour mosaic, the spots that the pixels beside them show too.
// A star is half as wide in one plane as on the sensor, so only the full resolution tells it from a fault.
func SpareStars(s *scene.Scene, masks []*raster.Mask) {
	for plane, mask := range masks {
		// height is that of a pixel of the sensor over its own plane's background, in that plane's sigmas and units.
		height := func(p image.Point) (h, sigma float32) {
			own, at := plane&^3+p.Y&1*2+p.X&1, image.Pt(p.X>>1, p.Y>>1)
			var ring []float32
			for _, step := range raster.Around {
				if v := s.At(own, at.Add(step.Mul(2))); v == v {
					ring = append(ring, v)
				}
			}
			if ring == nil || !raster.Finite(s.At(own, at)) {
				return 0, 0
			}
			background := raster.Nth(ring, len(ring)/2)
			return s.At(own, at) - background, s.Sensor(own).Deviation(background)
		}
		onSensor := func(p image.Point) image.Point { return p.Mul(2).Add(image.Pt(plane%2, plane/2%2)) }
		isStar := func(p image.Point) bool {
			top, sigma := height(p)
			var shares [4]float32
			for i, step := range raster.Sides {
				h, _ := height(p.Add(step))
				shares[i] = h / top
			}
			near, far := min(max(shares[0], shares[2]), max(shares[1], shares[3])), min(shares[0], shares[2])+min(shares[1], shares[3])
			doubt := sigma / raster.Abs(top)
			return near > max(nearShare, doubt) && far+doubt > 2*farShare
		}
		for _, c := range mask.Components(true) {
			var peak image.Point
			var top float32
			for p := range c.Points {
				if h, _ := height(onSensor(p)); raster.Abs(h) > top {
					peak, top = p, raster.Abs(h)
				}
			}
			// A fault on a star has taken some of the star for its rim.
			whole := isStar(onSensor(peak))
			for p := range c.Points {
				if whole || isStar(onSensor(p)) {
					mask.Clear(p.X, p.Y)
				}
			}
		}
	}
}
