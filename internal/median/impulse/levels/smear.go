package levels

import (
	"image"
	"math"
	"slices"

	"sprestore/internal/raster"
	"sprestore/internal/stats"
)

// These were tuned with the constants for outliers.
const (
	// leastHalo is the share of an impulse's height from which its neighbours count as smeared.
	leastHalo = 0.08
	// An outlier is at the end of the range from the reach atEnd, and has been averaged with the scene below diluted.
	atEnd, diluted = 0.95, 0.7
	// zerosRatio is how many more frequencies are absent on JPEG's grid than off it.
	zerosRatio = 1.2
)

// smeared reports whether outliers have been resampled or compressed since they struck. Any one sign will do.
func (e *Estimate) smeared(patches []patch) bool {
	var all, apart []outlier
	for _, p := range patches {
		own := slices.Concat(p.outliers[:]...)
		all = append(all, own...)
		// Two of a patch may share a block, whose zeros would count twice.
		if len(own) > 0 {
			apart = append(apart, own[0])
		}
	}
	count := func(is func(o outlier) bool) (n int) {
		for _, o := range all {
			n += raster.Bit(is(o))
		}
		return n
	}
	n, spilt := len(all), count(func(o outlier) bool { return o.spill > 2*leastHalo })-count(func(o outlier) bool { return o.spill < -2*leastHalo })
	aligned, _ := interval(e.zeros(apart, 0))
	switch {
	case 10*spilt > n && spilt*spilt > 6*n: // they have spread to their neighbours
	case 2*count(func(o outlier) bool { return o.reach > atEnd }) > n: // they were once at the levels
	case 8*count(func(o outlier) bool { return o.reach > diluted }) < n: // the picture has been shrunk
	case 2*count(func(o outlier) bool { return e.colourless(o.Point) }) > n:
	case aligned > zerosRatio*e.zeros(apart, 3):
	default:
		return false
	}
	return true
}

// colourless reports whether a peak is about as high in all three channels, as it is once its colour has
// been subsampled. If it is exactly as high, the picture is grey.
func (e *Estimate) colourless(p image.Point) bool {
	var heights [3]float32
	for i := 0; len(e.Channels) == len(heights) && i < len(heights) && p.X+1 < e.Channels[i].bounds().Max.X && p.In(e.Channels[i].bounds()); i++ {
		var row [3]float32
		e.Channels[i].plane.Floats(row[:], p.X-1, p.Y)
		heights[i] = row[1] - (row[0]+row[2])/2
	}
	low, high := slices.Min(heights[:]), slices.Max(heights[:])
	return low < high && high-low < max(high, -low)/2
}

// zeros counts the upper frequencies that are absent from the 8x8 blocks around some outliers, on a grid
// with the given offset. An impulse has them all, but JPEG rounds many to 0 on its own grid (Fan and de Queiroz 2003).
func (e *Estimate) zeros(outliers []outlier, offset int) (n float64) {
	var cosines [8][8]float32
	for k := range 64 {
		cosines[k/8][k%8] = float32(math.Cos(float64((2*(k%8)+1)*(k/8))*math.Pi/16) / 2)
	}
	width, height := e.Channels[0].plane.Size()
	for _, o := range outliers {
		left, top := (o.X+offset)&^7-offset, (o.Y+offset)&^7-offset
		if left < 0 || top < 0 || left+8 > width || top+8 > height {
			continue
		}
		var rows [8][8]float32 // each transformed
		for y := range rows {
			var row [8]float32
			for i, c := range e.Channels {
				c.plane.Floats(row[:], left, top+y)
				for k := range 64 {
					rows[y][k/8] += float32(float32(stats.Luma(i, len(e.Channels))*row[k%8]) * cosines[k/8][k%8])
				}
			}
		}
		for k := range 16 {
			var sum float32
			for y := range rows {
				sum += float32(rows[y][4+k%4] * cosines[4+k/4][y])
			}
			n += float64(raster.Bit(raster.Abs(sum) < e.Channels[0].Span/100))
		}
	}
	return n + plenty
}

// grazesLevels reports whether most spikes fall just short of levels that are noise, as light compression leaves them.
func (c *Channel) grazesLevels() bool {
	var grazing [2]int
	for _, s := range c.Spikes {
		l := &c.Levels[s.Side()]
		grazing[s.Side()] += raster.Bit(l.Proven && s.Value != l.Value && s.Score >= leastScore && s.Height() > atEnd*raster.Abs(l.Value-s.Ground))
	}
	return min(grazing[Salt], grazing[Pepper]) >= fewest && 3*(grazing[Salt]+grazing[Pepper]) > len(c.Spikes)
}
