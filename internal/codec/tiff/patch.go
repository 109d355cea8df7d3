package tiff

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"math"
	"slices"

	"sprestore/internal/codec/frame"
)

// patcher writes an uncompressed file as a copy of itself with other samples. Every offset holds,
// and so does whatever depends on them that we do not understand.
type patcher struct {
	out  io.Writer
	file *summary
	// frames counts those that have come, and copied the bytes that have been written.
	frames int
	copied int64
	// pending are the edits that lie beyond the start of a page still to come. None is before nearest.
	pending []edit
	nearest int64
	parked  frame.Spool
	rows    []byte
}

// edit replaces a span of the input with as many bytes.
type edit struct {
	span
	write func(io.Writer) error
}

func replacement(offset int64, data []byte) edit {
	return edit{span{offset, int64(len(data))}, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	}}
}

var errNotWhole = errors.New("an uncompressed TIFF must be written whole, with its pages' order, size and type unchanged")

// add writes as much as is settled by the next frame. If its samples do not fit, it does nothing.
func (p *patcher) add(f *frame.Frame) (fits bool, err error) {
	r, native := f.Native.(*record)
	if !native || r.file != p.file || r.number != p.frames {
		return false, nil
	}
	s := r.repack(f)
	if s == nil {
		return false, nil
	}
	var edits []edit
	if r.at.plane == 0 && r.outdated(f.Image) {
		if edits, err = r.statisticsEdits(); err != nil {
			return false, err
		}
	}
	for i, at := range r.chunks {
		if at.length > 0 {
			edits = append(edits, p.chunkEdit(s, s.chunk(i), at.offset))
		} else if !s.stillSparse(s.chunk(i), r.sparseRow(s.chunk(i))) {
			return false, nil
		}
	}
	p.frames++
	for i := range edits {
		if e := &edits[i]; e.offset >= r.at.settled && err == nil {
			err = p.park(e)
		}
		p.nearest = min(p.nearest, edits[i].offset)
	}
	p.pending = append(p.pending, edits...)
	return true, cmp.Or(err, p.flush(r.at.settled))
}

// chunkEdit keeps what pads the chunk's rows.
func (p *patcher) chunkEdit(s *stored, c chunk, offset int64) edit {
	n := s.rowBytes()
	at := span{offset, int64(c.height) * int64(n)}
	trailer := p.file.cloud.trailers && c.height == c.rows && p.repeatsEnd(at)
	if trailer {
		at.length += trailerBytes
	}
	return edit{at, func(w io.Writer) (err error) {
		for y := 0; y < c.height && err == nil; y += s.batchRows() {
			p.rows = resize(p.rows, min(s.batchRows(), c.height-y)*n)
			if s.padded(c) {
				if _, err := io.ReadFull(io.NewSectionReader(p.file.source, offset+int64(y)*int64(n), int64(len(p.rows))), p.rows); err != nil {
					return name.Reading("the samples", err)
				}
				s.unreverse(p.rows)
			}
			s.pack(c, y, p.rows)
			s.unreverse(p.rows)
			_, err = w.Write(p.rows)
		}
		if trailer && err == nil {
			_, err = w.Write(p.rows[len(p.rows)-trailerBytes:])
		}
		return err
	}}
}

func (p *patcher) repeatsEnd(chunk span) bool {
	var b [2 * trailerBytes]byte
	n, _ := p.file.source.ReadAt(b[:], chunk.end()-trailerBytes)
	return n == len(b) && chunk.length >= trailerBytes && bytes.Equal(b[:trailerBytes], b[trailerBytes:])
}

// stillSparse reports whether each row of a chunk is the one that it was read as.
func (s *stored) stillSparse(c chunk, fill []byte) bool {
	row := make([]byte, s.rowBytes())
	for y := range c.height {
		if s.pack(c, y, row); !bytes.HasPrefix(row, fill) {
			return false
		}
	}
	return true
}

// park frees an edit from its frame.
func (p *patcher) park(e *edit) error {
	start, length := p.parked.Size(), e.length
	err := e.write(&p.parked)
	e.write = func(w io.Writer) error { return frame.Copy(w, &p.parked, start, length) }
	return err
}

// flush makes the edits that start before an offset.
func (p *patcher) flush(before int64) error {
	if p.nearest >= before {
		return nil
	}
	slices.SortStableFunc(p.pending, func(a, b edit) int { return cmp.Compare(a.offset, b.offset) })
	for ; len(p.pending) > 0; p.pending = p.pending[1:] {
		e := p.pending[0]
		if p.nearest = e.offset; e.offset >= before {
			return nil
		} else if e.offset < p.copied { // pages share the value
			continue
		}
		p.pending[0].write = nil // lets go of the frame
		if err := frame.Copy(p.out, p.file.source, p.copied, e.offset-p.copied); err != nil {
			return err
		}
		if err := e.write(p.out); err != nil {
			return err
		}
		p.copied = e.end()
	}
	p.nearest = math.MaxInt64
	p.parked.Reset()
	return nil
}

// finish writes the rest of the file.
func (p *patcher) finish() error {
	if err := p.flush(math.MaxInt64); err != nil {
		return err
	}
	return frame.Copy(p.out, p.file.source, p.copied, p.file.length-p.copied)
}

// replay gives up patching, which has written nothing, and hands the frames that have come to write.
func (p *patcher) replay(write func(*frame.Frame) error) error {
	if p.frames == 0 {
		return nil
	}
	var patched frame.Spool
	defer patched.Reset()
	p.out = &patched
	if err := p.finish(); err != nil {
		return err
	}
	d := Decoder{source: frame.Whole(&patched, patched.Size()), limit: frame.NoLimit}
	for range p.frames {
		f, err := d.Next()
		if err == nil {
			err = write(f)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
