package fits

import (
	"fmt"
	"io"
	"math"
	"slices"

	"sprestore/internal/codec/frame"
)

// builder writes the frames of another format. A run of them with one size and type makes one
// unit, whose axes are columns, rows, channels if there are several, and pages if there are several.
type builder struct {
	out  io.Writer
	held *frame.Spool
	// form is that of the pages that are held.
	form  form
	pages int
	// started is true once the primary unit is written.
	started bool
}

type form struct {
	bitpix, width, height, channels int
	// cards state the rest of the coding.
	cards string
}

func (b *builder) write(f *frame.Frame) ([]string, error) {
	m := f.Image
	switch {
	case f.CMYK:
		return nil, name.CannotHold("CMYK")
	case len(m.Extra) > 0:
		return nil, name.CannotHold("alpha or other extra channels")
	}
	t, noData, exact := f.Stored()
	c, cards := newCoding(t, noData)
	if next := (form{c.bitpix(), m.Width, m.Height, len(m.Planes), string(cards)}); next != b.form {
		if err := b.finishUnit(); err != nil {
			return nil, err
		}
		b.form = next
	}
	left := f.Metadata
	if t.Format != frame.Floating || noData != nil && math.IsNaN(t.Value(*noData)) { // floats have only NaN
		left.NoData = nil
	}
	b.pages++
	return f.Dropped(string(name), left), c.write(b.held, m, exact)
}

func (b *builder) finishUnit() error {
	if b.pages == 0 {
		return nil
	}
	defer b.held.Reset()
	_, err := b.out.Write(b.header().bytes())
	if err == nil {
		err = frame.Copy(b.out, b.held, 0, b.held.Size())
	}
	if err == nil {
		err = pad(b.out, b.held.Size())
	}
	b.pages, b.started = 0, true
	return err
}

func (b *builder) header() (h header) {
	axes := []int{b.form.width, b.form.height}
	axes = append(axes, slices.DeleteFunc([]int{b.form.channels, b.pages}, func(n int) bool { return n == 1 })...)
	if b.started {
		h = newCard("%s 'IMAGE   '", extensionMagic)
	} else {
		h.add("SIMPLE", "T")
	}
	h.add("BITPIX", b.form.bitpix)
	h.add("NAXIS", len(axes))
	for i, n := range axes {
		h.add(fmt.Sprint("NAXIS", i+1), n)
	}
	if b.started {
		h.add("PCOUNT", 0)
		h.add("GCOUNT", 1)
		return append(h, b.form.cards...)
	}
	h.add("EXTEND", "T")
	return append(h, b.form.cards...).withHistory(history)
}
