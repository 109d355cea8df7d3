package tiff

import (
	"bytes"
	"hash/maphash"
	"slices"
	"unsafe"

	"sprestore/internal/raster"
)

// Statistics of a page's samples are dropped once a sample has changed. They are not made anew:
// some writers use SMin and SMax for the range of the type, and GDAL computes its own when asked.

const statisticMark = `<Item name="STATISTICS_`

func (t tag) statistic() bool { return t == tagSignedMin || t == tagSignedMax }

func (p *page) hasStatistics() bool {
	return p.tags.any(tag.statistic) || bytes.Contains(p.tags.find(tagGDALMetadata).data, []byte(statisticMark))
}

// outdated reports whether the page has statistics that do not describe m.
// Those of a stack behind one directory are written before all of it is known.
func (r *record) outdated(m *raster.Image) bool {
	return r.hasStatistics() && (r.at.stacked || fingerprint(m) != r.fingerprint)
}

var seed = maphash.MakeSeed()

func fingerprint(m *raster.Image) uint64 {
	var h maphash.Hash
	h.SetSeed(seed)
	row := make([]float32, m.Width)
	for _, p := range m.Planes {
		for y := range m.Height {
			p.Floats(row, 0, y)
			h.Write(unsafe.Slice((*byte)(unsafe.Pointer(&row[0])), 4*len(row)))
		}
	}
	return h.Sum64()
}

// blankStatistics returns GDAL's metadata, at the same length, with spaces for its statistics.
func blankStatistics(metadata []byte) []byte {
	const end = "</Item>"
	metadata = slices.Clone(metadata)
	for rest := metadata; ; {
		start := bytes.Index(rest, []byte(statisticMark))
		length := bytes.Index(rest[max(start, 0):], []byte(end)) + len(end)
		if start < 0 || length < len(end) {
			return metadata
		}
		rest = rest[start+copy(rest[start:], bytes.Repeat([]byte{' '}, length)):]
	}
}

func (d directory) withoutStatistics() directory {
	return d.without(tag.statistic).edited(tagGDALMetadata, blankStatistics)
}

// statisticsEdits returns the edits that drop a page's statistics and move nothing else.
func (r *record) statisticsEdits() (edits []edit, err error) {
	if e := r.tags.find(tagGDALMetadata); e.offset != 0 && e.kind.size() == 1 {
		edits = append(edits, replacement(e.offset, blankStatistics(e.data)))
	}
	file, old := r.file, make([]byte, r.table.length)
	if _, err := file.source.ReadAt(old, r.table.offset); err != nil {
		return nil, name.Reading("a page's directory", err)
	}
	link := len(old) - file.wordBytes()
	table, count := make([]byte, file.countBytes(), len(old)), 0
	for e := range slices.Chunk(old[len(table):link], file.entryBytes()) {
		if !tag(file.number(e[:2])).statistic() {
			table, count = append(table, e...), count+1
		}
	}
	file.put(table[:file.countBytes()], uint64(count))
	return append(edits, replacement(r.table.offset, append(table, old[link:]...)[:len(old)])), nil
}
