package tiff

import (
	"errors"
	"fmt"
	"strconv"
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

// place is where a page is found.
type place struct {
	offset uint64
	plane  int
	role   role
}

// summary is what the writer must know of the whole file before its first page.
type summary struct {
	dialect
	pages int
	// dataBytes is the length of all the pages before compression, mostBytes the most that they
	// are likely to take once restored, and tagBytes the length of their tags.
	dataBytes, mostBytes, tagBytes int64
	// microscopy is true for the files of ImageJ and OME.
	microscopy bool
	// contiguous is true for a stack that ImageJ reads from the first page's samples straight on.
	contiguous bool
}

// survey checks every page before the first is decoded, so that a bad file is refused at once.
type survey struct {
	*parser
	summary  summary
	places   []place
	warnings []string
	first    *page
	// uniform is true while every page is raw samples of the first one's size.
	uniform         bool
	samples, stored int64
}

func (s *survey) run(limit frame.Limit) error {
	offset, err := s.readHeader()
	if err != nil {
		return err
	}
	if offset == 0 {
		return name.Truncated("there are no pages; its writer may not have finished")
	}
	s.summary.dialect, s.uniform = s.dialect, true
	for seen := map[uint64]bool{}; offset != 0; {
		if seen[offset] {
			return name.Malformed("the list of pages loops")
		}
		seen[offset] = true
		pg, next, err := s.readPage(offset, limit)
		if errors.Is(err, frame.ErrUnsupported) && s.first != nil && s.roleOf(pg) == preview {
			s.warnings = []string{"a reduced copy (a thumbnail) was dropped: " + err.Error()}
		} else if err != nil {
			return err
		} else if err := s.add(pg, place{offset: offset, role: s.roleOf(pg)}); err != nil {
			return err
		}
		offset = next
	}
	if err := s.findStack(); err != nil {
		return err
	}
	s.summary.pages, s.summary.tagBytes = len(s.places), s.spent
	return s.checkEnd()
}

func (s *survey) roleOf(pg *page) role {
	switch {
	case s.first == nil:
	case pg.flagged(maskPage) || pg.colour == holdout:
		return mask
	case pg.flagged(reducedPage) && pg.tags.integer(tagWidth, 0) < s.first.width:
		return preview
	}
	return full
}

func (s *survey) add(pg *page, at place) error {
	if s.first == nil {
		s.first = pg
	}
	s.places = append(s.places, at)
	s.uniform = s.uniform && pg.compression == uncompressed && !pg.tiled && !pg.widened() && pg.dataBytes() == s.first.dataBytes()
	s.summary.dataBytes += pg.dataBytes()
	s.summary.mostBytes += pg.likelyBytes()
	s.samples, s.stored = s.samples+pg.sampleCount(), s.stored+pg.storedBytes()
	if s.summary.dataBytes > frame.Trusted && s.stored > 4*s.reach {
		return frame.Refuse(frame.ErrTooLarge, "the TIFF's strips or tiles use the same bytes over and over (a decompression bomb)")
	}
	// Many blank pages are no bomb, so long as each takes some room.
	return frame.CheckRatio(name, s.samples/16, s.reach)
}

// findStack adds the images that ImageJ (past 4 GB) and MetaMorph keep behind a single directory.
func (s *survey) findStack() error {
	first, description := s.first, s.first.tags.text(tagDescription)
	imageJ, planes := strings.HasPrefix(description, "ImageJ="), first.planes
	s.summary.microscopy = imageJ || strings.Contains(description, "<OME")
	if _, rest, found := strings.Cut(description, "\nimages="); imageJ && found {
		count, _, _ := strings.Cut(rest, "\n")
		planes, _ = strconv.Atoi(count)
	}
	if len(s.places) == 1 && strings.HasPrefix(description, `{"shape"`) && strings.Contains(description, `"truncated": true`) {
		return name.Unsupported("a stack that tifffile saved with truncate=True")
	}
	if len(s.places) == 1 && planes > 1 {
		if err := s.addPlanes(planes, imageJ); err != nil {
			return err
		}
	}
	s.summary.contiguous = imageJ && s.uniform
	return nil
}

func (s *survey) addPlanes(planes int, imageJ bool) error {
	const most = 1 << 20
	start, size := s.first.chunks[0].offset, s.first.dataBytes()
	raw := s.uniform && start > 0 && s.first.chunks[len(s.first.chunks)-1].end()-start == size
	// A page that another program cut from a stack still has the stack's description.
	if more, _ := s.holds(s.reach + 16); imageJ && !(raw && more) {
		s.warnings = append(s.warnings, fmt.Sprintf("the description speaks of %d images, but the file holds one", planes))
		return nil
	}
	if !raw {
		return name.Unsupported("a compressed MetaMorph stack")
	}
	if planes > most {
		return frame.Refuse(frame.ErrTooLarge, "a stack of %d images behind one directory; the most is %d", planes, most)
	}
	count := int64(planes)
	if err := s.need(newSpan(uint64(start), uint64(count*min(size, 1<<42)))); err != nil {
		return name.Reading(fmt.Sprintf("its stack of %d images", planes), err)
	}
	for i := 1; i < planes; i++ {
		s.places = append(s.places, place{offset: s.places[0].offset, plane: i})
	}
	s.summary.dataBytes *= count
	s.summary.mostBytes *= count
	s.spent *= count
	return nil
}

// checkEnd refuses files that were joined, of which only the first would be seen.
func (s *survey) checkEnd() error {
	for padding := range int64(4) {
		if head, _ := (&parser{source: s.source}).read(span{s.reach + padding, 8}); Matches(head) {
			return name.Unsupported("several files joined in one stream; send Netpbm or PNG frames instead")
		}
	}
	return nil
}
