package noise

import (
	"math"
	"math/bits"

	"sprestore/internal/raster"
)

// Scrambled reports whether a part of a picture is nothing but noise that was not flagged. The two levels touch
// there as often as each touches itself: less in print, and more in a dither. It spoils the levels' masks.
func (c *Channel) Scrambled(flagged *raster.Mask) bool {
	salt, pepper := c.Levels[Salt].At, c.Levels[Pepper].At
	const side, leastContacts, mostLooks, tolerance = 12, 90, 64, 0.15
	for n, looks := 0, 0; n < len(salt.Bits) && looks < mostLooks; n++ {
		white, black := salt.Bits[n]&^flagged.Bits[n], pepper.Bits[n]&^flagged.Bits[n]
		contacts := white&(black>>1) | black&(white>>1)
		if contacts == 0 || bits.OnesCount64(contacts) < side/3 {
			continue
		}
		if looks++; looks == 1 {
			salt.Remove(flagged)
			pepper.Remove(flagged)
		}
		var pairs [2][2]int
		x, top := n%salt.Stride<<6+bits.TrailingZeros64(contacts), n/salt.Stride
		for y := top; y < top+side; y++ {
			for k := range 4 {
				own, next := bitsAt(c.Levels[k/2].At, x, y)&(1<<side-1), c.Levels[k%2].At
				pairs[k/2][k%2] += bits.OnesCount32(own&(bitsAt(next, x, y)>>1)) + bits.OnesCount32(own&bitsAt(next, x, y+1))
			}
		}
		mixed, chance := float64(pairs[0][1]+pairs[1][0]), 2*math.Sqrt(float64(pairs[0][0]*pairs[1][1]))
		if mixed >= leastContacts && math.Abs(mixed-chance) < tolerance*chance {
			return 2*(salt.Count()+pepper.Count()) <= salt.Width*salt.Height
		}
	}
	return false
}
