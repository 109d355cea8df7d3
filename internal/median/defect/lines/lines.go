// Package lines finds failing rows and columns, and dropouts along a line.
package lines

import (
	"cmp"
	"slices"

	"sprestore/internal/median/defect/peak"
	"sprestore/internal/median/detector"
	"sprestore/internal/raster"
	"sprestore/internal/tile"
)

// DefaultThreshold is how many sigmas beyond its neighbours a line lies, unless the user says otherwise.
const DefaultThreshold = 2

const (
	// bin samples along a line are averaged to show a faint fault. That leaves binGrain of their noise.
	bin, binGrain = 16, 0.25
	// On a sensor, shorter bins show a short stretch too. In a photograph they would find the scene's own.
	shortBin, shortGrain = 4, 0.5
	// A band of blank lines is filled if it is at most widestGap wide, and at least shortestGap long.
	widestGap, shortestGap = 32, 64
	// strip lines are read at a time.
	strip = 64
	// A fault of the sensor runs for 1/longShare of its line or more. A dropout is shorter, and up to widestDropout rows wide.
	longShare, widestDropout = 4, 2
	// longerThanLetters is how many heights of its type a fault on a page is long.
	longerThanLetters = 4
)

// Detector finds faults that follow a row or a column.
type Detector struct{}

// Detect flags the stretches of up to Widest rows or columns that lie above or below both of their neighbours.
func (Detector) Detect(in detector.Input) detector.Finding {
	s := search{in: in, threshold: float32(cmp.Or(in.Threshold, DefaultThreshold))}
	return peak.ByPixel(in, func(channels []peak.Channel) *raster.Mask {
		mask := raster.NewMask(in.Image.Width, in.Image.Height)
		if s.shortest = 0; in.Page(channels[0].Plane) != nil {
			s.shortest = longerThanLetters * in.Page(channels[0].Plane).Height
		}
		for _, s.Channel = range channels {
			for _, s.columns = range [...]bool{false, true} {
				s.flag(mask)
			}
		}
		return mask
	})
}

// search looks along the rows or the columns of one channel.
type search struct {
	peak.Channel
	in        detector.Input
	columns   bool
	threshold float32
	shortest  int // on a page, and 0 elsewhere
}

func (s search) size() (count, length int) {
	if s.columns {
		return s.in.Image.Width, s.in.Image.Height
	}
	return s.in.Image.Height, s.in.Image.Width
}

// flag adds the faults to a mask.
func (s search) flag(mask *raster.Mask) {
	count, length := s.size()
	if length <= enough {
		return
	}
	faults, blank := make([][]Stretch, count+Widest), make([]bool, count)
	found, coarse := make([][][]Stretch, tile.Count(count, strip)), make([][]float32, count)
	tile.Rows(count, strip, func(i, from, to int) { found[i] = s.examine(from, to, blank, coarse) })
	for i, lines := range found {
		for j, stretches := range lines {
			faults[i*strip+j] = append(faults[i*strip+j], stretches...)
		}
	}
	if s.shortest == 0 { // a line of print is a soft ridge too
		s.scratches(coarse, 1, faults)
		s.scratches(coarse, -1, faults)
	}
	for _, line := range s.dropped(blank) {
		faults[line] = []Stretch{{0, length}}
	}
	for line, stretches := range faults {
		for _, f := range join(stretches, length) {
			for at := f.From; at < f.To; at++ {
				if s.columns {
					mask.Set(line, at)
				} else {
					mask.Set(at, line)
				}
			}
		}
	}
}

