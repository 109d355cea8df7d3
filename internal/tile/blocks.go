package tile

import "image"

// Block is one piece of a large image: the Core that it answers for, inside the Window that it sees.
type Block struct{ Core, Window image.Rectangle }

// Blocks cuts an image into squares whose windows reach a halo further on every side.
type Blocks struct {
	Width, Height int
	Side, Halo    int // a Side of 0 leaves the image whole
}

func (b Blocks) side() int {
	if b.Side == 0 {
		return max(b.Width, b.Height)
	}
	return min(b.Side, max(b.Width, b.Height))
}

// Len returns the number of blocks.
func (b Blocks) Len() int { return Count(b.Width, b.side()) * Count(b.Height, b.side()) }

// At returns block i, counting in rows from the top left.
func (b Blocks) At(i int) Block {
	side, bounds := b.side(), image.Rect(0, 0, b.Width, b.Height)
	across := Count(b.Width, side)
	core := image.Rect(0, 0, side, side).Add(image.Pt(i%across*side, i/across*side)).Intersect(bounds)
	return Block{core, core.Inset(-b.Halo).Intersect(bounds)}
}
