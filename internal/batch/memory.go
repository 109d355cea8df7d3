package batch

import (
	"context"
	"fmt"
	"runtime"
	"sync"

	"golang.org/x/sync/semaphore"

	"sprestore/internal/codec"
	"sprestore/internal/memory"
	"sprestore/internal/restore"
	"sprestore/internal/tile"
)

// slight is a need that is granted without a look at the system, which would slow a small image's run.
// A ulimit, unlike a lack of memory, is known at next to no cost.
const slight = 40 << 20

// Fits refuses a page that needs more bytes than the process can have.
func Fits(size codec.Size, need int64) error {
	if need <= slight && !memory.Ulimited() {
		return nil
	}
	if err := memory.Prepare(need); err != nil {
		return fmt.Errorf("an image of %dx%d %w", size.Width, size.Height, err)
	}
	return nil
}

// need is the peak memory of a page: least whatever its noise is, and most with the dearest kind.
type need struct{ least, most int64 }

// afford answers a detector that has found such noise. It judges the page's whole need, and does
// so once, since the parts of a page ask one by one.
func (n need) afford() func(int64) bool {
	fits := sync.OnceValue(func() bool { return Fits(codec.Size{}, n.most) == nil })
	return func(int64) bool { return fits() }
}

// need estimates it for a page of an input that is restored while so many others are held.
func (r *Runner) need(in Input, format codec.Format, size codec.Size, others int) need {
	working := restore.Memory(size.Width, size.Height, size.Channels, size.SampleBytes, others, r.Options)
	page := size.Bytes() + size.Overhead
	samples := size.Bytes() / int64(size.SampleBytes)
	if r.Mask.Path != "" {
		page += samples
	}
	if r.Protect.Path != "" {
		page += samples
	}
	if r.Ref.Path != "" {
		page += size.Bytes()
	}
	if r.MaskOut != "" {
		working += 2 * samples
	}
	if out := r.format(in, format); out != format && (out == codec.TIFF || out == codec.PNG) {
		// It is compressed whole before it is written, and in all the bits that its samples came with.
		working += size.Bytes()
		if size.SampleBytes == 4 {
			working += min(size.Overhead, 2*size.Bytes())
		}
	}
	least := working + page*int64(1+others)
	return need{least, least + r.Options.Detect.MayAsk(samples)*int64(1+others)}
}

// pool is the memory that a batch's files share. They get it in the order in which they ask.
type pool struct {
	*semaphore.Weighted
	// size bounds the sum of the files' least needs, and ceiling that of their most.
	size, ceiling int64
}

// share is the part of the pool that keeps a file within both bounds.
func (p *pool) share(n need) int64 {
	return max(n.least, int64(float64(n.most)*float64(p.size)/float64(max(1, p.ceiling))))
}

// newPool keeps to a modest size even on a large machine, so that many threads do not mean many huge
// images in memory. Threads with no file of their own work on the blocks of the others'.
func newPool() *pool {
	const least, perThread = 768 << 20, 128 << 20
	// Half is left for the garbage and the gaps that files of different sizes leave between them.
	ceiling := memory.AtHand().Bytes / 2
	size := min(ceiling, max(least, perThread*int64(runtime.GOMAXPROCS(0))))
	return &pool{semaphore.NewWeighted(size), size, ceiling}
}

// claim is one file's part of a pool. Without a pool it claims nothing.
type claim struct {
	pool *pool
	held int64
}

// raise waits until the claim covers need. A need beyond the pool takes all of it, and so runs alone.
func (c *claim) raise(need int64) {
	if need = min(need, c.pool.size); need <= c.held {
		return
	}
	if !c.pool.TryAcquire(need - c.held) {
		c.release() // two files that each waited for the other's part would wait for ever
		tile.Idle(func() { _ = c.pool.Acquire(context.Background(), need) })
	}
	c.held = need
}

func (c *claim) release() {
	if c.held > 0 {
		c.pool.Release(c.held)
		c.held = 0
	}
}

// admit refuses a page that cannot fit, and otherwise waits for its turn.
func (c *claim) admit(size codec.Size, n need) error {
	if c.pool != nil && n.least <= memory.AtHand().Bytes {
		c.raise(c.pool.share(n))
	}
	return Fits(size, n.least)
}
