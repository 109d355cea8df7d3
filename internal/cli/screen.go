package cli

import (
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"unicode/utf8"

	"golang.org/x/term"

	"sprestore/internal/batch"
)

// screen keeps the lines that the program prints clear of the progress bar.
var screen console

type console struct {
	sync.Mutex
	bar string // as it stands on the terminal's last line; empty if it does not
}

// echoWidth is the room after the bar for the ^C that a terminal echoes.
const echoWidth = 2

// erase returns what blanks the bar. It has no escape codes, which older Windows consoles print.
func (c *console) erase() string {
	if c.bar == "" {
		return ""
	}
	return "\r" + strings.Repeat(" ", utf8.RuneCountInString(c.bar)+echoWidth) + "\r"
}

// say prints a line on standard error.
func (c *console) say(line string) { fmt.Fprintf(c.around(os.Stderr), "%s: %s\n", program, line) }

// warn prints warnings about a file, or about the command line if about is empty.
func (c *console) warn(about string, warnings []string) {
	if about != "" {
		about += ": "
	}
	for _, w := range warnings {
		c.say(about + "warning: " + w)
	}
}

// pageName returns what a message calls a page of an input.
func pageName(path string, page int) string {
	name := batch.Printable(batch.InputName(path))
	if page > 1 {
		return fmt.Sprintf("%s: page %d", name, page)
	}
	return name
}

// around returns a writer of whole lines to stream, which go above the bar.
func (c *console) around(stream *os.File) io.Writer { return lineWriter{c, stream} }

type lineWriter struct {
	*console
	stream *os.File
}

func (w lineWriter) Write(lines []byte) (int, error) {
	w.Lock()
	defer w.Unlock()
	if w.bar != "" && isTerminal(w.stream) {
		os.Stderr.WriteString(w.erase())
		defer os.Stderr.WriteString(w.bar)
	}
	return w.stream.Write(lines)
}

// show replaces the bar. An empty one removes it.
func (c *console) show(bar string) {
	c.Lock()
	defer c.Unlock()
	if bar != c.bar {
		os.Stderr.WriteString(c.erase() + bar)
		c.bar = bar
	}
}

// printOut writes a command's result to standard output.
func printOut(text string) error { return batch.WriteFile(batch.Std, []byte(text)) }

func isTerminal(f *os.File) bool { return term.IsTerminal(int(f.Fd())) }
