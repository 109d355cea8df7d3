package levels

import (
	"math/bits"
	"testing"
)

func TestPickerTakesItsShare(t *testing.T) {
	for _, wanted := range []int{500, 20000, 32000, 99999} {
		p, taken := newPicker(32000, wanted), 0
		for range 1000 {
			picked := p.pick(0x5555555555555555)
			if picked&^0x5555555555555555 != 0 {
				t.Fatal("a clear bit is picked")
			}
			taken += bits.OnesCount64(picked)
		}
		if want := min(wanted, 32000); max(taken-want, want-taken) > want/20 {
			t.Errorf("took %d, want %d", taken, want)
		}
	}
}
