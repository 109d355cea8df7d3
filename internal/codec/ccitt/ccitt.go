// Package ccitt reads and writes the fax codings of bilevel TIFF. golang.org/x/image/ccitt cannot
// write, and reads neither fill bits nor two-dimensional Group 3, which fax machines use.
//
// Rows are packed from the high bit down and padded to a byte, with 0 for white.
package ccitt

// Scheme is a way to code rows.
type Scheme struct {
	// Group is 3 or 4, or 0 for TIFF's modified Huffman runs, whose rows each start on a byte.
	Group int
	// Mixed lets rows of Group 3 be coded by their differences from the row above, as Group 4's are.
	Mixed bool
	// Fill makes each end-of-line of Group 3 finish on a byte.
	Fill bool
}

// changes are the columns, in rising order, where a row that starts white changes colour.
type changes []int

// add records a change. Two in one column cancel.
func (c changes) add(x int) changes {
	if n := len(c); n > 0 && c[n-1] == x {
		return c[:n-1]
	}
	return append(c, x)
}

// at returns change i, or the row's width past the last.
func (c changes) at(i, width int) int {
	if i < len(c) {
		return c[i]
	}
	return width
}

// reference walks along the row above.
type reference struct {
	changes
	passed int
}

// after returns the first change right of x that leaves the given colour, and the change after it:
// the standard's b1 and b2. From call to call, x must not fall.
func (r *reference) after(x, colour, width int) (b1, b2 int) {
	for r.passed < len(r.changes) && r.changes[r.passed] <= x {
		r.passed++
	}
	i := r.passed + (r.passed^colour)&1
	return r.at(i, width), r.at(i+1, width)
}
