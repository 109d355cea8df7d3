package tiff

import (
	"bufio"
	"cmp"
	"errors"
	"io"
	"math"

	"sprestore/internal/codec/frame"
)

const (
	// classicLimit is the length past which a file must be BigTIFF.
	classicLimit = math.MaxUint32
	// holdBytes is how much of a stream of unknown length is held back in the hope that it ends
	// and can be classic TIFF, which more programs read.
	holdBytes = 64 << 20
)

// Encoder writes a TIFF without seeking. An uncompressed one is patched where it can be. In a new
// layout each directory follows its samples, and is written once the place of the next is known.
type Encoder struct {
	out *bufio.Writer
	// patch is set while the input is being patched instead.
	patch *patcher
	// file is nil until the dialect is chosen. Until then pages are held.
	file   *summary
	held   []*outPage
	parked frame.Spool
	// gathered is the last page of a file with pyramids. It waits for its levels.
	gathered *outPage
	// offset counts the bytes written, or those held.
	offset int64
	// waiting are the directories of the samples just written.
	waiting []directory
}

// NewEncoder returns an encoder that writes to w.
func NewEncoder(w io.Writer) *Encoder { return &Encoder{out: bufio.NewWriterSize(w, 64<<10)} }

// Write adds a page.
func (e *Encoder) Write(f *frame.Frame) (warnings []string, err error) {
	if r, native := f.Native.(*record); native && e.file == nil && e.held == nil && e.patch == nil {
		if r.file.patchable {
			e.patch = &patcher{out: e.out, file: r.file}
		} else {
			warnings = r.file.layoutWarnings()
		}
	}
	if p := e.patch; p != nil {
		started := p.copied > 0
		switch fits, err := p.add(f); {
		case err != nil:
			return nil, err
		case fits && !started && (p.copied > 0 || p.frames == p.file.frames):
			return p.file.patchWarnings(), e.out.Flush()
		case fits:
			return nil, e.out.Flush()
		case started:
			return nil, errNotWhole
		}
		defer p.parked.Reset()
		e.patch, warnings = nil, p.file.layoutWarnings()
		if err := p.replay(func(f *frame.Frame) error { _, err := e.layOut(f); return err }); err != nil {
			return nil, err
		}
	}
	more, err := e.layOut(f)
	return append(warnings, more...), err
}

// Discard releases any temporary file.
func (e *Encoder) Discard() {
	if e.parked.Reset(); e.patch != nil {
		e.patch.parked.Reset()
	}
}

// layOut adds a page to a new layout.
func (e *Encoder) layOut(f *frame.Frame) ([]string, error) {
	if f.Image.Width > math.MaxUint32>>1 || f.Image.Height > math.MaxUint32>>1 {
		return nil, frame.Refuse(frame.ErrLossy, "TIFF cannot hold %dx%d pixels", f.Image.Width, f.Image.Height)
	}
	r, native := f.Native.(*record)
	if native && e.file == nil {
		if err := e.begin(r.file.forOutput()); err != nil {
			return nil, err
		}
	}
	p, warnings := encodePage(f, e.file == nil || e.file.little)
	var err error
	switch {
	case e.file == nil:
		return warnings, e.hold(p, f.More)
	case !native || !r.at.level:
		if err = e.writeGathered(); e.file.levels && !e.file.contiguous {
			e.gathered = p
		} else if err == nil {
			err = e.writePage(p)
		}
	case e.gathered != nil:
		e.gathered.levels = append(e.gathered.levels, p)
	}
	if native {
		for _, m := range r.masks {
			if err == nil {
				_, err = e.layOut(m)
			}
		}
	}
	return warnings, err
}

func (e *Encoder) writeGathered() error {
	p := e.gathered
	if e.gathered = nil; p == nil {
		return nil
	}
	return e.writePage(p)
}

// forOutput turns to BigTIFF if the pages might not fit otherwise.
func (s summary) forOutput() summary {
	s.big = s.big || s.mostBytes+2*s.tagBytes > classicLimit
	return s
}

func (e *Encoder) hold(p *outPage, more bool) error {
	e.held = append(e.held, p)
	switch _, e.offset = p.place(e.offset); {
	case !more && len(e.held) == 1: // most likely the only page
		return nil
	case e.offset > holdBytes:
		return e.begin(summary{dialect: dialect{little: true, big: true}})
	}
	return cmp.Or(e.held[0].park(&e.parked), p.park(&e.parked))
}

