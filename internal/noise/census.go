package noise

import (
	"math"
	"math/bits"

	"sprestore/internal/raster"
)

// Noise does not look at the scene, so it puts samples at its level at the same rate in every
// context, and the scene can only add to that rate. A census measures the rate in a few dozen
// contexts: the lowest is the noise's density, and in a clean image it is zero.

// tone is what the mid-tones around a sample say about a level.
type tone uint8

const (
	near     tone = iota // they come close to the level
	rough                // they are far from it, but disagree
	textured             // they are far from it and agree
	flat                 // they are far from it and equal
	bare                 // there are none
	tones
)

// witness reports whether an isolated sample at the level has no business among such neighbours.
func (t tone) witness() bool { return t >= textured }

// A context is a tone and a rank. The rank grows with the company that a sample has at the level:
// first by who touches it, then by how many lie in the ring beyond. Before those come
// the ranks of samples with none within each of remoteRadii.
const (
	touchSteps  = 4
	ringSteps   = 5
	remoteRanks = len(remoteRadii)
	ranks       = remoteRanks + touchSteps*ringSteps
)

var remoteRadii = [...]int{15, 8, 4}

var ringStep = [17]uint8{0, 1, 1, 2, 2, 2, 3, 3, 3, 4, 4, 4, 4, 4, 4, 4, 4}

// tally counts the samples seen in one context. Hits are at the level.
type tally struct {
	hits, misses float64
	weight       float64 // the samples of the plane that the hits stand for
}

// hit is one sample at the level.
type hit struct {
	x, y int
	rank int
	tone tone
}

type census struct {
	table [ranks][tones]tally
	// The samples of the plane that one of each kind stands for.
	lonelyWeight, hitWeight, missWeight float64
	rows                                int // how many the lonely hits were drawn from
	witnesses                           []hit
	total                               overall
}

// surveyor classifies the samples of one plane with respect to one level.
type surveyor[T raster.Sample] struct {
	*raster.Grid[T]
	at              *raster.Mask
	level, opposite T
	step            float32
	independent     bool // the level's samples are known to be, so their company says nothing
}

// take samples hits and misses apart, about size of each, so that sparse noise is seen as
// well as dense. Only the cells of zone count, or all if it is nil.
func (s *surveyor[T]) take(cells []cell, zone []bool, size int) *census {
	all := sumCells(cells, zone)
	c := &census{total: all, rows: min(s.Height, size/2)}
	if all.lonely <= float64(size) {
		c.rows = s.Height
	}
	c.lonelyWeight = max(1, all.lonely/float64(size))
	c.hitWeight = max(c.lonelyWeight, (all.count-all.lonely)/float64(size))
	s.takeHits(c, zone, true, all.lonely, size)
	s.takeHits(c, zone, false, all.count-all.lonely, size)
	misses := 0
	for x, y := range points(s.Width, s.Height, 8*size) {
		if s.at.Has(x, y) || zone != nil && !zone[y/CellHeight*s.at.Stride+x/CellWidth] {
			continue
		}
		c.table[s.rank(x, y)][s.tone(x, y)].misses++
		if misses++; misses == size {
			break
		}
	}
	c.missWeight = max(1, (all.area-all.count)/float64(max(1, misses)))
	return c
}

// takeHits samples the lonely hits or the others, of which there are total. Without this split
// a white sky would crowd the impulses out of the sample.
func (s *surveyor[T]) takeHits(c *census, zone []bool, lonely bool, total float64, size int) {
	// A tall plane is met in some of its rows, with a few hits from each.
	picker := NewPicker(int(total*min(1, float64(size)/2/float64(s.Height))), size)
	if size = min(size, int(total)); size == 0 {
		return
	}
	weight := total / float64(size)
	for y := range Scattered(s.Height) {
		for i, word := range s.at.Row(y) {
			if word == 0 || zone != nil && !zone[y/CellHeight*s.at.Stride+i] {
				continue
			}
			for word = picker.Pick(s.stratum(word, i, y, lonely)); word != 0; word &= word - 1 {
				x := i*64 + bits.TrailingZeros64(word)
				c.add(hit{x, y, s.rank(x, y), s.tone(x, y)}, weight)
				if size--; size == 0 {
					return
				}
			}
		}
	}
}

// stratum splits word i of row y as countCell does.
func (s *surveyor[T]) stratum(word uint64, i, y int, lonely bool) uint64 {
	var above uint64
	if y%CellHeight != 0 {
		above = s.at.Row(y - 1)[i]
	}
	if lonely {
		return lonelyBits(word, above)
	}
	return word &^ lonelyBits(word, above)
}

func (c *census) add(h hit, weight float64) {
	t := &c.table[h.rank][h.tone]
	t.hits++
	t.weight += weight
	if h.tone.witness() {
		c.witnesses = append(c.witnesses, h)
	}
}

func (s *surveyor[T]) rank(x, y int) int {
	var window uint32 // five bits a row
	for j := max(0, 2-y); j < min(5, s.Height+2-y); j++ {
		window |= bitsAround(s.at.Row(y+j-2), x, 2) << (5 * j)
	}
	const (
		sides   = 0b00000_00100_01010_00100_00000
		corners = 0b00000_01010_00000_01010_00000
		ring    = 0b11111_10001_10001_10001_11111
	)
	if window&(sides|corners|ring) == 0 {
		return s.remoteness(x, y)
	}
	touch := min(bits.OnesCount32(window&sides), 2)
	if window&(sides|corners) != 0 {
		touch++
	}
	return remoteRanks + touch*ringSteps + int(ringStep[bits.OnesCount32(window&ring)])
}

