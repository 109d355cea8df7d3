package noise

import (
	"math/bits"
	"slices"

	"sprestore/internal/raster"
)

// spikes are samples that stand above (Salt) or below (Pepper) all their neighbours, in a sample
// of rows. They vote for the levels, and those at no level are what the levels leave unexplained.
type spikes struct {
	votes   [2][]float32 // values that stand out from the four sides
	sharp   [2][]spike
	scanned int
}

// spike is a sample that stands far out from eight neighbours that agree.
type spike struct {
	value, gap float32
	tall       bool // more so than a lens would let it
	alone      bool // nothing like it is near, as the next dot of a dotted line would be
	region     int
}

// regions is how many parts each side of a plane is cut into, to see how far spikes are spread.
const regions = 4

// findSpikes scans rows until it has seen enough of them, or enough spikes. Spikes are taller than step.
func findSpikes[T raster.Sample](g *raster.Grid[T], ends [2]float32, step float32) *spikes {
	const enough, maxVotes = 256, 512
	s, atEnds := &spikes{}, 0
	budget := max(1<<16, len(g.Pix)/128)
	for i := range Scattered(max(0, g.Height-2)) {
		above, row, below := g.Row(i), g.Row(i+1), g.Row(i+2)
		for x := nextJump(row, 1, step); x < len(row)-1; x = nextJump(row, x+1, step) {
			v := float32(row[x])
			side, gap := standsOut(v, max(row[x-1], row[x+1], above[x], below[x]), min(row[x-1], row[x+1], above[x], below[x]))
			if !(gap > step) || !raster.Finite(v) {
				continue
			}
			if len(s.votes[side]) < maxVotes {
				s.votes[side] = append(s.votes[side], v)
			}
			if v == ends[side] {
				atEnds++
				continue
			}
			around := [8]T{row[x-1], row[x+1], above[x-1], above[x], above[x+1], below[x-1], below[x], below[x+1]}
			high, low := slices.Max(around[:]), slices.Min(around[:])
			if _, gap := standsOut(v, high, low); isSharp(gap, float32(high-low), step) {
				s.sharp[side] = append(s.sharp[side], spike{
					value: v, gap: gap, tall: gap > 5*float32(high-low), alone: isAlone(g, x, i+1, gap/2),
					region: i*regions/g.Height*regions + x*regions/g.Width,
				})
			}
		}
		s.scanned += g.Width
		if s.scanned >= budget || atEnds >= enough || len(s.sharp[Salt])+len(s.sharp[Pepper]) >= enough {
			break
		}
	}
	return s
}

// isAlone reports whether no sample close to (x, y) comes within reach of its value.
func isAlone[T raster.Sample](g *raster.Grid[T], x, y int, reach float32) bool {
	const radius = 5
	v, alike := float32(g.Row(y)[x]), uint64(0)
	for j := max(0, y-radius); j < min(g.Height, y+radius+1); j++ {
		for _, u := range g.Row(j)[max(0, x-radius):min(g.Width, x+radius+1)] {
			alike += bit(abs(float32(u)-v) < reach)
		}
	}
	return alike == 1
}

// nextJump returns the first column from x on that differs from the one before by more than step.
func nextJump[T raster.Sample](row []T, x int, step float32) int {
	for ; x < len(row); x++ {
		if d := float32(row[x]) - float32(row[x-1]); d*d > step*step {
			break
		}
	}
	return x
}

// standsOut returns the side on which v leaves [low, high], and by how much: 0 or less if it is inside.
func standsOut[T raster.Sample](v float32, high, low T) (Side, float32) {
	if v > float32(high) {
		return Salt, v - float32(high)
	}
	return Pepper, float32(low) - v
}

// isSharp reports whether neighbours with the given spread cannot explain a sample that lies gap beyond them.
func isSharp(gap, spread, step float32) bool { return gap > step && gap > 2*spread }

// level returns the value that most spikes on one side share, or else end, the plane's extreme.
func (s *spikes) level(side Side, end float32) float32 {
	others := slices.DeleteFunc(slices.Clone(s.votes[side]), func(v float32) bool { return v == end })
	// Eight-bit texture repeats values by chance, so a level must hold a good share of the votes.
	best, most := end, max(plenty/2, len(s.votes[side])-len(others), len(others)/4)
	slices.Sort(others)
	for run, i := 0, 0; i < len(others); i++ {
		if run++; i+1 == len(others) || others[i+1] != others[i] {
			if run > most {
				best, most = others[i], run
			}
			run = 0
		}
	}
	return best
}

// strays returns the share of samples that are spikes and reach halfway to one side's level, but
// are not at it. Against few witnesses a third of the way will do. Against many, in a drawing, only
// those that stand alone count.
func (s *spikes) strays(side Side, level float32, v *verdict) float64 {
	few := len(v.witnesses) < plenty
	var n uint64
	for _, t := range s.sharp[side] {
		short := abs(level - t.value)
		n += bit(short > 0 && (few && short < 2*t.gap || short < t.gap && (v.photographic || t.alone)))
	}
	return float64(n) / float64(max(1, s.scanned))
}

// Specks describes the single samples that stand far out of their surroundings, but not at a level.
// Sharp, Tall and Alone are shares of all samples, each a part of the one before.
type Specks struct {
	Sharp  float64
	Tall   float64 // more so than a lens would let them be
	Alone  float64 // with none like them close by
	Values int     // how many different values were seen
	Spread float64 // the share of the plane's regions in which some were seen
}

func (s *spikes) specks(side Side, level float32) Specks {
	var values []float32
	var seen, tall, alone uint64
	for _, t := range s.sharp[side] {
		if t.value != level {
			values, seen = append(values, t.value), seen|1<<t.region
			tall, alone = tall+bit(t.tall), alone+bit(t.tall && t.alone)
		}
	}
	share := func(n uint64) float64 { return float64(n) / float64(max(1, s.scanned)) }
	specks := Specks{Sharp: share(uint64(len(values))), Tall: share(tall), Alone: share(alone)}
	slices.Sort(values)
	specks.Values, specks.Spread = len(slices.Compact(values)), float64(bits.OnesCount64(seen))/(regions*regions)
	return specks
}
