package tiff

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"sprestore/internal/codec/frame"
)

// How descriptions give away their writers.
const (
	imageJMark = "ImageJ="
	omeMark    = "<OME"
	shapedMark = `"shape":`
	// truncatedMark is tifffile's word that only the first plane has a directory.
	truncatedMark = `"truncated": true`
)

// mostPlanes bounds a promise.
const mostPlanes = 1 << 24

// promise is a page's word that it starts a stack. The planes for which no directory follows lie
// straight after the last that has one: so ImageJ (past 4 GB), MetaMorph and tifffile save room.
type promise struct {
	// place is the page's index among the places, and page, once the stacks are found, among the full ones.
	place, page int
	planes      int
	// axes arrange the planes. They are nil if nothing says how.
	axes []frame.Axis
	// alone is true if no other plane has a directory, and firm if the promise cannot be a stale copy.
	alone, firm bool
}

// notePromise looks at a page that is about to be added.
func (s *survey) notePromise(pg *page) {
	p, description := promise{}, pg.tags.text(tagDescription)
	switch first := len(s.places) == 0; {
	case first && strings.HasPrefix(description, imageJMark):
		p = imageJPromise(description)
	case first && pg.planes > 1:
		p = promise{planes: pg.planes, firm: true}
	case strings.HasPrefix(description, "shape=("): // as tifffile wrote it before it took to JSON
		shape := strings.Trim(description[len("shape="):], "(), ")
		p = shapedPromise("{"+shapedMark+"["+shape+"]}", pg.sampleCount())
	case strings.HasPrefix(description, "{") && strings.Contains(description, shapedMark):
		p = shapedPromise(description, pg.sampleCount())
	}
	if p.place = len(s.places); p.planes > 1 {
		s.promises = append(s.promises, p)
	}
}

func imageJPromise(description string) promise {
	count := func(key string) int {
		_, rest, _ := strings.Cut(description, "\n"+key+"=")
		text, _, _ := strings.Cut(rest, "\n")
		n, _ := strconv.Atoi(strings.TrimSpace(text))
		return min(max(n, 1), mostPlanes)
	}
	p := promise{planes: count("images")}
	c, z, t := count("channels"), count("slices"), count("frames")
	if c*z <= p.planes && c*z*t == p.planes {
		p.axes = []frame.Axis{{Length: c, Channel: true}, {Length: z}, {Length: t}}
	}
	return p
}

// shapedPromise reads tifffile's description of an array, whose last axes make a page of so many samples.
func shapedPromise(description string, samples int64) (p promise) {
	var array struct {
		Shape     []int64
		Axes      any
		Truncated any
	}
	if json.Unmarshal([]byte(description), &array) != nil {
		return p
	}
	letters, _ := array.Axes.(string)
	p.planes, p.alone, p.firm = 1, array.Truncated == true, array.Truncated == true
	for i, n := range slices.Backward(array.Shape) {
		switch {
		case n < 1 || samples%n != 0 && samples > 1:
			return promise{}
		case samples > 1:
			samples /= n
		default:
			p.planes = min(p.planes*int(min(n, mostPlanes)), mostPlanes)
			p.axes = append(p.axes, frame.Axis{Length: int(n), Channel: len(letters) == len(array.Shape) && strings.Contains("CS", letters[i:i+1])})
		}
	}
	if p.planes == mostPlanes {
		p.axes = nil
	}
	return p
}

// findStacks adds the planes that have no directory, and keeps only the promises that hold.
func (s *survey) findStacks() error {
	var pages []int // the places of the full pages
	for i, p := range s.places {
		if p.role == full {
			pages = append(pages, i)
		}
	}
	gaps, hidden, kept := s.ledger.gaps(s.summary.length), map[int]int{}, s.promises[:0]
	covered, added := 0, 0
	for _, p := range s.promises {
		first, _ := slices.BinarySearch(pages, p.place)
		if first < covered { // a copy of the description, within the stack
			continue
		}
		listed := min(p.planes, len(pages)-first)
		if p.alone {
			listed = 1
		}
		covered, p.page = first+listed, first+added
		if listed < p.planes {
			last := pages[covered-1]
			run := s.places[last].run
			if run.offset != s.places[p.place].run.offset+int64(listed-1)*run.length { // no stack in one piece
				run = span{}
			}
			found, err := s.checkRoom(p, listed, run, gaps)
			if err != nil {
				return err
			} else if !found {
				continue
			}
			const most = 1 << 20
			if hidden[last], added = p.planes-listed, added+p.planes-listed; added > most {
				return frame.Refuse(frame.ErrTooLarge, "%d images without directories of their own; the most is %d", added, most)
			}
		}
		kept = append(kept, p)
	}
	s.promises = kept
	s.addPlanes(hidden)
	return nil
}

// checkRoom reports whether a stack's other planes follow the run of samples of its last listed one.
func (s *survey) checkRoom(p promise, listed int, run span, gaps []span) (found bool, err error) {
	var room span
	if i, ok := slices.BinarySearchFunc(gaps, run.end(), func(gap span, at int64) int { return cmp.Compare(gap.offset, at) }); ok && run.length > 0 {
		room = gaps[i]
	}
	const padding = 16
	switch there := listed + int(room.length/max(1, run.length)); {
	case there >= p.planes:
		return true, nil
	case p.firm && run.length == 0:
		return false, name.Unsupported("a stack of %d images behind one directory, whose samples are compressed or in pieces", p.planes)
	case p.firm || room.length >= padding && (there > listed || room.end() == s.summary.length):
		return false, name.Truncated("the file holds only %d of its stack of %d images", there, p.planes)
	}
	// Pages that another program cut from a stack still have the stack's description.
	if s.warnings == nil {
		s.warnings = []string{fmt.Sprintf("the description speaks of %d images, but the file holds %d", p.planes, listed)}
	}
	return false, nil
}

// addPlanes gives each of some places so many more planes, which come after its previews and masks.
func (s *survey) addPlanes(hidden map[int]int) {
	var places, waiting []place
	for i, p := range s.places {
		if p.role == full {
			places, waiting = append(places, waiting...), nil
		}
		p.stacked = hidden[i] > 0
		places = append(places, p)
		for range hidden[i] {
			p.plane, p.run.offset = p.plane+1, p.run.end()
			p.start = p.run.offset
			waiting = append(waiting, p)
			s.ledger.add(p.run, true)
			s.summary.dataBytes += p.run.length
			s.summary.mostBytes += s.summary.first.likelyBytes() + s.spent/int64(len(s.places))
		}
	}
	s.places = append(places, waiting...)
}
