package psnr

import "sprestore/internal/raster"

// pair reads one channel of both images, a row at a time, in the reference's units.
type pair struct {
	ref, img       *raster.Image
	channel        int
	stored         []float32
	refRow, imgRow []float64
}

func newPair(ref, img *raster.Image, channel int) *pair {
	return &pair{ref, img, channel, make([]float32, ref.Width), make([]float64, ref.Width), make([]float64, ref.Width)}
}

// rows returns row y of each image. The next call overwrites them.
func (p *pair) rows(y int) (ref, img []float64) {
	p.read(p.refRow, p.ref, y)
	p.read(p.imgRow, p.img, y)
	return p.refRow, p.imgRow
}

func (p *pair) read(dst []float64, from *raster.Image, y int) {
	from.Planes[p.channel].Floats(p.stored, 0, y)
	zero := 0.0
	if from.Kind == raster.Signed {
		zero = raster.SignedBias
	}
	for x, v := range p.stored {
		dst[x] = float64(v) - zero
	}
	if from.Max != p.ref.Max {
		for x := range dst {
			dst[x] = dst[x] * float64(p.ref.Max) / float64(from.Max)
		}
	}
}
