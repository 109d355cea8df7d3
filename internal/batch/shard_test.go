package batch

import (
	"fmt"
	"path/filepath"
	"testing"
)

// The expected shards come from Python's hashlib.
func TestShardsAreStable(t *testing.T) {
	for rel, want := range map[string]uint64{"a.png": 2, "sub/a.png": 7, "é 1.tif": 3} {
		for k := uint64(1); k <= 7; k++ {
			in := Input{Path: filepath.FromSlash("any/" + rel), rel: int32(len("any/"))}
			if got := (Shard{k, 7}).Has(in); got != (k == want) {
				t.Errorf("shard %d/7 has %s: %v", k, rel, got)
			}
		}
	}
}

func TestShardsAreEven(t *testing.T) {
	for k := uint64(1); k <= 4; k++ {
		n := 0
		for i := range 4000 {
			if (Shard{k, 4}).Has(File(fmt.Sprintf("frame%05d.tif", 4*i))) {
				n++
			}
		}
		if n < 900 || n > 1100 {
			t.Errorf("shard %d/4 has %d of 4000 files", k, n)
		}
	}
}
