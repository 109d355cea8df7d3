package levels

import (
	"image"
	"math/bits"
	"slices"

	"sprestore/internal/raster"
)

// patch is what one Block of a picture shows. Tones and heights are shares of the range between the levels.
type patch struct {
	// tone is the middle of the ground, and relief how much that varies.
	tone, relief float32
	// grain is about the deviation of the samples that are no outliers.
	grain float32
	// struck says that some sample lies far from the ground.
	struck   bool
	outliers [2][]outlier // by side
	// nearBright is the share of the block within two of a sample far above the ground. shadows counts the dark outliers there.
	nearBright float32
	shadows    int
}

// outlier is the top of a spot that lies far from the ground, with nothing like it beside it.
type outlier struct {
	image.Point
	// value is the peak's, and shoulder that of its highest neighbour, if that is half as high.
	value, shoulder float32
	// reach is its height as a share of the way to the level, and halo the share of it that its neighbours have.
	reach, halo, height float32
	// spill is the highest of those shares plus the lowest, less the same one sample further out.
	// It is about 0 unless the outlier has spread, if only to one side.
	spill float32
}

// window is a Block with a rim.
type window [Block + 2*rim][Block + 2*rim]float32

const rim = 2

// load takes the channel's samples from a corner on. If known, those at the levels will be restored.
func (w *window) load(c *Channel, corner image.Point, known bool) {
	width, height := c.plane.Size()
	salt, pepper, last := &c.Levels[Salt], &c.Levels[Pepper], [3]float32{c.Median, c.Median, c.Median}
	var buffer [len(w)]float32
	for j := range w {
		row := buffer[:min(len(buffer), width)]
		c.plane.Floats(row, corner.X, raster.Mirror(corner.Y+j, height))
		for i := range w[j] {
			// Salt and pepper that is known already must not hide the rest, so it becomes the median of the last three.
			v := row[raster.Mirror(i, len(row))]
			if raster.Finite(v) && !(known && (v == salt.Value || v == pepper.Value)) {
				last = [3]float32{last[1], last[2], v}
			} else {
				v = max(min(last[0], last[1]), min(max(last[0], last[1]), last[2]))
			}
			w[j][i] = (v - pepper.Value) / (salt.Value - pepper.Value)
		}
	}
}

// quarter returns the mode of a quarter of the block, and about the deviation of the samples there: the
// middle and the width of the shortest interval that holds three eighths of them (Rousseeuw and Leroy 1988).
func (w *window) quarter(q int) (mode, width float32) {
	const side, held = Block / 2, 3 * Block * Block / 32
	var keys [side * side]int32
	for n := range keys {
		keys[n] = int32(w[rim+q/2*side+n/side][rim+q%2*side+n%side] * (1 << 20))
	}
	slices.Sort(keys[:])
	best := 0
	for n := range len(keys) - held {
		if keys[n+held]-keys[n] < keys[best+held]-keys[best] {
			best = n
		}
	}
	return float32(keys[best+held/2]) / (1 << 20), float32(keys[best+held]-keys[best]) / (1 << 20)
}

// describe measures the window whose corner is given.
func (w *window) describe(corner image.Point) (p patch) {
	var modes, widths [4]float32
	for q := range modes {
		modes[q], widths[q] = w.quarter(q)
		p.tone, p.grain = p.tone+modes[q]/4, p.grain+widths[q]/4
	}
	p.relief = slices.Max(modes[:]) - slices.Min(modes[:])
	var far [2][Block]uint16
	for n := range Block * Block {
		x, y, q := n%Block, n/Block, n/(Block*Block/2)*2+n%Block/(Block/2)
		height := w[rim+y][rim+x] - modes[q]
		far[raster.Bit(height < 0)][y] |= uint16(raster.Bit(raster.Abs(height) > max(leastScore*widths[q], 1.5*p.relief, leastHeight))) << x
	}
	var near [Block]uint16
	for y := range near {
		for _, row := range far[Salt][max(y-2, 0):min(y+3, Block)] {
			near[y] |= row | row<<1 | row<<2 | row>>1 | row>>2
		}
		p.nearBright += float32(bits.OnesCount16(near[y])) / (Block * Block)
	}
	for way := range Side(2) {
		p.struck = p.struck || far[way] != [Block]uint16{}
		if scattered(&far[way]) == 0 {
			continue
		}
		for y, row := range far[way] {
			for ; row != 0; row &= row - 1 {
				x := bits.TrailingZeros16(row)
				if o, ok := w.isolate(rim+x, rim+y, modes[y/(Block/2)*2+x/(Block/2)]); ok {
					o.Point, p.shadows = corner.Add(image.Pt(rim+x, rim+y)), p.shadows+int(way)*int(near[y]>>x&1)
					p.outliers[way] = append(p.outliers[way], o)
				}
			}
		}
	}
	return p
}

// isolate makes an outlier of a sample, if it is the top of a spot no more than three across.
func (w *window) isolate(x, y int, ground float32) (o outlier, ok bool) {
	o.value = w[y][x]
	var alike [3]int // in each ring
	var highest float32
	for n := range 25 {
		dx, dy := n%5-2, n/5-2
		ring, share := max(dx, -dx, dy, -dy), (w[y+dy][x+dx]-ground)/(o.value-ground)
		if ring == 1 && (share > 1 || share == 1 && n < 12) { // of equal samples, the first is the top
			return o, false
		}
		if ring == 1 && share > max(highest, 0.45) {
			highest, o.shoulder = share, w[y+dy][x+dx]
		}
		if alike[ring] += raster.Bit(share > 0.5); dx*dx+dy*dy == 1 {
			o.halo += share / 4
		}
	}
	skew := func(d int) float32 {
		a, b, c, e := w[y][x-d], w[y][x+d], w[y-d][x], w[y+d][x]
		return max(a, b, c, e) + min(a, b, c, e)
	}
	o.spill = (skew(1) - skew(2)) / (o.value - ground)
	o.height = raster.Abs(o.value - ground)
	o.reach = (o.value - ground) / (float32(raster.Bit(o.value > ground)) - ground)
	return o, o.reach > leastReach && (alike[1] == 0 || alike[2] <= 1)
}

// scattered returns the number of flags in a patch, or 0 if they line up as the parts of a shape do.
func scattered(rows *[Block]uint16) (n int) {
	for _, row := range rows {
		n += bits.OnesCount16(row)
	}
	for _, step := range [...]image.Point{{3, 0}, {0, 3}, {3, 3}, {-3, 3}, {3, 1}, {-3, 1}, {1, 3}, {-1, 3}} {
		pairs := 0
		for y := 0; n > 1 && y+step.Y < Block; y++ {
			pairs += bits.OnesCount32(uint32(rows[y]) << (3 + step.X) & (uint32(rows[y+step.Y]) << 3))
		}
		if pairs > 3*n*n/(2*Block*Block)+n/6+1 {
			return 0
		}
	}
	return n
}

// sure returns how many tall and sharp outliers a calm patch has each way.
func (p *patch) sure() int {
	var n [2]int
	for way, outliers := range p.outliers {
		for _, o := range outliers {
			n[way] += raster.Bit(p.relief < calmRelief && o.height > sureHeight && o.halo < sureHalo)
		}
	}
	return min(n[Salt], n[Pepper])
}
