package raster

import "image"

// Sample is a type that a plane can hold.
type Sample interface{ uint8 | uint16 | float32 }

// Plane is one channel: a *Grid[uint8], *Grid[uint16] or *Grid[float32].
// Code that must be fast switches on the type once and calls a generic function.
type Plane interface {
	Size() (width, height int)
	Clone() Plane
	// CopyFrom copies the part r of src, a plane of the same type and size.
	CopyFrom(src Plane, r image.Rectangle)
	// Floats fills dst with the samples of row y from column x on, as they are stored.
	Floats(dst []float32, x, y int)
}

// Reader fills dst with samples of row y from column x on, and NaN for those that are no evidence.
type Reader func(dst []float32, x, y int)

// Grid is a plane whose rows follow one another with no gaps.
type Grid[T Sample] struct {
	Width, Height int
	Pix           []T
}

// NewGrid returns a grid of zeros.
func NewGrid[T Sample](width, height int) *Grid[T] {
	return &Grid[T]{width, height, Alloc[T](width * height)}
}

// Row returns the samples of row y.
func (g *Grid[T]) Row(y int) []T { return g.Pix[y*g.Width : (y+1)*g.Width] }

// Size implements Plane.
func (g *Grid[T]) Size() (width, height int) { return g.Width, g.Height }

// Clone implements Plane.
func (g *Grid[T]) Clone() Plane {
	c := NewGrid[T](g.Width, g.Height)
	copy(c.Pix, g.Pix)
	return c
}

// CopyFrom implements Plane.
func (g *Grid[T]) CopyFrom(src Plane, r image.Rectangle) {
	from := src.(*Grid[T])
	for y := r.Min.Y; y < r.Max.Y; y++ {
		copy(g.Row(y)[r.Min.X:r.Max.X], from.Row(y)[r.Min.X:])
	}
}

// Floats implements Plane.
func (g *Grid[T]) Floats(dst []float32, x, y int) {
	for i, v := range g.Row(y)[x : x+len(dst)] {
		dst[i] = float32(v)
	}
}

// Mover returns a function that copies one sample between two planes of the same type.
func Mover(dst, src Plane) func(dstX, dstY, srcX, srcY int) {
	switch g := dst.(type) {
	case *Grid[uint8]:
		return gridMover(g, src)
	case *Grid[uint16]:
		return gridMover(g, src)
	}
	return gridMover(dst.(*Grid[float32]), src)
}

func gridMover[T Sample](dst *Grid[T], from Plane) func(dstX, dstY, srcX, srcY int) {
	src := from.(*Grid[T])
	return func(dstX, dstY, srcX, srcY int) { dst.Pix[dstY*dst.Width+dstX] = src.Pix[srcY*src.Width+srcX] }
}

// Setter returns a function that stores one sample. In a plane of whole numbers it is rounded, and held to 0..limit.
func Setter(p Plane, limit int) func(x, y int, v float32) {
	round := func(v float32) float32 { return min(max(v, 0), float32(limit)) + 0.5 }
	switch g := p.(type) {
	case *Grid[uint8]:
		return func(x, y int, v float32) { g.Row(y)[x] = uint8(round(v)) }
	case *Grid[uint16]:
		return func(x, y int, v float32) { g.Row(y)[x] = uint16(round(v)) }
	}
	return func(x, y int, v float32) { p.(*Grid[float32]).Row(y)[x] = v }
}
