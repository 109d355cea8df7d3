package detail

import (
	"encoding/binary"
	"math/bits"
	"sync"
	"unsafe"
)

// member is a patch of a group.
type member struct {
	at               int // in the canvas
	distance, weight float32
	// list is where the group's picks have the samples of its system, and listed counts them.
	list, listed int32
}

// weigh gives the members weights that fall with their distance and sum to 1.
func (g *group) weigh() {
	var nearest, sum, total float32
	for _, m := range g.members {
		if sum += m.distance; nearest == 0 || m.distance > 0 && m.distance < nearest {
			nearest = m.distance
		}
	}
	rate := g.softness * float32(len(g.members)) / (4 * sum)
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

// byteRun is what a byte of flags adds to a list: the places of its set bits, as eight uint16s, and their number.
type byteRun struct {
	places [2]uint64
	count  int
}

var byteRuns = sync.OnceValue(func() *[256]byteRun {
	table := new([256]byteRun)
	for i := range table {
		places := (*[8]uint16)(unsafe.Pointer(&table[i].places))[:0]
		for rest := uint(i); rest != 0; rest &= rest - 1 {
			places = append(places, uint16(bits.TrailingZeros(rest)))
		}
		table[i].count = len(places)
	}
	return table
})

// listLength leaves room for list to write eight picks at a time.
func (g *group) listLength() int { return g.size + 8 }

func (g *group) listOf(m *member) []uint16 { return g.picks[m.list:][:m.listed] }

// list writes the unknown or else the clean samples of the patch at the given place to a slot of the picks.
// It has no branch that depends on them, since noise would defeat it.
func (g *group) list(slot, at int, unknown bool) []uint16 {
	picks, flip := g.picks[slot*g.listLength():][:g.listLength()], uint32(0xff)
	if unknown {
		flip = 0
	}
	n := listRuns(picks, g.canvas.unknown[at>>3:], at&7, g.runs, flip, g.byteRuns)
	*(*[8]uint16)(picks[n:]) = [8]uint16{} // what was written past the end may lie outside the patch
	return picks[:n]
}

// listRuns stands apart so that all its variables get registers.
//
//go:noinline
func listRuns(picks []uint16, flags bitset, first int, runs []run, flip uint32, table *[256]byteRun) (n int) {
	for i := range runs {
		r := &runs[i]
		at := first + int(r.offset)
		add := &table[(uint32(binary.LittleEndian.Uint16(flags[at>>3:at>>3+2]))>>(at&7)^flip)&uint32(r.mask)]
		to := (*[2]uint64)(unsafe.Pointer(&picks[n]))
		to[0], to[1] = add.places[0]+r.first, add.places[1]+r.first
		n += add.count
	}
	return n
}

// wanted reports whether a patch with this many clean samples has something to restore, and something to restore it from.
func (g *group) wanted(known int) bool {
	return known > 0 && (known < g.size || g.canvas.grain > 0)
}

// isBorrowed reports whether a member is from another frame, which is never restored.
func (g *group) isBorrowed(m *member) bool { return m.at >= len(g.canvas.pix) }

// sortBySystem puts the members that are to be estimated last, and returns the first of them. A batch
// costs as much as its largest system, so they are in order of size.
func (g *group) sortBySystem() (first int) {
	places := g.places
	clear(places)
	for i := range g.found {
		m := &g.found[i]
		m.list, m.listed = int32(i*g.listLength()), -1
		if !g.isBorrowed(m) {
			listed := len(g.list(i, m.at, g.sparse))
			if g.sparse && g.wanted(g.size-listed) || !g.sparse && g.wanted(listed) {
				m.listed = int32(listed)
			}
		}
		places[m.listed+2]++
	}
	first = int(places[1])
	var sum int32
	for i, n := range places {
		sum += n
		places[i] = sum
	}
	for _, m := range g.found {
		g.members[places[m.listed+1]] = m
		places[m.listed+1]++
	}
	return first
}
