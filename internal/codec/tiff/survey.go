package tiff

import (
	"errors"
	"math"
	"slices"
	"strings"

	"sprestore/internal/codec/frame"
)

// role is what becomes of a page.
type role uint8

const (
	full role = iota
	preview
	// mask is a transparency mask, which travels untouched with the page before it.
	mask
)

// place is where a page is found, and what the survey learnt of it.
type place struct {
	offset uint64
	plane  int
	role   role
	// level is true for a preview in a SubIFD of the last page that is none.
	level bool
	// raw is true for uncompressed samples, and run is where they lie if they do so in one piece.
	raw bool
	run span
	// stacked is true if other planes share the directory.
	stacked bool
	// mayOutgrow is true if restored samples might not fit where the old ones lie.
	mayOutgrow bool
	// start is the first byte that patching the page can change, and settled the first that
	// patching any later page can.
	start, settled int64

	series     int
	endsSeries bool
}

// summary is what the writer must know of the whole file before its first page.
type summary struct {
	dialect
	source frame.Source
	length int64
	// pages counts those that a new layout has, and frames those that the decoder gives.
	pages, frames int
	// dataBytes is the length of all the pages before compression, mostBytes the most that they
	// are likely to take once restored, and tagBytes the length of their tags.
	dataBytes, mostBytes, tagBytes int64
	// first is the first page, whose tags speak for its previews too.
	first *page
	// microscopy is true for the files of ImageJ and OME, and partOfSet if OME's spans several.
	microscopy, partOfSet bool
	// companion names the file that has the OME-XML, if this one does not, and setting is for Decoder.Setting.
	companion, setting string
	// ndtiff is true for a file of an NDTiff set.
	ndtiff bool
	// contiguous is true for a stack that ImageJ reads from the first page's samples straight on.
	contiguous bool

	// patchable is true if the restored samples can be written where the old ones lie.
	patchable bool
	// unaccounted is the data that no tag which we understand points to.
	unaccounted frame.Loss
	longestGap  int64
	// live is the part of that which may still be in use.
	live frame.Loss
	// stale are the tags that a new layout cannot keep.
	stale []tag
	// skipped is true if there are reduced copies that are not read, and levels if any are in SubIFDs.
	skipped, levels bool
	cloud           cloudLayout
}

// survey checks every page before the first is decoded, so that a bad file is refused at once.
type survey struct {
	*parser
	limit    frame.Limit
	summary  summary
	places   []place
	promises []promise
	// acquired has the coordinates of the full pages that Micro-Manager wrote.
	acquired []coordinates
	warnings []string
	// seenLevels are the offsets of the pyramid levels that have been read.
	seenLevels map[uint64]bool
	// uniform is true while every page is raw samples of the first one's size.
	uniform         bool
	samples, stored int64
}

func (s *survey) run() error {
	s.ledger, s.seenLevels = new(ledger), map[uint64]bool{}
	offset, err := s.readHeader()
	if err != nil {
		return err
	}
	if offset == 0 {
		return name.Truncated("there are no pages; its writer may not have finished")
	}
	file := &s.summary
	file.dialect, file.source, s.uniform = s.dialect, s.Source, true
	if err := s.readPages(offset); err != nil {
		return err
	}
	if file.length, err = frame.Length(s); err != nil {
		return err
	}
	description := file.first.tags.text(tagDescription)
	file.contiguous = strings.HasPrefix(description, imageJMark) && s.uniform
	if err := s.findStacks(); err != nil {
		return err
	}
	if file.unaccounted, file.longestGap, err = s.ledger.unaccounted(s, file.length); err != nil {
		return err
	}
	file.live = s.live(file.unaccounted)
	file.cloud, file.tagBytes = s.findCloudLayout(), s.spent
	s.findSeries(description)
	file.ndtiff = s.isNDTiff()
	s.planWriting()
	return nil
}

func (s *survey) readPages(offset uint64) error {
	for seen, skipping := map[uint64]bool{}, false; offset != 0; {
		if seen[offset] {
			return name.Malformed("the list of pages loops")
		}
		seen[offset] = true
		pg, next, err := s.readPage(offset, s.limit)
		switch {
		case pg != nil && s.roleOf(pg) == preview && s.unreadable(pg, err):
			s.summary.skipped, skipping, err = true, true, nil
		case err == nil && (s.roleOf(pg) != mask || !skipping):
			skipping, err = false, s.add(pg, place{offset: offset, role: s.roleOf(pg)})
		}
		if err != nil {
			return err
		}
		offset = next
	}
	return nil
}

