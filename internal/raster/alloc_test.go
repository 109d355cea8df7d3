package raster

import (
	"slices"
	"testing"
)

func TestAllocGivesZerosThatNothingElseShares(t *testing.T) {
	var held [][]uint16
	for i, n := range []int{0, 5, fewPages + 1, 100001, hugePage + 3, slabSize, 100001, hugePage, hugePage, 100001} {
		s := Alloc[uint16](n)
		if len(s) != n || cap(s) != n || n > 0 && slices.Max(s) != 0 {
			t.Fatalf("slice %d has length %d and capacity %d, or is not zero", i, len(s), cap(s))
		}
		for j := range s {
			s[j] = uint16(i + 1)
		}
		held = append(held, s)
	}
	for i, s := range held[1:] {
		if slices.Min(s) != uint16(i+2) || slices.Max(s) != uint16(i+2) {
			t.Errorf("slice %d was written through another", i+1)
		}
	}
}
