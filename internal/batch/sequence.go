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
	in      Input
	todo    bool // this run restores it
	heading      // zero if it is not known
	// before and after are the files beside it, in the sequence's order.
	before, after []*member
	users         atomic.Int32 // the jobs that have yet to let go of it

	once sync.Once
	job  *job
	err  error
	// parts are the pages of its picture, or nil if it has several.
	parts []*restore.Frame
	shape shape
}

// sequences returns the inputs to do, in the order that keeps the fewest in memory, each linked to
// its neighbours among all inputs. A sequence is the files in one folder that have one size, type and setting.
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
	tile.Each(len(all), func(i int) { all[i].heading, _ = probe(all[i].in.Path, r.MaxPixels) }) // a file's own job reports its faults

	type key struct {
		folder, setting string
		size            codec.Size
	}
	var keys []key
	groups := map[key][]*member{}
	for _, m := range all {
		k := key{filepath.Dir(m.in.Path), m.setting, m.size}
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
			for _, p := range j.onlyPicture() {
				m.parts, m.shape = append(m.parts, p.work), p.shape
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
	if j.turn = turn; m.parts != nil {
		// The jobs before this one are at work on the nearer files, so start with the furthest.
		for _, other := range slices.Backward(m.window()) {
			other.load(r)
		}
		for i, p := range j.onlyPicture() {
			p.before, p.after = m.frames(m.before, i), m.frames(m.after, i)
			slices.Reverse(p.before)
		}
	}
	return j.run()
}

// frames returns one part of those among others that prove to be frames like m's.
func (m *member) frames(others []*member, part int) (pages []*restore.Frame) {
	for _, other := range others {
		if other.err != nil && part == 0 {
			m.job.notes = append(m.job.notes, fmt.Sprintf("a neighbouring frame was not used: %v", other.err))
		} else if other.err == nil && len(other.parts) == len(m.parts) && other.shape == m.shape {
			pages = append(pages, other.parts[part])
		}
	}
	return pages
}

// letGo frees the files around m that no other job needs.
func (m *member) letGo() {
	for _, used := range m.window() {
		if used.users.Add(-1) == 0 {
			used.closeJob()
			used.parts = nil
		}
	}
}
