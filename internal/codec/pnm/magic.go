package pnm

import (
	"bytes"

	"sprestore/internal/codec/frame"
)

// What text editors put before and after a plain file.
const (
	utf8Mark  = "\xef\xbb\xbf"
	endOfText = 0x1a
)

// Matches reports whether the input starts with a Netpbm image, perhaps after a byte-order mark,
// blank lines or comments.
func Matches(in *frame.Input) bool {
	if hasMagic(in) {
		return true
	}
	head, _ := in.Peek(in.Buffered())
	if _, ok := utf16Mark(in); ok {
		head = bytes.ReplaceAll(head[2:], []byte{0}, nil)
	}
	head = bytes.TrimSpace(bytes.TrimPrefix(head, []byte(utf8Mark)))
	for bytes.HasPrefix(head, []byte("#")) {
		_, head, _ = bytes.Cut(head, []byte("\n"))
		head = bytes.TrimSpace(head)
	}
	return isMagic(head)
}

func hasMagic(in *frame.Input) bool {
	head, _ := in.Peek(2)
	return isMagic(head)
}

func isMagic(head []byte) bool {
	return len(head) >= 2 && head[0] == 'P' && head[1] >= plainBits && head[1] <= arbitrary
}

// utf16Mark reports whether the input is UTF-16, and which byte of a pair is the low one.
func utf16Mark(in *frame.Input) (low int, ok bool) {
	if in.HasPrefix("\xfe\xff") {
		return 1, true
	}
	return 0, in.HasPrefix("\xff\xfe")
}

// narrower reads UTF-16 as ASCII. Only a comment can hold other characters; they become '?'.
type narrower struct {
	in  *frame.Input
	low int
}

func (r narrower) Read(p []byte) (n int, err error) {
	for n < len(p) && (n == 0 || r.in.Buffered() >= 2) {
		pair, err := r.in.Peek(2)
		if err != nil {
			return n, err
		}
		if p[n] = pair[r.low]; pair[1-r.low] != 0 || p[n] > 127 {
			p[n] = '?'
		}
		r.in.Discard(2)
		n++
	}
	return n, nil
}
