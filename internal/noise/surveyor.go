package noise

import (
	"math/bits"

	"sprestore/internal/raster"
)

// tone is what the mid-tones around a sample say about a level.
type tone uint8

const (
	near     tone = iota // they come close to the level
	rough                // they are far from it, but disagree
	textured             // they are far from it and agree
	flat                 // they are far from it and equal
	bare                 // there are none
	tones
)

// witness reports whether an isolated sample at the level has no business among such neighbours.
func (t tone) witness() bool { return t >= textured }

// A context is a tone and a rank. The rank grows with the company that a sample has at the level:
// first by who touches it, then by how many lie in the ring beyond. Before those come
// the ranks of samples with none within each of remoteRadii.
const (
	touchSteps  = 4
	ringSteps   = 5
	remoteRanks = len(remoteRadii)
	ranks       = remoteRanks + touchSteps*ringSteps
)

var remoteRadii = [...]int{15, 8, 4}

var ringStep = [17]uint8{0, 1, 1, 2, 2, 2, 3, 3, 3, 4, 4, 4, 4, 4, 4, 4, 4}

// surveyor classifies the samples of one plane with respect to one level.
type surveyor[T raster.Sample] struct {
	*raster.Grid[T]
	at              *raster.Mask
	level, opposite T
	step            float32
	independent     bool // the level's samples are known to be, so their company says nothing
}

func (s *surveyor[T]) rank(x, y int) int {
	var window uint32 // five bits a row
	for j := max(0, 2-y); j < min(5, s.Height+2-y); j++ {
		window |= bitsAround(s.at.Row(y+j-2), x, 2) << (5 * j)
	}
	const (
		sides   = 0b00000_00100_01010_00100_00000
		corners = 0b00000_01010_00000_01010_00000
		ring    = 0b11111_10001_10001_10001_11111
	)
	if window&(sides|corners|ring) == 0 {
		return s.remoteness(x, y)
	}
	touch := min(bits.OnesCount32(window&sides), 2)
	if window&(sides|corners) != 0 {
		touch++
	}
	return remoteRanks + touch*ringSteps + int(ringStep[bits.OnesCount32(window&ring)])
}

// remoteness returns the rank of a sample with no other at the level within two.
func (s *surveyor[T]) remoteness(x, y int) int {
	if s.independent {
		return remoteRanks
	}
	widest := remoteRadii[0]
	columns, dy := bitsAround(s.at.Row(y), x, widest)&^(1<<widest), 1
	for r := remoteRanks; r > 0; r-- {
		radius := remoteRadii[r-1]
		for ; dy <= radius; dy++ {
			if y-dy >= 0 {
				columns |= bitsAround(s.at.Row(y-dy), x, widest)
			}
			if y+dy < s.Height {
				columns |= bitsAround(s.at.Row(y+dy), x, widest)
			}
		}
		if columns>>(widest-radius)&(2<<(2*radius)-1) != 0 {
			return r
		}
	}
	return 0
}

// bitsAround returns columns x-radius to x+radius of a mask's row.
func bitsAround(row []uint64, x, radius int) uint32 {
	keep := uint32(2)<<(2*radius) - 1
	if x < radius {
		return uint32(row[0]<<(radius-x)) & keep
	}
	i, shift := (x-radius)>>6, (x-radius)&63
	word := row[i] >> shift
	if i+1 < len(row) {
		word |= row[i+1] << 1 << (63 - shift)
	}
	return uint32(word) & keep
}

func (s *surveyor[T]) tone(x, y int) tone {
	var buffer [24]T
	found := s.midTones(&buffer, x, y, 1)
	if len(found) < 3 {
		found = s.midTones(&buffer, x, y, 2)
	}
	if len(found) == 0 {
		return bare
	}
	low, high := found[0], found[0]
	for _, v := range found[1:] {
		low, high = min(low, v), max(high, v)
	}
	_, gap := standsOut(float32(s.level), high, low)
	switch {
	case !(gap > s.step):
		return near
	case len(found) == 1 || !isSharp(gap, float32(high-low), s.step):
		return rough
	case gap < 5*float32(high-low) && gap < abs(float32(s.level)-float32(s.opposite))/4:
		return rough // the clipped tail of a dark sky's grain
	case low == high:
		return flat
	}
	return textured
}

// midTones gathers the neighbours within radius that are at neither level.
func (s *surveyor[T]) midTones(buffer *[24]T, x, y, radius int) []T {
	var n uint64
	left, right := max(0, x-radius), min(s.Width, x+radius+1)
	for j := max(0, y-radius); j < min(s.Height, y+radius+1); j++ {
		for i, v := range s.Pix[j*s.Width+left : j*s.Width+right] {
			buffer[min(n, 23)] = v
			n += bit(v != s.level) & bit(v != s.opposite) & bit(v-v == 0) & (bit(j != y) | bit(left+i != x))
		}
	}
	return buffer[:n]
}
