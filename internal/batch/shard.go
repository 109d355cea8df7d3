package batch

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"path/filepath"
	"strconv"
	"strings"
)

// Shard is part K of a data set cut into N, counting from 1. The zero Shard is the whole set.
type Shard struct{ K, N uint64 }

// ParseShard reads "K/N".
func ParseShard(text string) (Shard, error) {
	before, after, _ := strings.Cut(text, "/")
	k, errK := strconv.ParseUint(before, 10, 64)
	n, errN := strconv.ParseUint(after, 10, 64)
	if errK != nil || errN != nil || k < 1 || k > n {
		return Shard{}, fmt.Errorf("%q is not K/N with K from 1 to N, such as 2/8", text)
	}
	return Shard{k, n}, nil
}

// Has reports whether the input belongs to the shard. That depends on nothing but its relative path,
// and must never change: the shards of one job may run on different systems and versions.
func (s Shard) Has(in Input) bool {
	if s.N <= 1 {
		return true
	}
	sum := sha256.Sum256([]byte(filepath.ToSlash(in.Rel())))
	return binary.BigEndian.Uint64(sum[:])%s.N == s.K-1
}
