package detail

import (
	"image"

	"sprestore/internal/tile"
)

const (
	valueBins = 32
	// The density of the impulses is counted in cells of this side, and pooled over each one's neighbours.
	cellSide = 16
	// leastRange is the narrowest range of the impulses' values, on a scale that the scene spans.
	leastRange = 255
	// The density is held between these, so that no verdict is final.
	leastDensity, mostDensity = 1e-4, 0.85
)

// histogram is the distribution of the impulses' values in one channel.
type histogram struct {
	// low and high are the range of all the samples.
	low, high, width float32
	density          [valueBins]float32
}

func (h *histogram) bin(v float32) int       { return min(int((v-h.low)/h.width), valueBins-1) }
func (h *histogram) at(v float32) float32    { return h.density[h.bin(v)] }
func (h *histogram) bound(v float32) float32 { return min(max(v, h.low), h.high) }

// count is the expected number of impulses among some samples.
type count struct{ impulses, samples float32 }

func (c *count) add(d count) { *c = count{c.impulses + d.impulses, c.samples + d.samples} }
func (c count) density() float32 {
	return min(max(c.impulses/max(c.samples, 1), leastDensity), mostDensity)
}

// impulses is what the verdicts say about the noise: where it lies, and which values it takes.
type impulses struct {
	density float32
	values  [MaxChannels]histogram
	// colourless is the share of whole-pixel impulses that leave the colour as it was, as in a grey picture or after JPEG.
	colourless float32

	cells  image.Point
	counts []count
	odds   []float32
}

// start finds the range of the values, and learns the rest.
func (m *impulses) start(r *revision) {
	m.cells = image.Pt(tile.Count(r.size.X, cellSide), tile.Count(r.size.Y, cellSide))
	n := r.channels / r.joint * m.cells.X * m.cells.Y
	m.counts, m.odds = resized(m.counts, n), resized(m.odds, n)
	for channel := range r.channels {
		h := &m.values[channel]
		h.low, h.high = 2*limit, -2*limit
		for _, at := range r.every(channel/r.joint*r.joint, r.bounds()) {
			if v := r.readings[at+channel%r.joint*r.plane].value; r.verdicts[at].open {
				h.low, h.high = min(h.low, v), max(h.high, v)
			}
		}
		h.width = max(h.high-h.low, leastRange) / valueBins
	}
	m.learn(r)
	m.colourless = 0.5
}

func (m *impulses) cell(channel int, p image.Point) int {
	return (channel*m.cells.Y+p.Y)*m.cells.X + p.X
}

// priorOdds returns the odds that a sample is an impulse, before its value is seen.
func (m *impulses) priorOdds(channel int, p image.Point) float32 {
	return m.odds[m.cell(channel, p.Div(cellSide))]
}

// learn is the maximisation step.
func (m *impulses) learn(r *revision) {
	clear(m.counts)
	var all count
	var colourless float64
	for channel := range r.channels / r.joint {
		var bins [MaxChannels][valueBins]float32
		for p, at := range r.every(channel, r.bounds()) {
			if v := &r.verdicts[at]; v.open {
				doubt := 1 - v.trust
				m.counts[m.cell(channel, p.Div(cellSide))].add(count{doubt, 1})
				colourless += float64(float32(doubt * v.colourless))
				for i := range r.joint {
					bins[i][m.values[channel+i].bin(r.readings[at+i*r.plane].value)] += doubt
				}
			}
		}
		whole := m.mapDensity(channel)
		all.add(whole)
		for i := range r.joint {
			h, prior := &m.values[channel+i], float32(flatShare*whole.impulses)+flatImpulses
			for bin, n := range bins[i] {
				h.density[bin] = (n + float32(prior/valueBins)) / ((whole.impulses + prior) * h.width)
			}
		}
	}
	m.density, m.colourless = all.density(), min(max(float32(colourless)/(all.impulses+1), leastColourless), 1)
}

// mapDensity sets a channel's odds, and returns its count. A local density counts as far as it departs from the whole's.
func (m *impulses) mapDensity(channel int) (whole count) {
	first, n := m.cell(channel, image.Point{}), m.cells.X*m.cells.Y
	for _, c := range m.counts[first:][:n] {
		whole.add(c)
	}
	for i := range n {
		var near count
		for j := range 9 {
			if p := image.Pt(i%m.cells.X+j%3-1, i/m.cells.X+j/3-1); p.In(image.Rectangle{Max: m.cells}) {
				near.add(m.counts[m.cell(channel, p)])
			}
		}
		d := near.density() - whole.density()
		square := float32(d * d)
		density := whole.density() + d*square/(square+unevenness*unevenness)
		m.odds[first+i] = density / (1 - density)
	}
	return whole
}
