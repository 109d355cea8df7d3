package tiff

import (
	"cmp"
	"slices"

	"sprestore/internal/codec/frame"
)

// span is a run of bytes in a file.
type span struct{ offset, length int64 }

// newSpan cuts numbers from a file down to ones that are past any file's end, yet safe to add.
func newSpan(offset, length uint64) span {
	const most = 1<<59 - 1
	return span{int64(min(offset, most)), int64(min(length, most))}
}

func (s span) end() int64 { return s.offset + s.length }

// ledger records which bytes of a file are accounted for. A nil ledger records nothing.
type ledger struct {
	claims []claim
	// sorted is how many of the claims are in order.
	sorted int
}

type claim struct {
	span
	// samples is false for directories and values, which may be shared.
	samples bool
}

func (l *ledger) add(s span, samples bool) {
	if l == nil || s.length == 0 {
		return
	}
	if n := len(l.claims) - 1; n >= l.sorted && l.claims[n].end() == s.offset && l.claims[n].samples == samples {
		l.claims[n].length += s.length
	} else {
		l.claims = append(l.claims, claim{s, samples})
	}
}

func (l *ledger) inOrder() []claim {
	if l.sorted < len(l.claims) {
		slices.SortFunc(l.claims, func(a, b claim) int { return cmp.Compare(a.offset, b.offset) })
		l.sorted = len(l.claims)
	}
	return l.claims
}

// overlaps reports whether any bytes of samples serve a second purpose.
func (l *ledger) overlaps() bool {
	var end, samplesEnd int64
	for _, c := range l.inOrder() {
		if c.offset < samplesEnd || c.samples && c.offset < end {
			return true
		}
		if end = max(end, c.end()); c.samples {
			samplesEnd = c.end()
		}
	}
	return false
}

// gaps returns, in order, the parts of a file of the given length that nothing claims.
func (l *ledger) gaps(length int64) (gaps []span) {
	var end int64
	for _, c := range l.inOrder() {
		if c.offset > end {
			gaps = append(gaps, span{end, c.offset - end})
		}
		end = max(end, c.end())
	}
	if length > end {
		gaps = append(gaps, span{end, length - end})
	}
	return gaps
}

// unaccounted measures the gaps that hold more than padding: all together, and the longest.
func (l *ledger) unaccounted(file frame.Source, length int64) (all frame.Loss, longest int64, err error) {
	const alignment = 64 // a gap up to this long is left by a writer that aligns or labels its chunks
	all.Of = length
	for _, gap := range l.gaps(length) {
		if gap.length > alignment && err == nil {
			var n int64
			n, err = frame.Unblank(file, gap.offset, gap.length)
			all.Bytes, longest = all.Bytes+n, max(longest, n)
		}
	}
	return all, longest, err
}

// live leaves out the dead space that libtiff makes when it edits a file. It writes the new directory or strip at the end, so the
// old one lies between others, or starts with a directory that nothing points to. A tag that is not understood may point anywhere.
func (s *survey) live(unaccounted frame.Loss) frame.Loss {
	gaps := s.ledger.gaps(unaccounted.Of)
	if s.summary.stale != nil || len(gaps) == 0 {
		return unaccounted
	}
	last := gaps[len(gaps)-1]
	if last.end() < unaccounted.Of || s.startsDirectory(last.offset+last.offset%2) {
		last.length = 0
	}
	unaccounted.Bytes = min(unaccounted.Bytes, last.length)
	return unaccounted
}

// startsDirectory looks for a count, and then the subfile type or the width, in a classic TIFF or a BigTIFF.
func (s *survey) startsDirectory(offset int64) bool {
	var head [10]byte
	s.ReadAt(head[:], offset)
	return slices.ContainsFunc([]int{2, 8}, func(n int) bool {
		count, tag := s.number(head[:n]), s.number(head[n:n+2])
		return count >= 5 && count < 256 && (tag == 254 || tag == 256)
	})
}