// begin fixes the dialect, and writes the pages that were held.
func (e *Encoder) begin(file summary) error {
	if len(e.held) > 0 {
		file = summary{dialect: dialect{little: true, big: file.big}}
	}
	e.file, e.offset = &file, 0
	for _, p := range e.held {
		if err := e.writePage(p); err != nil {
			return err
		}
	}
	e.held = nil
	e.parked.Reset()
	return nil
}

var errStackChanged = errors.New("an ImageJ stack must be written whole, with its pages' size and type unchanged")

func (e *Encoder) writePage(p *outPage) error {
	size := e.file.extent(p)
	if e.file.contiguous {
		if size*int64(e.file.pages) != e.file.dataBytes || len(e.waiting) == e.file.pages {
			return errStackChanged
		}
		size = e.file.dataBytes
	}
	switch {
	case e.offset == 0:
		e.write(e.file.header(even(int64(len(e.file.header(0))) + size)))
	case !e.file.contiguous:
		e.writeWaiting(size)
	}
	var levels []uint64
	for _, level := range p.levels {
		d, err := e.writeSamples(level)
		if err != nil {
			return err
		}
		e.write(make([]byte, e.offset&1))
		levels = append(levels, uint64(e.offset))
		e.write(e.file.serialize(d, e.offset, 0))
	}
	d, err := e.writeSamples(p)
	if err != nil {
		return err
	}
	if levels != nil {
		d = append(d, newEntry(tagSubIFDs, e.file.offsetType(), levels...))
	}
	e.waiting = append(e.waiting, d)
	return e.flush()
}

// extent is what writePage writes from an even offset: each level with its directory, and then the page's samples.
func (d dialect) extent(p *outPage) (size int64) {
	for _, level := range p.levels {
		chunks, end := level.place(size)
		size = even(end) + int64(len(d.serialize(d.directoryOf(level, chunks), 0, 0)))
	}
	_, size = p.place(size)
	return size
}

func (d dialect) directoryOf(p *outPage, chunks []span) directory {
	return append(p.entries(chunks, d.offsetType()), p.tags...)
}

// writeSamples returns the directory that points to them.
func (e *Encoder) writeSamples(p *outPage) (directory, error) {
	chunks, end := p.place(e.offset)
	e.offset = end
	return e.file.directoryOf(p, chunks), p.writeChunks(e.out)
}

// writeWaiting writes the waiting directories. The next will follow gap bytes of samples; with no
// gap there is no next.
func (e *Encoder) writeWaiting(gap int64) {
	e.write(make([]byte, e.offset&1))
	for i, d := range e.waiting {
		next := e.offset + int64(len(e.file.serialize(d, 0, 0)))
		if last := i == len(e.waiting)-1; last && gap == 0 {
			next = 0
		} else if last {
			next = even(next + gap)
		}
		e.write(e.file.serialize(d, e.offset, next))
	}
	e.waiting = nil
}

// Close writes the last directories.
func (e *Encoder) Close() error {
	if p := e.patch; p != nil {
		if p.frames < p.file.frames {
			return errNotWhole
		}
		return cmp.Or(p.finish(), e.out.Flush())
	}
	if e.file == nil {
		if err := e.begin(summary{mostBytes: e.offset, tagBytes: 4 * frame.MaxMetadata}.forOutput()); err != nil {
			return err
		}
	}
	if err := e.writeGathered(); err != nil {
		return err
	}
	if len(e.waiting) > 0 && e.file.contiguous && len(e.waiting) != e.file.pages {
		return errStackChanged
	}
	e.writeWaiting(0)
	return e.flush()
}

// write leaves an error for flush to find.
func (e *Encoder) write(b []byte) {
	e.out.Write(b)
	e.offset += int64(len(b))
}

func (e *Encoder) flush() error {
	if !e.file.big && e.offset > classicLimit {
		return frame.Refuse(frame.ErrLossy, "the result passes the 4 GB of classic TIFF; make the input BigTIFF first (tiffcp -8)")
	}
	return e.out.Flush()
}

func even(offset int64) int64 { return offset + offset&1 }
