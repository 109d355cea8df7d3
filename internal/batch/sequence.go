package batch

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"sprestore/internal/codec"
	"sprestore/internal/restore"
	"sprestore/internal/tile"
)

// member is a file that may be one frame of a sequence. Whichever of the jobs around it comes first
// reads it, and it is held until the last of them is done. So a run decodes it once, and always
// before it is replaced in place.
type member struct {
	in     Input
	todo   bool       // this run restores it
	size   codec.Size // of its first page; zero if that is not known
	format codec.Format
	// before and after are the files beside it, in the sequence's order.
	before, after []*member
	users         atomic.Int32 // the jobs that have yet to let go of it

	once  sync.Once
	job   *job
	err   error
	frame *restore.Page // nil unless the file has just one page, previews aside
	shape shape
}

// sequences returns the inputs to do, in the order that keeps the fewest in memory, each linked to
// its neighbours among all inputs. A sequence is the files in one folder that have one size and type.
func (r *Runner) sequences(todo func(Input) bool) []*member {
	var all []*member
	busy := map[string]bool{}
	for _, in := range r.Inputs {
		m := &member{in: in, todo: todo(in)}
		if all = append(all, m); m.todo {
			busy[filepath.Dir(in.Path)] = true
		}
	}
	all = slices.DeleteFunc(all, func(m *member) bool { return !busy[filepath.Dir(m.in.Path)] })
	tile.Each(len(all), func(i int) { all[i].probe(r.MaxPixels) })

	type key struct {
		folder string
		size   codec.Size
	}
	var keys []key
	groups := map[key][]*member{}
	for _, m := range all {
		k := key{filepath.Dir(m.in.Path), m.size}
		if k.size.Overhead = 0; groups[k] == nil {
			keys = append(keys, k)
		}
		groups[k] = append(groups[k], m)
	}
	all = all[:0]
	for _, k := range keys {
		if k.size.Width > 0 {
			link(groups[k], r.Frames/2)
		}
		all = append(all, groups[k]...)
	}
	all = slices.DeleteFunc(all, func(m *member) bool { return !m.todo })
	for _, m := range all {
		for _, used := range m.window() {
			used.users.Add(1)
		}
	}
	return all
}

func link(sequence []*member, reach int) {
	slices.SortFunc(sequence, func(a, b *member) int {
		return compareNaturally(filepath.Base(a.in.Path), filepath.Base(b.in.Path))
	})
	for i, m := range sequence {
		m.before, m.after = sequence[max(0, i-reach):i], sequence[i+1:min(len(sequence), i+1+reach)]
	}
}

func (m *member) window() []*member { return slices.Concat(m.before, []*member{m}, m.after) }

// probe reads the size of a file's first page from its header. It leaves pipes alone, as they can be read only once.
func (m *member) probe(maxPixels int64) {
	if !isRegular(m.in.Path) {
		return
	}
	if source, err := Open(m.in.Path, maxPixels); err == nil {
		defer source.Close()
		m.size, m.format = firstSize(source.reader), source.Format() // the file's own job reports what is wrong with it
	}
}

// compareNaturally orders names as people count: p9 before p10, in any letter case.
func compareNaturally(a, b string) int {
	for x, y := strings.ToLower(a), strings.ToLower(b); x != "" || y != ""; {
		restX, restY := strings.TrimLeft(x, digits), strings.TrimLeft(y, digits)
		if len(restX) < len(x) && len(restY) < len(y) {
			m, n := strings.TrimLeft(x[:len(x)-len(restX)], "0"), strings.TrimLeft(y[:len(y)-len(restY)], "0")
			if order := cmp.Or(cmp.Compare(len(m), len(n)), strings.Compare(m, n)); order != 0 {
				return order
			}
			x, y = restX, restY
		} else if x == "" || y == "" || x[0] != y[0] {
			return strings.Compare(x, y)
		} else {
			x, y = x[1:], y[1:]
		}
	}
	return strings.Compare(a, b)
}

const digits = "0123456789"

// load reads far enough to tell a frame from a stack, unless that has been done.
func (m *member) load(r *Runner) {
	m.once.Do(func() {
		j := &job{Runner: r, in: m.in}
		if m.err = j.open(); m.err == nil {
			if p := j.onlyPage(); p != nil {
				m.frame, m.shape = p.work, p.shape
			}
		}
		if m.job, m.err = j, cmp.Or(m.err, j.failure); !m.todo {
			m.closeJob()
		}
	})
}

func (m *member) closeJob() {
	if m.job != nil {
		m.job.close()
		m.job = nil
	}
}

// restoreMember restores a frame with the files beside it, and a stack by itself.
func (r *Runner) restoreMember(m *member) error {
	turn := &claim{pool: r.pool}
	defer turn.release()
	defer m.letGo()
	if m.size.Width > 0 {
		if err := turn.admit(m.size, r.need(m.in, m.format, m.size, r.Frames-1)); err != nil {
			return Named(m.in.Path, err)
		}
	}
	if m.load(r); m.err != nil {
		return m.err
	}
	defer m.closeJob()
	j := m.job
	if j.turn = turn; m.frame != nil {
		// The jobs before this one are at work on the nearer files, so start with the furthest.
		for _, other := range slices.Backward(m.window()) {
			other.load(r)
		}
		p := j.onlyPage()
		p.before, p.after = m.frames(m.before), m.frames(m.after)
		slices.Reverse(p.before)
	}
	return j.run()
}

// frames returns the pages of those among others that prove to be frames like m's.
func (m *member) frames(others []*member) (pages []*restore.Page) {
	for _, other := range others {
		if other.err != nil {
			m.job.notes = append(m.job.notes, fmt.Sprintf("a neighbouring frame was not used: %v", other.err))
		} else if other.frame != nil && other.shape == m.shape {
			pages = append(pages, other.frame)
		}
	}
	return pages
}

// letGo frees the files around m that no other job needs.
func (m *member) letGo() {
	for _, used := range m.window() {
		if used.users.Add(-1) == 0 {
			used.closeJob()
			used.frame = nil
		}
	}
}
