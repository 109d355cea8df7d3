package detail

import (
	"iter"
	"math/bits"
)

// member is a patch of a group.
type member struct {
	at               int // in the canvas
	distance, weight float32
	// known counts its clean samples, and flags is where the group keeps which they are.
	known, flags int
}

// softness is how fast a member's weight falls with its distance, as a share of the group's mean distance.
const softness = 2.5

// weigh gives the members weights that fall with their distance and sum to 1.
func (g *group) weigh() {
	var nearest, sum, total float32
	for _, m := range g.members {
		if sum += m.distance; nearest == 0 || m.distance > 0 && m.distance < nearest {
			nearest = m.distance
		}
	}
	rate := softness * float32(len(g.members)) / (4 * sum)
	for i := range g.members {
		m := &g.members[i]
		// (1 + t/4)⁻⁴ stands in for exp(−t). The patch itself, at no distance, counts as its nearest neighbour does.
		v := 1 + float32(rate*max(m.distance, nearest))
		v *= v
		m.weight = 1 / (v * v)
		total += m.weight
	}
	for i := range g.members {
		g.members[i].weight /= total
	}
}

// flagKnown finds the clean samples of the patch at the given place, and counts them. Each word takes
// as many whole rows as fit, so that walking the flags seldom mispredicts a loop's end.
func (g *group) flagKnown(words []uint64, at int) (count int) {
	unknown, side, rows := g.canvas.unknown, g.side, g.rows
	for i := range words {
		var word uint64
		n := min(g.wordRows, len(rows))
		for r, row := range rows[:n] {
			word |= uint64(unknown.run(at+int(row), side)) << (r * side & 63)
		}
		words[i], rows = ^word&(1<<(n*side)-1), rows[n:]
		count += bits.OnesCount64(words[i])
	}
	return count
}

// known yields a member's clean samples.
func (g *group) known(m *member) iter.Seq[int] {
	return func(yield func(int) bool) {
		for i, word := range g.flags[m.flags:][:g.words] {
			for first := i * g.wordRows * g.side; word != 0; word &= word - 1 {
				if !yield(first + bits.TrailingZeros64(word)) {
					return
				}
			}
		}
	}
}

// sortByKnown orders the members by their number of clean samples. A batch costs as much as its
// largest system, so like sizes should go together.
func (g *group) sortByKnown() {
	places := g.columns[:g.size+3]
	clear(places)
	for i := range g.found {
		m := &g.found[i]
		m.flags = i * g.words
		if flags := g.flags[m.flags:][:g.words]; m.at < len(g.canvas.pix) {
			m.known = g.flagKnown(flags, m.at)
		} else { // another frame's, which is never restored
			m.known = g.size + 1
			clear(flags)
		}
		places[m.known+1]++
	}
	var sum int32
	for i, n := range places {
		sum += n
		places[i] = sum
	}
	for _, m := range g.found {
		g.members[places[m.known]] = m
		places[m.known]++
	}
}