// remoteness returns the rank of a sample with no other at the level within two.
func (s *surveyor[T]) remoteness(x, y int) int {
	if s.independent {
		return remoteRanks
	}
	widest := remoteRadii[0]
	columns, dy := bitsAround(s.at.Row(y), x, widest)&^(1<<widest), 1
	for r := remoteRanks; r > 0; r-- {
		radius := remoteRadii[r-1]
		for ; dy <= radius; dy++ {
			if y-dy >= 0 {
				columns |= bitsAround(s.at.Row(y-dy), x, widest)
			}
			if y+dy < s.Height {
				columns |= bitsAround(s.at.Row(y+dy), x, widest)
			}
		}
		if columns>>(widest-radius)&(2<<(2*radius)-1) != 0 {
			return r
		}
	}
	return 0
}

// bitsAround returns columns x-radius to x+radius of a mask's row.
func bitsAround(row []uint64, x, radius int) uint32 {
	keep := uint32(2)<<(2*radius) - 1
	if x < radius {
		return uint32(row[0]<<(radius-x)) & keep
	}
	i, shift := (x-radius)>>6, (x-radius)&63
	word := row[i] >> shift
	if i+1 < len(row) {
		word |= row[i+1] << 1 << (63 - shift)
	}
	return uint32(word) & keep
}

func (s *surveyor[T]) tone(x, y int) tone {
	var buffer [24]T
	found := s.midTones(&buffer, x, y, 1)
	if len(found) < 3 {
		found = s.midTones(&buffer, x, y, 2)
	}
	if len(found) == 0 {
		return bare
	}
	low, high := found[0], found[0]
	for _, v := range found[1:] {
		low, high = min(low, v), max(high, v)
	}
	_, gap := standsOut(float32(s.level), high, low)
	switch {
	case !(gap > s.step):
		return near
	case len(found) == 1 || !isSharp(gap, float32(high-low), s.step):
		return rough
	case gap < 5*float32(high-low) && gap < abs(float32(s.level)-float32(s.opposite))/4:
		return rough // the clipped tail of a dark sky's grain
	case low == high:
		return flat
	}
	return textured
}

// midTones gathers the neighbours within radius that are at neither level.
func (s *surveyor[T]) midTones(buffer *[24]T, x, y, radius int) []T {
	var n uint64
	left, right := max(0, x-radius), min(s.Width, x+radius+1)
	for j := max(0, y-radius); j < min(s.Height, y+radius+1); j++ {
		for i, v := range s.Pix[j*s.Width+left : j*s.Width+right] {
			buffer[min(n, 23)] = v
			n += bit(v != s.level) & bit(v != s.opposite) & bit(v-v == 0) & (bit(j != y) | bit(left+i != x))
		}
	}
	return buffer[:n]
}

// interval returns the rates that t allows in contexts up to a rank, within z deviations (Wilson's interval).
func (c *census) interval(t tally, rank int, z float64) (low, high float64) {
	heaviest := c.hitWeight
	if rank < remoteRanks+2*ringSteps { // no side touches
		heaviest = c.lonelyWeight
	}
	n, each := t.hits+t.misses, heaviest
	if t.hits > 0 {
		each = t.weight / t.hits
	}
	centre, half := t.hits+z*z/2, z*math.Sqrt(t.hits*t.misses/n+z*z/4)
	rate := func(hits, weight float64) float64 { return weight / (weight + max(0, n+z*z-hits)*c.missWeight) }
	// The hits that chance may have withheld could be of the heavier stratum.
	fewest, most := max(0, centre-half), centre+half
	return rate(fewest, fewest*each), rate(most, t.weight+(most-t.hits)*heaviest)
}

// pool is the contexts that share the lowest rate.
type pool struct {
	density float64
	ceiling float64 // the highest density that every context allows
	member  [ranks][tones]bool
	byTone  [tones]tally
	all     tally
}

// lowest pools the contexts, among those of the admitted tones, that are not clearly above the rest.
func (c *census) lowest(admit func(tone) bool) *pool {
	var floors [ranks][tones]float64
	limit := 1.0
	for r := range c.table {
		for t, seen := range c.table[r] {
			floors[r][t] = math.Inf(1)
			if seen.hits+seen.misses > 0 && admit(tone(t)) {
				floors[r][t], _ = c.interval(seen, r, 2)
				_, ceiling := c.interval(seen, r, 3.5)
				limit = min(limit, ceiling)
			}
		}
	}
	p := c.below(&floors, limit)
	for range 2 {
		p = c.below(&floors, min(limit, p.density))
	}
	p.ceiling = limit
	return p
}

func (c *census) below(floors *[ranks][tones]float64, limit float64) *pool {
	p := &pool{}
	var all tally
	for r := range c.table {
		for t, seen := range c.table[r] {
			if floors[r][t] <= limit {
				p.member[r][t] = true
				p.byTone[t].add(seen)
				all.add(seen)
			}
		}
	}
	p.density, p.all = all.weight/max(1, c.samples(all)), all
	return p
}

// samples is how many samples of the plane t stands for.
func (c *census) samples(t tally) float64 { return t.weight + t.misses*c.missWeight }

func (t *tally) add(other tally) {
	t.hits += other.hits
	t.misses += other.misses
	t.weight += other.weight
}
