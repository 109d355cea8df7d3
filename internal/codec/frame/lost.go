package frame

import "fmt"

// Bytes of a file that no part of its structure accounts for are lost when it is written anew.
// Editors leave a few behind, such as a directory that they have replaced; those do not matter.
const (
	// FewBytes is the most that never matter.
	FewBytes = 4 << 10
	// manyBytes are worth a warning in a file of any length.
	manyBytes = 64 << 10
	// muchShare is the part of a file, as 1 in so many, whose loss forbids replacing it.
	muchShare = 20
)

// Loss is a number of bytes, out of a file's length, that a new file would not have.
type Loss struct{ Bytes, Of int64 }

// Much reports whether the new file must not replace the old.
func (l Loss) Much() bool { return l.Bytes > FewBytes && l.Bytes >= l.Of/muchShare }

// Notable reports whether the loss is worth a warning.
func (l Loss) Notable() bool { return l.Much() || l.Bytes >= manyBytes }

// Risk marks f as Irreplaceable if the loss is much. The bytes are described by what.
func (f *Frame) Risk(l Loss, what string) {
	if l.Much() {
		f.Irreplaceable = fmt.Sprintf("a rewritten file would lose %d bytes %s", l.Bytes, what)
	}
}
