package tiff

import (
	"io"
	"slices"

	"sprestore/internal/codec/frame"
)

// maxEntries is far above what any writer puts in one directory.
const maxEntries = 4096

// parser reads directories.
type parser struct {
	frame.Source
	dialect
	// ledger, unless nil, is told of all that is read.
	ledger *ledger
	// spent counts the bytes of directories and values that were read, and reach is the furthest byte.
	spent, reach int64
}

// Matches reports whether head starts a TIFF.
func Matches(head []byte) bool {
	return len(head) >= 4 && slices.Contains([]string{"II*\x00", "MM\x00*", "II+\x00", "MM\x00+"}, string(head[:4]))
}

// readHeader returns the offset of the first directory.
func (p *parser) readHeader() (uint64, error) {
	head, err := p.read(span{0, 8})
	if err == nil && !Matches(head) {
		return 0, name.Malformed("the signature is damaged")
	}
	if err == nil {
		p.dialect = dialect{little: head[0] == 'I', big: head[2]|head[3] == '+'}
		head, err = p.read(span{int64(p.wordBytes()), int64(p.wordBytes())})
	}
	return p.number(head), name.Reading("the header", err)
}

// need returns io.EOF unless the file holds s.
func (p *parser) need(s span) error {
	end, err := p.Reach(s.end())
	if end == s.end() {
		p.reach = max(p.reach, end)
	} else if err == nil {
		err = io.EOF
	}
	return err
}

func (p *parser) read(s span) ([]byte, error) {
	if err := p.need(s); err != nil {
		return nil, err
	}
	// Pages may share values, but not so often that reading them dwarfs the file.
	if p.spent += s.length; p.spent > frame.MaxMetadata+8*p.reach {
		return nil, frame.Refuse(frame.ErrTooLarge, "the TIFF's tags refer to the same bytes over and over")
	}
	p.ledger.add(s, false)
	data := make([]byte, s.length)
	if n, err := p.ReadAt(data, s.offset); n < len(data) {
		return nil, err
	}
	return data, nil
}

// pageParser reads one page's directory, with those that it points to.
type pageParser struct {
	*parser
	// notes takes the warnings.
	notes *frame.Frame
	size  int64
	// metaMorphPlanes is the number of planes that a MetaMorph stack keeps behind this page.
	metaMorphPlanes int
	// stale are the tags that were left unread, and table is where the page's own directory lies.
	stale []tag
	table span
}

func (p *pageParser) readDirectory(offset uint64, depth int) (d directory, next uint64, err error) {
	start := newSpan(offset, uint64(p.countBytes()))
	table, err := p.read(start)
	if err != nil {
		return nil, 0, err
	}
	count, word := p.number(table), p.wordBytes()
	if count == 0 || count > maxEntries {
		return nil, 0, name.Malformed("a directory has %d entries", count)
	}
	entryBytes := p.entryBytes()
	if table, err = p.read(span{start.end(), int64(int(count)*entryBytes + word)}); err != nil {
		return nil, 0, err
	}
	if depth == 0 {
		p.table = span{start.offset, start.length + int64(len(table))}
	}
	if err := p.charge(int64(len(table))); err != nil {
		return nil, 0, err
	}
	for raw := range slices.Chunk(table[:len(table)-word], entryBytes) {
		e, err := p.readEntry(raw, depth)
		switch {
		case err == io.EOF && !e.tag.structural():
			p.notes.Warn("tag %d is damaged and was not read", e.tag)
		case err != nil:
			return nil, 0, err
		case e.count() > 0 || e.child != nil:
			d = append(d, e)
		}
	}
	return tidy(d), p.number(table[len(table)-word:]), nil
}

// tidy sorts a directory by tag, and keeps the first of each.
func tidy(d directory) directory {
	slices.SortStableFunc(d, func(a, b entry) int { return int(a.tag) - int(b.tag) })
	return slices.CompactFunc(d, func(a, b entry) bool { return a.tag == b.tag })
}

func (p *pageParser) charge(n int64) error {
	if p.size += n; p.size > frame.MaxMetadata {
		return frame.Refuse(frame.ErrTooLarge, "a page of the TIFF has more than %d MB of metadata", frame.MaxMetadata>>20)
	}
	return nil
}

// readEntry gives an entry without values for a tag to be left out, and io.EOF for a damaged one.
func (p *pageParser) readEntry(raw []byte, depth int) (e entry, err error) {
	word := p.wordBytes()
	e = entry{tag: tag(p.number(raw[:2])), kind: fieldType(p.number(raw[2:4]))}
	count, value := min(p.number(raw[4:4+word]), 1<<40), raw[4+word:]
	if e.tag == tagMetaMorphPlanes {
		p.metaMorphPlanes = int(min(count, 1<<30))
	}
	if e.tag.stale() != "" && depth == 0 {
		p.stale = append(p.stale, e.tag)
		return e, nil
	}
	if e.kind.size() == 0 {
		return e, io.EOF
	}
	if s := newSpan(p.number(value), count*uint64(e.kind.size())); s.length <= int64(word) {
		e.data = value[:s.length]
	} else if err = p.need(s); err != nil {
		return e, err
	} else if err = p.charge(s.length); err != nil {
		return e, err
	} else if e.data, err = p.read(s); err != nil {
		return e, err
	} else {
		e.offset = s.offset
	}
	p.swap(e.data, e.kind)
	if e.tag != tagSubIFDs && (e.tag == tagEXIF || e.tag == tagGPS || e.tag == tagInterop || e.kind == typeIFD || e.kind == typeIFD8) {
		return p.readChild(e, depth)
	}
	return e, nil
}

// readChild follows a pointer to a directory of metadata, whose faults are not worth the image.
func (p *pageParser) readChild(e entry, depth int) (entry, error) {
	const deepest = 2 // a page's EXIF has an interoperability directory
	if e.count() != 1 || depth == deepest {
		return e, io.EOF
	}
	child, _, err := p.readDirectory(e.at(0), depth+1)
	if err != nil && p.size <= frame.MaxMetadata || child.has(tagStripOffsets) || child.has(tagTileOffsets) {
		err = io.EOF
	}
	return entry{tag: e.tag, child: child}, err
}