// unreadable reports whether a preview, which was parsed with the given result, is of a kind that
// is not read. JPEG has many kinds, and only the data tells which.
func (s *survey) unreadable(pg *page, err error) bool {
	if pg.compression == jpegCodes {
		return err != nil || (&chunkReader{page: pg, file: s}).read(0) != nil
	}
	return errors.Is(err, frame.ErrUnsupported)
}

func (s *survey) roleOf(pg *page) role {
	switch first := s.summary.first; {
	case first == nil:
	case pg.flagged(maskPage) || pg.colour == holdout:
		return mask
	case pg.flagged(reducedPage) && pg.tags.integer(tagWidth, 0) < first.width:
		return preview
	}
	return full
}

func (s *survey) add(pg *page, at place) error {
	file := &s.summary
	if file.first == nil {
		description := pg.tags.text(tagDescription)
		file.first, file.microscopy = pg, strings.HasPrefix(description, imageJMark) || strings.Contains(description, omeMark)
	}
	at.raw, at.run, at.start = pg.compression == uncompressed, pg.run(), pg.start()
	at.mayOutgrow = pg.colour == indexed && !file.microscopy || pg.widened() || slices.Contains(pg.chunks, span{})
	if at.role == full {
		s.notePromise(pg)
		if c := parseCoordinates(pg.tags.find(tagMicroManager).data); c != nil {
			s.acquired = append(s.acquired, c)
		}
	}
	s.places = append(s.places, at)
	if !at.level {
		s.uniform = s.uniform && at.raw && !pg.tiled && !pg.widened() && pg.dataBytes() == file.first.dataBytes()
		file.dataBytes += pg.dataBytes()
	}
	file.mostBytes += pg.likelyBytes()
	for _, t := range pg.stale {
		if !slices.ContainsFunc(file.stale, func(known tag) bool { return known.stale() == t.stale() }) {
			file.stale = append(file.stale, t)
		}
	}
	s.samples, s.stored = s.samples+pg.sampleCount(), s.stored+pg.storedBytes()
	if max(file.dataBytes, s.samples) > frame.Trusted && s.stored > 4*s.reach {
		return frame.Refuse(frame.ErrTooLarge, "the TIFF's strips or tiles use the same bytes over and over (a decompression bomb)")
	}
	// Many blank pages are no bomb, so long as each takes some room.
	if err := frame.CheckRatio(name, s.samples/16, s.reach); err != nil || at.level {
		return err
	}
	return s.addLevels(pg.tags.find(tagSubIFDs))
}

// addLevels adds a page's pyramid, whose levels may be listed, or linked, or both. It is made
// from the page, so a fault in it is not worth the image.
func (s *survey) addLevels(list entry) error {
	for i := range list.count() {
		for offset := list.at(i); offset != 0 && !s.seenLevels[offset]; {
			s.seenLevels[offset], s.summary.levels = true, true
			pg, next, err := s.readPage(offset, s.limit)
			if pg != nil && !pg.flagged(reducedPage) { // a link back to the pages
				break
			} else if err != nil || pg.flagged(maskPage) || s.unreadable(pg, nil) {
				s.summary.skipped = true
			} else if err := s.add(pg, place{offset: offset, role: preview, level: true}); err != nil {
				return err
			}
			offset = next
		}
	}
	return nil
}

// planWriting decides whether the file can be patched, and drops the previews that its output cannot renew.
func (s *survey) planWriting() {
	file := &s.summary
	has := func(match func(p place) bool) bool { return slices.ContainsFunc(s.places, match) }
	// Only a new layout can restore a compressed preview, but that is not worth losing anything for.
	precious := file.unaccounted.Notable() || file.stale != nil || file.skipped || file.contiguous ||
		has(func(p place) bool { return p.stacked })
	file.patchable = !s.ledger.overlaps() &&
		!has(func(p place) bool { return !p.raw && (p.role == full || p.role == preview && !precious) })
	dropping := false
	s.places = slices.DeleteFunc(s.places, func(p place) bool {
		if p.role != mask {
			dropping = file.patchable && !p.raw
			file.skipped = file.skipped || dropping
		}
		return dropping
	})
	settled := int64(math.MaxInt64)
	for i := len(s.places) - 1; i >= 0; i-- {
		p := &s.places[i]
		if !p.level {
			file.pages++
		}
		if p.role == mask {
			continue
		}
		file.frames++
		if p.settled, settled = settled, min(settled, p.start); p.mayOutgrow {
			settled = 0 // nothing can be written until it is known to fit
		}
	}
}
