package tiff

import (
	"cmp"
	"math"
	"strings"

	"sprestore/internal/codec/frame"
)

// page is one image of a file, without its samples.
type page struct {
	layout
	tags directory
	// chunks are where the strips or tiles lie. An empty one was left out of a sparse file.
	chunks []span
	// table is where the directory lies.
	table span
	// geographic is true for a scene: one that is on a map, or that GDAL wrote.
	geographic bool
	// noData is the bits of GDAL's no-data value, if a sample can have it.
	noData   *uint64
	stale    []tag
	warnings []string
	// planes is above 1 when MetaMorph keeps more images behind this one.
	planes int
}

// readPage returns the page at an offset, and the offset of the next. With a refusal of the page's
// kind of image, it still returns both.
func (p *parser) readPage(offset uint64, limit frame.Limit) (pg *page, next uint64, err error) {
	r := pageParser{parser: p, notes: new(frame.Frame)}
	pg = new(page)
	if pg.tags, next, err = r.readDirectory(offset, 0); err != nil {
		return nil, 0, name.Reading("a page's directory, or before it", err)
	}
	pg.geographic = pg.tags.any(tag.geographic) || pg.tags.has(tagGDALMetadata) || pg.tags.has(tagNoData)
	pg.table, pg.stale, pg.planes = r.table, r.stale, r.metaMorphPlanes
	if err = checkCameraRaw(pg.tags); err == nil {
		err = r.checkSubIFDs(pg.tags.find(tagSubIFDs))
	}
	if err == nil {
		pg.layout, err = parseLayout(pg.tags, p.little, limit)
	}
	if err == nil {
		err = p.findChunks(pg)
	}
	if err == nil {
		pg.parseNoData(pg.tags)
	}
	pg.warnings = r.notes.Warnings
	return pg, next, err
}

func (p *page) parseNoData(d directory) {
	if bits, ok := p.sample.Parse(strings.TrimSpace(d.text(tagNoData))); ok {
		p.noData = &bits
	}
}

// inherit gives a page what writers state only on a file's first.
func (p *page) inherit(first *page, as role) {
	p.geographic = p.geographic || first.geographic
	if as != preview || p.colour != first.colour || p.channels != first.channels || len(p.extras) != len(first.extras) {
		return
	}
	if p.extras = first.extras; !p.tags.has(tagNoData) {
		p.parseNoData(first.tags)
	}
}

func (p *page) flagged(kind int) bool { return p.tags.integer(tagSubfileType, 0)&kind != 0 }

// checkSubIFDs refuses any image there that is not a reduced copy of the page.
func (p *pageParser) checkSubIFDs(list entry) error {
	for i := range list.count() {
		d, _, err := (&pageParser{parser: p.parser, notes: new(frame.Frame)}).readDirectory(list.at(i), 0)
		if err != nil {
			return name.Reading("a SubIFD, or before it", err)
		}
		if err := checkCameraRaw(d); err != nil {
			return err
		}
		if d.integer(tagSubfileType, 0)&reducedPage == 0 {
			return name.Unsupported("images in SubIFDs other than reduced copies; if it is a camera raw file, %s", FromRaw)
		}
	}
	return nil
}

// faxAllowance is counted as the least size of a fax page. It lets a blank A3 at 1200 dpi pass.
const faxAllowance = 20 << 10

// findChunks sets pg.chunks, and checks that the file holds what they promise.
func (p *parser) findChunks(pg *page) error {
	offsets, lengths := pg.tags.find(tagTileOffsets), pg.tags.find(tagTileBytes)
	if offsets.count() == 0 {
		offsets, lengths = pg.tags.find(tagStripOffsets), pg.tags.find(tagStripBytes)
	}
	n := pg.chunkCount()
	// Simple writers leave the length of raw samples out, or get it wrong for a single strip.
	implied := pg.compression == uncompressed && (lengths.count() == 0 || n == 1)
	if offsets.count() < n || lengths.count() < n && !implied {
		return name.Malformed("%dx%d pixels need %d strips or tiles, but fewer are listed", pg.width, pg.height, n)
	}
	pg.chunks = make([]span, n)
	var stored int64
	for i := range pg.chunks {
		length := uint64(pg.chunkBytes(i))
		if !implied {
			length = lengths.at(i)
		}
		if offsets.at(i) == 0 && i < lengths.count() && lengths.at(i) == 0 {
			continue
		}
		c := newSpan(offsets.at(i), length)
		if pg.compression == uncompressed {
			c.length = min(c.length, pg.chunkBytes(i))
		}
		if c.length == 0 || c.length < pg.leastBytes(i) || c.offset == 0 {
			return name.Truncated("the header promises %dx%d pixels, which a strip or tile of %d bytes cannot hold", pg.width, pg.height, c.length)
		}
		if err := p.need(c); err != nil {
			return name.Reading("the samples", err)
		}
		p.ledger.add(c, true)
		pg.chunks[i], stored = c, min(stored+c.length, p.reach)
	}
	if pg.compression.fax() { // a blank page of a fine scan rightly takes only a bit a row
		return frame.CheckRatio(name, pg.sampleCount(), max(stored, faxAllowance))
	}
	return frame.CheckRatio(name, pg.sampleCount(), stored)
}

func (p *page) storedBytes() (n int64) {
	for _, c := range p.chunks {
		n += min(c.length, mostBytes(p.chunkBytes(0)))
	}
	return n
}

// run returns where the samples lie if they are raw and in one piece, or else nothing.
func (p *page) run() span {
	run := span{offset: p.chunks[0].offset}
	for _, c := range p.chunks {
		if c.offset != run.end() || p.compression != uncompressed {
			return span{}
		}
		run.length += c.length
	}
	if run.length != p.dataBytes() {
		return span{}
	}
	return run
}

// start returns the first byte of the page's samples or statistics.
func (p *page) start() int64 {
	start := int64(math.MaxInt64)
	for _, c := range p.chunks {
		if c.length > 0 {
			start = min(start, c.offset)
		}
	}
	if p.hasStatistics() {
		start = min(start, p.table.offset, cmp.Or(p.tags.find(tagGDALMetadata).offset, start))
	}
	return start
}

// likelyBytes bounds the page's length once restored, which may have widened its samples and, if
// the noise was flat, made them compress worse.
func (p *page) likelyBytes() int64 {
	size := p.dataBytes()
	if p.colour == indexed {
		size = 3 * p.sampleCount()
	} else if p.widened() {
		size = p.sampleCount()
	}
	switch p.compression {
	case uncompressed:
		return size
	case lzwCodes:
		return size + size/2
	}
	return size + size/64
}

// plane returns image i of those that follow one directory.
func (p *page) plane(i int) *page {
	moved := *p
	moved.chunks = nil
	for _, c := range p.chunks {
		moved.chunks = append(moved.chunks, span{c.offset + int64(i)*p.dataBytes(), c.length})
	}
	// Private tags, such as the slice labels of ImageJ, speak for the whole stack and stay on its first page.
	moved.tags, moved.warnings = p.tags.without(func(t tag) bool { return t >= tagDepth && t != tagICC }), nil
	return &moved
}
