package lines

import (
	"sprestore/internal/raster"
	"sprestore/internal/stats"
)

// Tuned on a neutron sinogram, and on dropouts made in photographs.
const (
	// Widest is the most neighbouring lines that can fail together.
	Widest = 4
	// A stretch one line wide needs enough evidence, and each further line adds moreIfWider. A sample
	// gives under 1, and a half at three times the threshold.
	enough, moreIfWider = 3, 0.75
	// Thin things in a scene are mostly several pixels wide, so each further line also adds to the threshold.
	higherIfWider = 0.7
	// stuck is the share of the threshold that is asked of a line which keeps one value while the scene changes.
	stuck = 0.25
)

// Stretch is the places [From, To) along a line.
type Stretch struct{ From, To int }

// Band is some neighbouring lines, with two more on each side of them. All have the same length.
type Band [][]float32

// Faults appends the stretches in which all of the band's inner lines lie beyond both of the lines
// beside them, by more than threshold sigmas. grain scales the sensor's deviation.
//
// Each sample adds evidence or takes it away, and a stretch is where the sum climbs far enough, as in
// Page, "Continuous inspection schemes" (1954).
func (b Band) Faults(found []Stretch, sensor *stats.Variance, grain, threshold float32) []Stretch {
	inner := b[2 : len(b)-2]
	first, need := inner[0], enough+float32(moreIfWider*float32(len(inner)-1))
	before, after := b[1][:len(first)], b[len(b)-2][:len(first)]
	threshold *= 1 + float32(higherIfWider*float32(len(inner)-1))
	least := threshold * grain * sensor.Least()
	for x := 0; x < len(first); x++ {
		// Most samples lie between their neighbours, or near one.
		up, down := first[x]-before[x], first[x]-after[x]
		if raster.Bit(up > least)&raster.Bit(down > least)|raster.Bit(up < -least)&raster.Bit(down < -least) == 0 {
			continue
		}
		sign, from, to := float32(2*raster.Bit(up > 0)-1), x, x+1
		var sum, best float32
		for i := x; i < len(first) && sum >= 0 && sum > best-2*need; i++ {
			if sum += b.evidence(i, sign, sensor, grain, threshold); sum > best {
				best, to = sum, i+1
			}
		}
		if x = to - 1; best > need {
			// A line that is stuck stays so where the scene comes near its value.
			hidden := func(i, j int) bool { return first[i] == first[j] && (first[i] != before[i] || first[i] != after[i]) }
			for from > 0 && hidden(from-1, from) {
				from--
			}
			for to < len(first) && hidden(to, to-1) {
				to++
			}
			found, x = append(found, Stretch{from, to}), to-1
		}
	}
	return found
}

// evidence runs from −1, for a place that is like its neighbours, to 1.
func (b Band) evidence(x int, sign float32, sensor *stats.Variance, grain, threshold float32) float32 {
	n := len(b)
	before, after := b[1][x], b[n-2][x]
	rise := float32(sign*b[2][x]) - max(sign*before, sign*after)
	for _, line := range b[3 : n-2] {
		rise = min(rise, float32(sign*line[x])-max(sign*before, sign*after))
	}
	if rise <= 0 {
		return -1
	}
	// A line of the scene came through a lens, so it also lifts the lines beside it.
	texture := raster.Abs(before-after) + raster.Abs(before-b[0][x]) + raster.Abs(after-b[n-1][x])
	bar := float32(threshold * (float32(grain*sensor.Deviation((before+after)/2)) + float32(texture/2)))
	if i := max(x-1, 0); i+2 < len(b[2]) && b[2][i] == b[2][i+1] && b[2][i] == b[2][i+2] && (b[1][i] != b[1][i+2] || b[n-2][i] != b[n-2][i+2]) {
		bar = float32(bar * stuck)
	}
	if e := (rise - bar) / (rise + bar); e == e {
		return e
	}
	return 0 // an absent sample says nothing
}

// broken reports whether a stretch changes between ink and paper along the way, as the serifs of a line of text do.
func (b Band) broken(s Stretch) bool {
	var contrast float32
	for x := s.From; x < s.To; x++ {
		if rise := raster.Abs(b[2][x] - b[1][x]); rise > contrast {
			contrast = rise
		}
	}
	jumps := 0
	for x := s.From + 1; x < s.To; x++ {
		jumps += raster.Bit(raster.Abs(b[2][x]-b[2][x-1]) > contrast/3)
	}
	return jumps > 2 // its own two ends
}

// isStuck reports whether the band's first line keeps one value through most of a stretch.
func (b Band) isStuck(s Stretch) bool {
	same := 0
	for _, v := range b[2][s.From:s.To] {
		same += raster.Bit(v == b[2][(s.From+s.To)/2])
	}
	return 2*same > s.To-s.From
}
