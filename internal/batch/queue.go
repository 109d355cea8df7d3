package batch

import (
	"slices"

	"sprestore/internal/codec"
	"sprestore/internal/raster"
	"sprestore/internal/restore"
)

// page is a frame that has been read.
type page struct {
	frame   *codec.Frame // nil once it is written
	work    *restore.Frame
	shape   shape
	number  int     // in its file, from 1
	seconds float64 // that reading took

	before, after []*restore.Frame // its neighbours, nearest first
	complete      bool             // no more neighbours will come
}

// shape is what the frames of a sequence share.
type shape struct {
	width, height, planes, extra, max int
	kind                              raster.Kind
	indexed                           bool
}

func shapeOf(f *codec.Frame) shape {
	m := f.Image
	return shape{m.Width, m.Height, len(m.Planes), len(m.Extra), m.Max, m.Kind, f.Indexed}
}

// queue gives each page of a file its neighbours, and hands the pages on in the order they came.
type queue struct {
	reach   int // neighbours each way
	waiting []*page
	// recent has, for each series, the pages that the next one will neighbour, nearest first.
	recent map[int][]*page
}

func (q *queue) push(p *page) {
	q.waiting = append(q.waiting, p)
	series := p.frame.Series
	if p.complete = q.reach == 0 || series == codec.NoSeries; p.complete {
		return
	}
	if recent := q.recent[series]; len(recent) > 0 && recent[0].shape != p.shape {
		q.endSeries(series)
	}
	for _, earlier := range q.recent[series] {
		earlier.after, p.before = append(earlier.after, p.work), append(p.before, earlier.work)
		earlier.complete = len(earlier.after) == q.reach
	}
	if q.recent == nil {
		q.recent = map[int][]*page{}
	}
	q.recent[series] = append([]*page{p}, q.recent[series][:min(len(p.before), q.reach-1)]...)
	if p.frame.EndsSeries {
		q.endSeries(series)
	}
}

func (q *queue) endSeries(series int) {
	for _, p := range q.recent[series] {
		p.complete = true
	}
	delete(q.recent, series)
}

// end says that no more pages will come.
func (q *queue) end() {
	for series := range q.recent {
		q.endSeries(series)
	}
}

// pop returns the next page, or nil if there is none or it still waits for a neighbour.
func (q *queue) pop() *page {
	if len(q.waiting) == 0 || !q.waiting[0].complete {
		return nil
	}
	p := q.waiting[0]
	q.waiting = slices.Delete(q.waiting, 0, 1)
	return p
}

// others is how many pages may be held beside the next: a sequence's worth for every open series.
func (q *queue) others() int {
	return max(2*q.reach, len(q.waiting)+q.reach*len(q.recent))
}
