package frame

import (
	"bytes"
	"fmt"
	"io"
)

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

// IsPadding reports whether a byte is one that writers fill the room between files with.
func IsPadding(b byte) bool { return b == 0 || b == 0xff || b == ' ' || b >= '\t' && b <= '\r' }

// Unblank returns how many of a source's n bytes from an offset on are more than padding.
// It counts by the block, since data has zeros too.
func Unblank(from io.ReaderAt, offset, n int64) (int64, error) {
	var count unblank
	err := Copy(&count, from, offset, n)
	return int64(count), err
}

type unblank int64

func (u *unblank) Write(p []byte) (int, error) {
	const block = 512
	for at := 0; at < len(p); at += block {
		if b := p[at:min(at+block, len(p))]; bytes.Count(b, b[:1]) < len(b) {
			*u += unblank(len(b))
		}
	}
	return len(p), nil
}
