package noise

import "math/bits"

// Noise does not look at the scene, so it puts samples at its level at the same rate in every
// context, and the scene can only add to that rate. A census measures the rate in a few dozen
// contexts: the lowest is the noise's density, and in a clean image it is zero.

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

// samples is how many samples of the plane t stands for.
func (c *census) samples(t tally) float64 { return t.weight + t.misses*c.missWeight }

func (t *tally) add(other tally) {
	t.hits += other.hits
	t.misses += other.misses
	t.weight += other.weight
}
