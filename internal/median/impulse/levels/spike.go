package levels

import (
	"image"
	"slices"

	"sprestore/internal/raster"
	"sprestore/internal/stats"
)

// Spike is a sample, or a few together, far from surroundings that hold nothing like it.
type Spike struct {
	image.Rectangle
	Value float32
	// Ground is the median of the mid-tones around, and Score its distance in their robust deviations.
	Ground, Score float32
	setting       setting
}

// setting is what a spike lies among.
type setting uint8

const (
	bare   setting = iota // the opposite level, or tones next to it
	flat                  // equal mid-tones, as in a drawing
	varied                // mid-tones that differ, as in a photograph
)

// Side says which way the spike goes.
func (s *Spike) Side() Side { return Side(raster.Bit(s.Value < s.Ground)) }

// Height returns the spike's distance from its ground.
func (s *Spike) Height() float32 { return raster.Abs(s.Value - s.Ground) }

// survey finds the peaks in a sample of rows: samples beyond the four that lie two away, by more than a step.
// It returns them with the share of the plane that it looked at.
func (c *Channel) survey() (peaks []Spike, share float64) {
	const enough, piece = 768, 512
	width, height := c.plane.Size()
	pieces := (width + piece - 1) / piece
	var (
		buffer  [piece + 4]float32
		beside  [1]float32
		scanned int
	)
	for i := range stats.Scattered(max(0, height-4) * pieces) {
		y, left := i/pieces+2, i%pieces*piece
		row := buffer[:min(len(buffer), width-left)]
		c.plane.Floats(row, left, y)
		for x := 2; x+2 < len(row); x++ {
			v := row[x]
			rise := v - row[x-2]
			if !(rise*(v-row[x+2]) > c.step*c.step) {
				continue
			}
			beyond := func(u float32) bool { return (v-u)*rise > c.step*raster.Abs(rise) }
			isPeak := beyond(row[x-2]) && beyond(row[x+2]) && raster.Finite(v)
			for dy := -2; dy <= 2 && isPeak; dy += 4 {
				c.plane.Floats(beside[:], left+x, y+dy)
				isPeak = beyond(beside[0])
			}
			if isPeak {
				peaks = append(peaks, Spike{Rectangle: image.Rect(left+x, y, left+x+1, y+1), Value: v, Ground: row[x-2]})
			}
		}
		if scanned += len(row); len(peaks) >= enough || scanned >= max(1<<16, width*height/128) {
			break
		}
	}
	return peaks, float64(max(scanned, 1)) / (float64(width) * float64(height))
}

// commonest returns the value that most peaks on one side share, or else end, the plane's extreme.
func commonest(peaks []Spike, side Side, end float32) float32 {
	votes, all := map[float32]int{}, 0
	best, most := end, 0
	for _, p := range peaks {
		if p.Side() == side {
			all, votes[p.Value] = all+1, votes[p.Value]+1
			if votes[p.Value] > most {
				best, most = p.Value, votes[p.Value]
			}
		}
	}
	// Eight-bit texture repeats values by chance, so a level must hold a good share of the votes.
	if most < plenty || 3*most < all {
		return end
	}
	return best
}

// isolate turns a peak into a spike, if it is the top of a spot no more than three samples across.
func (c *Channel) isolate(peak Spike, scratch *[]float32) (s Spike, ok bool) {
	var window [5][5]float32
	for j := range window {
		c.plane.Floats(window[j][:], peak.Min.X-2, peak.Min.Y-2+j)
	}
	sign := float32(1 - 2*peak.Side())
	highest := [3]float32{-maxFloat, -maxFloat, -maxFloat} // in each ring about the peak
	for j := range window {
		for i, v := range window[j] {
			ring := max(i-2, 2-i, j-2, 2-j)
			highest[ring] = max(highest[ring], sign*v)
		}
	}
	if !(highest[1] <= highest[0]) {
		return s, false
	}
	s = c.measure(peak, groundRadius, scratch)
	return s, min(highest[1], highest[2]) <= sign*(s.Value+s.Ground)/2
}

// measure sets a spike's ground and score from the mid-tones within a radius of it. With too few, the ground is
// the far level.
func (c *Channel) measure(s Spike, radius int, scratch *[]float32) Spike {
	tones := c.midTones(s.Rectangle, radius, (*scratch)[:0])
	if *scratch = tones; len(tones) < fewestTones {
		s.Ground, s.Score = c.Levels[Side(raster.Bit(s.Value > c.Levels[Pepper].Value))].Value, maxFloat
		return s
	}
	s.Ground = raster.Nth(tones, len(tones)/2)
	tones = c.midTones(s.Rectangle, radius, tones[:0]) // Nth has spoilt them
	differing := 0
	for i, v := range tones {
		tones[i], differing = raster.Abs(v-s.Ground), differing+raster.Bit(v != s.Ground)
	}
	s.Score = s.Height() / c.deviation(tones)
	opposite, window := &c.Levels[s.Side().Opposite()], s.Inset(-radius)
	if covered := opposite.At.CountIn(window); 3*covered < 2*window.Dx()*window.Dy() && raster.Abs(s.Ground-opposite.Value) > c.step {
		s.setting = flat + setting(raster.Bit(4*differing > len(tones)))
	}
	return s
}

// deviation takes distances from a ground, and overwrites them. Three eighths of Gaussian samples lie within
// 0.49 deviations. Unlike a half, that leaves room for dense impulses.
func (c *Channel) deviation(distances []float32) float32 {
	return max(raster.Nth(distances, 3*len(distances)/8)/0.49, c.quantum)
}

// midTones appends the finite samples at neither level that lie within a radius of r, but not in it.
func (c *Channel) midTones(r image.Rectangle, radius int, tones []float32) []float32 {
	window := r.Inset(-radius).Intersect(c.bounds())
	salt, pepper := c.Levels[Salt].Value, c.Levels[Pepper].Value
	for y := window.Min.Y; y < window.Max.Y; y++ {
		n := len(tones)
		tones = slices.Grow(tones, window.Dx())[:n+window.Dx()]
		row, crosses := tones[n:], y >= r.Min.Y && y < r.Max.Y
		c.plane.Floats(row, window.Min.X, y)
		for i, v := range row {
			x := window.Min.X + i
			tones[n] = v
			n += raster.Bit(v != salt) & raster.Bit(v != pepper) & raster.Bit(raster.Finite(v)) & raster.Bit(!crosses || x < r.Min.X || x >= r.Max.X)
		}
		tones = tones[:n]
	}
	return tones
}

// addSpikes takes the peaks that are spikes: either those at a level, or the others.
func (c *Channel) addSpikes(peaks []Spike, atLevel bool) {
	var scratch []float32
	for _, peak := range peaks {
		if atLevel == (peak.Value == c.Levels[Salt].Value || peak.Value == c.Levels[Pepper].Value) {
			if s, ok := c.isolate(peak, &scratch); ok {
				c.Spikes = append(c.Spikes, s)
			}
		}
	}
}
