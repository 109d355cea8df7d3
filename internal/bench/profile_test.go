package bench

import (
	"reflect"
	"testing"
)

func TestProfiles(t *testing.T) {
	got := Profiles([][]float64{
		{10, 20, Unsolved},
		{9, 3, 3},
		{0, 0, 0},
		{Unsolved, Unsolved, Unsolved},
	})
	if want := []Profile{{1, 1, 3, Unsolved}, {1, 1, 2, Unsolved}, {1, 1, Unsolved, Unsolved}}; !reflect.DeepEqual(got, want) {
		t.Fatalf("got %v, want %v", got, want)
	}
	for tau, want := range map[float64]float64{1: 0.5, 2.9: 0.5, 3: 0.75, Unsolved: 0.75} {
		if share := got[0].Within(tau); share != want {
			t.Errorf("within %g: %g, want %g", tau, share, want)
		}
	}
	if share := (Profile{1, 2}).Within(2); share != 1 {
		t.Errorf("all solved: %g", share)
	}
}
