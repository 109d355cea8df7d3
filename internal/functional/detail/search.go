package detail

import (
	"math"
	"math/bits"
	"sync"
)

const (
	// A patch is compared with those shifted by −reach to reach−1 each way.
	reach      = 16
	span       = 2 * reach
	candidates = span * span
	unshifted  = reach*span + reach

	// distanceFloor keeps distances positive, so that their bits sort as they do.
	distanceFloor = 0.1
	// nearBias is the share by which a distance grows for each pixel of shift.
	nearBias = 0.025
	// forgiveness is the share of a difference in mean brightness that does not count.
	forgiveness = 0.75
	// Estimated samples are left out of a match if together they weigh less than this share of the clean ones.
	negligible = 0.15
)

// shifts is what the search knows about each candidate beforehand.
type shifts struct {
	// bias multiplies the distance. It favours near patches, and puts the patch itself first.
	bias [candidates]float32
	// otherBias is for another frame, where the patch in the same place must earn its rank.
	otherBias [candidates]float32
	tags      [candidates]int32
}

var allShifts = sync.OnceValue(func() *shifts {
	s := new(shifts)
	for i := range candidates {
		dx, dy := i%span-reach, i/span-reach
		s.bias[i], s.tags[i] = 1+float32(nearBias*sqrt(float32(dx*dx+dy*dy))), int32(i)
	}
	s.otherBias = s.bias
	s.bias[unshifted] = 0
	return s
})

// search finds the patches most like a given one.
type search struct {
	keys            [candidates]int32
	chosen          [candidates / 64]uint64
	limit           int32
	taps            []int32
	values, weights []float32
	total           float32 // of the weights
}

// nearest appends the patch at the given place and those most like it, as many as the shape's recipe asks.
func (s *search) nearest(members []member, c *canvas, sh *shape, at int) []member {
	s.total = s.sample(c, sh, at-sh.rim*(c.stride+1))
	return s.around(members, c, sh, at, &allShifts().bias, sh.members)
}

// borrow follows nearest, and appends the most similar patches of each other frame.
func (s *search) borrow(members []member, c *canvas, sh *shape, at int) []member {
	for i := range c.others() {
		members = s.around(members, c, sh, at+(i+1)*len(c.pix), &allShifts().otherBias, borrowed)
	}
	return members
}

// around appends the n patches around a place that are most like the one that nearest was given.
func (s *search) around(members []member, c *canvas, sh *shape, at int, bias *[candidates]float32, n int) []member {
	// The weights sum to total, not 1, which scales the distances by total and the squared sums by its square.
	active().match(&s.keys, c.from(at-(sh.rim+reach)*(c.stride+1)), c.stride, s.taps, s.values, s.weights, bias, &allShifts().tags,
		forgiveness/s.total, distanceFloor*s.total)
	s.choose(n)
	for i, word := range s.chosen {
		for ; word != 0; word &= word - 1 {
			shift := i<<6 + bits.TrailingZeros64(word)
			members = append(members, member{
				at:       at + (shift/span-reach)*c.stride + shift%span - reach,
				distance: math.Float32frombits(uint32(s.keys[shift] - int32(shift))),
			})
		}
	}
	return members
}

// sample sets the taps to match by, with their values and weights, and returns the sum of the weights.
func (s *search) sample(c *canvas, sh *shape, corner int) (total float32) {
	taps, n := resized(s.taps, len(sh.taps)), 0
	for _, tap := range sh.taps {
		taps[n] = tap
		n += int(1 - c.unknown.run(corner+int(tap), 1))
	}
	if estimates := len(taps) - n; float32(estimates) > negligible*float32(n)*sh.matchTrust {
		n = copy(taps, sh.taps)
	}
	s.taps, s.values, s.weights = taps[:n], sized(s.values, n), sized(s.weights, n)
	trust := [2]float32{sh.matchTrust, 1}
	for i, tap := range s.taps {
		s.values[i], s.weights[i] = c.pix[corner+int(tap)], trust[c.unknown.run(corner+int(tap), 1)]
		total += s.weights[i]
	}
	return total
}

// choose flags the n lowest keys, by bisection on their bits. No two keys are equal.
func (s *search) choose(n int) {
	// The last patch's limit is seldom out by more than a factor of two, which is this much in a float's bits.
	k, low, high, stride := active(), int64(0), int64(math.MaxInt32), int64(1<<23)
	for limit := int64(s.limit); low < high; stride *= 2 {
		count := 0
		k.below(&s.chosen, &s.keys, int32(limit))
		for _, word := range s.chosen {
			count += bits.OnesCount64(word)
		}
		switch {
		case count < n:
			low = limit + 1
			limit = min(limit+stride, (low+high)/2)
		case count > n:
			high = limit
			limit = max(limit-stride, (low+high)/2)
		default:
			s.limit = int32(limit)
			return
		}
		stride = min(stride, math.MaxInt32)
	}
}

// match sets a key for each shift of a patch, the first of which starts at pix. With d the differences from
// values, the key is the bits of bias·(Σ weight·d² − level·(Σ weight·d)² + floor), ending in the shift's tag.
func match(keys *[candidates]int32, pix []float32, stride int, offsets []int32, values, weights []float32, bias *[candidates]float32, tags *[candidates]int32, level, floor float32) {
	for first := 0; first < candidates; first += 4 {
		var q0, q1, q2, q3, s0, s1, s2, s3 float32
		shifted := pix[first/span*stride+first%span:]
		for i, offset := range offsets {
			v, w, p := values[i], weights[i], shifted[offset:][:4]
			d0, d1, d2, d3 := v-p[0], v-p[1], v-p[2], v-p[3]
			e0, e1, e2, e3 := float32(d0*w), float32(d1*w), float32(d2*w), float32(d3*w)
			q0, q1, q2, q3 = q0+float32(d0*e0), q1+float32(d1*e1), q2+float32(d2*e2), q3+float32(d3*e3)
			s0, s1, s2, s3 = s0+e0, s1+e1, s2+e2, s3+e3
		}
		squares := [4]float32{q0, q1, q2, q3}
		for r, sum := range [4]float32{s0, s1, s2, s3} {
			key := (squares[r] - float32(float32(sum*sum)*level) + floor) * bias[first+r]
			keys[first+r] = int32(math.Float32bits(key))&^(candidates-1) | tags[first+r]
		}
	}
}

// below flags the keys that are less than limit.
func below(chosen *[candidates / 64]uint64, keys *[candidates]int32, limit int32) {
	for i := range chosen {
		var word uint64
		for j, key := range keys[64*i:][:64] {
			word |= uint64(int64(key)-int64(limit)) >> 63 << j
		}
		chosen[i] = word
	}
}
