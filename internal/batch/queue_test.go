package batch

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"sprestore/internal/codec"
	"sprestore/internal/raster"
	"sprestore/internal/restore"
)

// A letter is a page of that series, a capital ends the series, + is a larger page of series a, and . is a preview.
// Each page is shown as "before<page>after", and each | is a read.
func TestPagesLeaveOnceTheirNeighboursAreThere(t *testing.T) {
	for _, c := range []struct {
		reach       int
		pages, want string
	}{
		{0, "aa", "| <0> | <1>"},
		{2, "aaaaaa", "| | | <0>12 | 0<1>23 | 10<2>34 | 21<3>45 32<4>5 43<5>"},
		{1, "ababab", "| | | <0>2 | <1>3 | 0<2>4 | 1<3>5 2<4> 3<5>"},
		{2, "aAbb", "| | <0>1 0<1> | | <2>3 2<3>"},
		{2, "aa++a", "| | | <0>1 0<1> | | <2>3 2<3> <4>"},
		{1, "a.a.", "| | | <0>2 <1> | 0<2> <3>"},
	} {
		q, log := queue{reach: c.reach}, []string{}
		var works []*restore.Frame
		numbers := func(pages []*restore.Frame) (s string) {
			for _, p := range pages {
				s += fmt.Sprint(slices.Index(works, p))
			}
			return s
		}
		drain := func() {
			for p := q.pop(); p != nil; p = q.pop() {
				log = append(log, fmt.Sprintf("%s<%d>%s", numbers(p.before), p.number, numbers(p.after)))
			}
		}
		for i, letter := range c.pages {
			f := codec.NewFrame(raster.New(2+strings.Count(string(letter), "+"), 2, 1, raster.Unsigned, 255))
			f.Series, f.EndsSeries = map[rune]int{'b': 1, '.': codec.NoSeries}[letter], letter == 'A'
			works, log = append(works, restore.NewFrame(f.Image, restore.Defaults())), append(log, "|")
			q.push(&page{frame: f, work: works[i], shape: shapeOf(f), number: i})
			drain()
		}
		q.end()
		if drain(); strings.Join(log, " ") != c.want {
			t.Errorf("%s with %d each way: got %s, want %s", c.pages, c.reach, strings.Join(log, " "), c.want)
		}
	}
}
