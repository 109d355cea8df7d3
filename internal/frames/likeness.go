package frames

import (
	"cmp"
	"math"
	"slices"

	"sprestore/internal/raster"
	"sprestore/internal/tile"
)

// likeness is how a neighbour compares with the frame as a whole.
type likeness struct {
	// gain·v + offset brings a sample of the neighbour to the frame's scale and brightness.
	gain, offset float32
	// usual bounds the cost of most matches.
	usual float32
	// related is set if, at some level of the pyramid, most of the patches with the most contrast were found.
	related bool
}

// compare sets each link's likeness from the medians over a sample of the patches.
func (a *Alignment) compare(level int) {
	type sample struct {
		move
		mean, variance, otherMean, otherVariance float32
	}
	n := a.grid.columns * a.grid.rows
	tile.EachWith(len(a.links), newSearcher, func(s *searcher, i int) {
		l := &a.links[i]
		other, samples := &l.pyramid[level].values, make([]sample, 0, min(n, 2*brightnessPatches))
		for at := 0; at < n; at += n/brightnessPatches | 1 {
			s.load(&a.own.pyramid[level], a.grid.cornerAt(at))
			mean, variance := s.moments(&s.zeros, other.from(s.corner.Add(l.moves[at].round())), other.stride, -1)
			samples = append(samples, sample{l.moves[at], s.mean, s.variance, mean, variance})
		}
		slices.SortStableFunc(samples, func(a, b sample) int { return cmp.Compare(b.variance, a.variance) })
		var gains, offsets, costs []float32
		found, strong := 0, tile.Count(len(samples), 3)
		for j, v := range samples {
			if min(v.variance, v.otherVariance) > contrast {
				gains = append(gains, sqrt(v.variance/v.otherVariance))
			}
			found += raster.Bit(j < strong && v.found)
		}
		if len(gains) >= fewPatches {
			l.gain = bounded(median(gains))
		}
		for _, v := range samples {
			offsets, costs = append(offsets, v.mean-float32(l.gain*v.otherMean)), append(costs, v.cost)
		}
		l.offset, l.usual, l.related = median(offsets), float32(usualCost*median(costs))+leastCost, l.related || 2*found > strong
	})
}

// lost reports whether a move neither found its patch nor is as good as most, in its level too.
func (l *likeness) lost(m move) bool {
	d := m.shift - l.offset
	return !m.found && !(m.cost+float32(d*d) < l.usual)
}

func bounded(gain float32) float32 { return min(max(gain, 1./maxGain), maxGain) }

func median(values []float32) float32 { return raster.Nth(values, len(values)/2) }

func sqrt(v float32) float32 { return float32(math.Sqrt(float64(v))) }
