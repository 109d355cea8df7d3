package detail

import (
	"image"
	"testing"
)

func TestHasGapFindsASquareInAnyColumn(t *testing.T) {
	c, r := wavyCanvas(3, 0), image.Rect(4, 4, 44, 44)
	if hasGap(c, r) {
		t.Error("scattered noise has a gap")
	}
	for x := r.Min.X; x < r.Max.X; x++ {
		c = wavyCanvas(3, 0)
		for channel := range c.channels {
			for _, at := range c.every(channel, image.Rect(x-2, 20, x+3, 25)) {
				c.unknown.put(at, 1)
			}
		}
		if !hasGap(c, r) {
			t.Errorf("the gap around column %d is missed", x)
		}
	}
}
