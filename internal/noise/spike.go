package noise

import (
	"slices"

	"sprestore/internal/raster"
)

// spikes are samples that stand above (Salt) or below (Pepper) all their neighbours, in a sample
// of rows. They vote for the levels, and those at no level are what the levels leave unexplained.
type spikes struct {
	votes   [2][]float32 // values that stand out from the four sides
	sharp   [2][]float32 // values that stand far out from eight neighbours that agree
	scanned int
}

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
			if !(gap > step) || !Finite(v) {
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
				s.sharp[side] = append(s.sharp[side], v)
			}
		}
		s.scanned += g.Width
		if s.scanned >= budget || atEnds >= enough || len(s.sharp[Salt])+len(s.sharp[Pepper]) >= enough {
			break
		}
	}
	return s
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
	best, most := end, max(2, len(s.votes[side])-len(others), len(others)/4)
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

// Strays describes the sharp spikes on one side that are not at its level.
type Strays struct {
	Share  float64 // of all samples
	Values int     // how many different values were seen among them
}

func (s *spikes) strays(side Side, level float32) Strays {
	values := slices.DeleteFunc(slices.Clone(s.sharp[side]), func(v float32) bool { return v == level })
	share := float64(len(values)) / float64(max(1, s.scanned))
	slices.Sort(values)
	return Strays{share, len(slices.Compact(values))}
}