// examine returns, for each line from the given one on, the faults of the bands that begin in [from, to).
// It notes which of those lines are blank, and their means in bins.
func (s search) examine(from, to int, blank []bool, means [][]float32) [][]Stretch {
	count, length := s.size()
	first, last := max(from-Widest-2, 0), min(to+Widest+2, count)
	fine := s.read(first, last)
	coarse, short := make([][]float32, len(fine)), make([][]float32, len(fine))
	for i, line := range fine {
		coarse[i], short[i] = binned(line, bin), binned(line, shortBin)
	}
	copy(means[from:to], coarse[from-first:])
	found := make([][]Stretch, to-from+Widest-1)
	var band Band
	var stretches []Stretch
	for line := from; line < to; line++ {
		blank[line] = isBlank(fine[line-first])
		for width := 1; width <= min(Widest, count-line, count-2); width++ {
			pick := func(lines [][]float32) Band {
				band = band[:0]
				for i := line - 2; i < line+width+2; i++ {
					// Beyond the image's edge, the lines on the band's other side stand in.
					j := i
					if j < 0 || j >= count {
						j = min(max(2*line+width-1-i, 0), count-1)
					}
					band = append(band, lines[j-first])
				}
				return band
			}
			inBins := func(lines [][]float32, size int, grain float32) {
				n := len(stretches)
				stretches = pick(lines).Faults(stretches, s.Sensor, grain, s.threshold)
				for i, f := range stretches[n:] {
					stretches[n+i] = Stretch{f.From * size, min(f.To*size, length)}
				}
			}
			stretches = stretches[:0]
			if inBins(coarse, bin, binGrain); !s.Sensor.Busy && width == 1 {
				inBins(short, shortBin, shortGrain)
			}
			// A photograph is full of short bars, and at its edge a band is seen from one side only.
			doubtful := s.Sensor.Busy && (width > widestDropout || s.columns && width > 1 || line == 0 || line+width == count)
			stretches = slices.DeleteFunc(pick(fine).Faults(stretches, s.Sensor, 1, s.threshold), func(f Stretch) bool {
				if doubtful && f.To-f.From < length/longShare && !band.isStuck(f) {
					return true
				}
				return s.shortest > 0 && (f.To-f.From < min(s.shortest, length) || band.broken(f))
			})
			for i := line - from; i < line-from+width; i++ {
				found[i] = append(found[i], stretches...)
			}
		}
	}
	return found
}

// isBlank reports whether a line's readings all have one value, and are too many for that to be chance.
func isBlank(line []float32) bool {
	var value float32
	readings := 0
	for _, v := range line {
		if raster.Finite(v) {
			if readings > 0 && v != value {
				return false
			}
			value, readings = v, readings+1
		}
	}
	return readings >= shortestGap
}

// dropped lists the lines of the blank bands that cut through the scene, as lost scans and the gaps
// between a detector's modules do. A margin, or the paper between lines of text, is like what lies beside it.
func (s search) dropped(blank []bool) (lines []int) {
	for from := 1; from < len(blank); from++ {
		if !blank[from] || blank[from-1] {
			continue
		}
		width := slices.Index(blank[from:], false)
		if width < 0 || width > widestGap {
			continue
		}
		band, alike, readings := s.read(from-1, from+width+1), 0, 0
		for i, v := range band[1] {
			alike += raster.Bit(band[0][i] == v) + raster.Bit(band[width+1][i] == v)
			readings += raster.Bit(raster.Finite(v))
		}
		for line := from; line < from+width && 2*alike < readings; line++ {
			lines = append(lines, line)
		}
	}
	return lines
}

// read returns the lines [first, last).
func (s search) read(first, last int) [][]float32 {
	_, length := s.size()
	lines, all := make([][]float32, last-first), make([]float32, (last-first)*length)
	for i := range lines {
		if lines[i] = all[i*length:][:length]; !s.columns {
			s.in.Floats(lines[i], s.Plane, 0, first+i)
		}
	}
	if s.columns {
		row := make([]float32, len(lines))
		for y := range length {
			s.in.Floats(row, s.Plane, first, y)
			for i, v := range row {
				lines[i][y] = v
			}
		}
	}
	return lines
}

// binned returns the means of a line's bins, and NaN for one that holds no reading.
func binned(line []float32, bin int) (means []float32) {
	means = make([]float32, 0, tile.Count(len(line), bin))
	for part := range slices.Chunk(line, bin) {
		var sum, n float32
		for _, v := range part {
			if raster.Finite(v) {
				sum, n = sum+v, n+1
			}
		}
		means = append(means, sum/n)
	}
	return means
}

// join merges a line's faults. A line that fails for much of its length is bad also where the scene hides it,
// so there a gap is closed if the faults on both sides of it are, together, twice as long.
func join(faults []Stretch, length int) []Stretch {
	slices.SortFunc(faults, func(a, b Stretch) int { return a.From - b.From })
	merge := func(bridged func(a, b Stretch) bool) (total int) {
		merged := faults[:0]
		for _, f := range faults {
			for len(merged) > 0 && bridged(merged[len(merged)-1], f) {
				last := merged[len(merged)-1]
				f, merged = Stretch{last.From, max(last.To, f.To)}, merged[:len(merged)-1]
			}
			merged = append(merged, f)
		}
		faults = merged
		for _, f := range faults {
			total += f.To - f.From
		}
		return total
	}
	if total := merge(func(a, b Stretch) bool { return b.From <= a.To }); 3*total > length {
		faults = append(append([]Stretch{{}}, faults...), Stretch{length, length})
		merge(func(a, b Stretch) bool { return 2*(b.From-a.To) <= a.To-a.From+b.To-b.From })
	}
	return faults
}
