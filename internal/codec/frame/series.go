package frame

// Axis is a dimension along which a file's pages are arranged.
type Axis struct {
	Length int
	// Channel is true if pages that differ only along it show different things.
	Channel bool
}

// enoughNeighbours is the length from which an axis gives a page two neighbours each way.
const enoughNeighbours = 5

// Along returns the index of the axis on which a page has its neighbours, or -1. The axes come
// fastest first. The first that is long enough is taken, since its pages lie closest in the file
// and so the fewest must be held; failing that, the longest.
func Along(axes []Axis) int {
	best, length := -1, 1
	for i, a := range axes {
		if n := min(a.Length, enoughNeighbours); !a.Channel && n > length {
			best, length = i, n
		}
	}
	return best
}

// Series returns the first page of the series that a page is in, and whether the page is its last.
func Series(axes []Axis, page int) (first int, last bool) {
	along := Along(axes)
	if along < 0 {
		return page, true
	}
	stride := 1
	for _, a := range axes[:along] {
		stride *= a.Length
	}
	step := page / stride % axes[along].Length
	return page - step*stride, step == axes[along].Length-1
}
