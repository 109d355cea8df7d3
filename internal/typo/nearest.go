// Package typo guesses which name a user meant to type.
package typo

import (
	"strings"

	"github.com/xrash/smetrics"
)

// Nearest returns the first of the names closest to word, or "" if none is fewer than limit slips away.
// The start of a name is one slip from it, if it has at least shortest letters.
func Nearest(word string, names []string, limit, shortest int) (best string) {
	for _, name := range names {
		// A substitution costs a deletion and an insertion, so swapped letters count as one slip.
		slips := smetrics.WagnerFischer(word, name, 1, 1, 2)
		if len(word) >= shortest && strings.HasPrefix(name, word) {
			slips = min(slips, 1)
		}
		if slips < limit {
			best, limit = name, slips
		}
	}
	return best
}
