package png

import "sprestore/internal/raster"

// pass is a lattice of pixels that is stored as an image of its own.
type pass struct {
	x, y, dx, dy  int
	width, height int
}

// passes returns the whole image, or the passes of Adam7 that have pixels.
func (h header) passes() []pass {
	if !h.interlaced {
		return []pass{{0, 0, 1, 1, h.width, h.height}}
	}
	var passes []pass
	for _, l := range [...][4]int{{0, 0, 8, 8}, {4, 0, 8, 8}, {0, 4, 4, 8}, {2, 0, 4, 4}, {0, 2, 2, 4}, {1, 0, 2, 2}, {0, 1, 1, 2}} {
		p := pass{x: l[0], y: l[1], dx: l[2], dy: l[3]}
		p.width, p.height = (h.width-p.x+p.dx-1)/p.dx, (h.height-p.y+p.dy-1)/p.dy
		if p.width > 0 && p.height > 0 {
			passes = append(passes, p)
		}
	}
	return passes
}

// filteredBytes is the length of the image data before compression.
func (h header) filteredBytes() (n int64) {
	for _, p := range h.passes() {
		n += int64(1+h.rowBytes(p.width)) * int64(p.height)
	}
	return n
}

// newPlanes returns planes of the pass's size for the channels of the image.
func (p pass) newPlanes(h header) []raster.Plane {
	return raster.New(p.width, p.height, h.planes()+h.extra(), raster.Unsigned, 1<<h.depth-1).Planes
}

type direction bool

const (
	gather  direction = false // from the image to the pass
	scatter direction = true
)

// move copies the pass's pixels between its own planes and those of the whole image.
func (p pass) move(own, whole []raster.Plane, d direction) {
	for c := range own {
		switch g := own[c].(type) {
		case *raster.Grid[uint8]:
			moveSamples(p, g, whole[c].(*raster.Grid[uint8]), d)
		case *raster.Grid[uint16]:
			moveSamples(p, g, whole[c].(*raster.Grid[uint16]), d)
		}
	}
}

func moveSamples[T raster.Sample](p pass, own, whole *raster.Grid[T], d direction) {
	for y := range p.height {
		dense, sparse := own.Row(y), whole.Row(p.y + y*p.dy)[p.x:]
		for x := range dense {
			if d == scatter {
				sparse[x*p.dx] = dense[x]
			} else {
				dense[x] = sparse[x*p.dx]
			}
		}
	}
}
