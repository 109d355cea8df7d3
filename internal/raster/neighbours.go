package raster

import "image"

// Sides and Around lead from a sample to its four and its eight neighbours.
var (
	Sides  = [...]image.Point{{1, 0}, {0, 1}, {-1, 0}, {0, -1}}
	Around = [...]image.Point{{1, 0}, {0, 1}, {1, 1}, {1, -1}, {-1, 0}, {0, -1}, {-1, -1}, {-1, 1}}
)

// Square returns the samples within radius of p.
func Square(p image.Point, radius int) image.Rectangle {
	return image.Rectangle{image.Pt(p.X-radius, p.Y-radius), image.Pt(p.X+radius+1, p.Y+radius+1)}
}
