package cli

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

const (
	// patience is how long work may take before it gets a bar.
	patience = 500 * time.Millisecond
	redraw   = 200 * time.Millisecond
	// unknownTotal shows a spinner in place of a bar.
	unknownTotal = -1
)

// progress is a bar on standard error. A nil progress shows nothing.
type progress struct {
	mu          sync.Mutex
	unit        string
	done, total int

	quit, ended chan struct{}
}

// startProgress returns a bar that appears if the work turns out long, or nil if there is no terminal to show it.
func startProgress(quiet bool) *progress {
	if quiet || !isTerminal(os.Stderr) || os.Getenv("TERM") == "dumb" {
		return nil
	}
	p := &progress{total: unknownTotal, quit: make(chan struct{}), ended: make(chan struct{})}
	go p.draw()
	return p
}

// set says how much is done, from any goroutine. With no unit, only the share is shown.
func (p *progress) set(unit string, done, total int) {
	if p != nil {
		p.mu.Lock()
		defer p.mu.Unlock()
		p.unit, p.done, p.total = unit, done, total
	}
}

// stop removes the bar.
func (p *progress) stop() {
	if p != nil {
		close(p.quit)
		<-p.ended
	}
}

func (p *progress) draw() {
	defer close(p.ended)
	defer screen.show("")
	started := time.Now()
	ticks := time.NewTicker(redraw)
	defer ticks.Stop()
	var bar *progressbar.ProgressBar
	for shownTotal := 0; ; {
		select {
		case <-p.quit:
			return
		case <-ticks.C:
		}
		p.mu.Lock()
		unit, done, total := p.unit, p.done, p.total
		p.mu.Unlock()
		if bar == nil || total != shownTotal {
			bar, shownTotal = newBar(unit, total), total
		}
		_ = bar.Set(done) // fails only past the total
		if total == unknownTotal && unit != "" {
			unit = fmt.Sprint(done, " ", unit)
		}
		bar.Describe(cmp.Or(unit, "working")) // this renders, even where Set saw nothing new
		if time.Since(started) >= patience {
			screen.show(fitLine(bar.String()))
		}
	}
}

// newBar returns a bar that only renders: screen draws it, so that other lines can go above it.
func newBar(unit string, total int) *progressbar.ProgressBar {
	options := []progressbar.Option{
		progressbar.OptionSetWriter(io.Discard),
		progressbar.OptionSetWidth(min(30, max(5, columns()-40))), // the figures need the rest
	}
	if unit != "" && total != unknownTotal {
		options = append(options, progressbar.OptionShowCount())
	}
	return progressbar.NewOptions(total, options...)
}

// fitLine cuts a line to the terminal's width, since one that wraps cannot be drawn over.
func fitLine(line string) string {
	runes := []rune(strings.Trim(line, "\r "))
	return string(runes[:min(len(runes), columns())])
}

// columns returns how much of the terminal's line the bar may take.
func columns() int {
	width, _, err := term.GetSize(int(os.Stderr.Fd()))
	if err != nil || width <= echoWidth {
		width = 80
	}
	return width - 1 - echoWidth
}
