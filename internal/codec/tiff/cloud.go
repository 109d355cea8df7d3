package tiff

import (
	"bytes"
	"slices"
)

// cloudLayout says whether a GeoTIFF is cloud-optimised, which only patching keeps it.
type cloudLayout struct {
	optimised bool
	// trailers is true if each tile is followed by its last bytes again, by which GDAL sees that
	// the layout still holds.
	trailers bool
}

const trailerBytes = 4

// findCloudLayout reads the note that GDAL puts after the header. An older file is known by its
// overviews, and by directories that come before all samples.
func (s *survey) findCloudLayout() cloudLayout {
	note := make([]byte, 256)
	s.ReadAt(note, int64(2*s.wordBytes()))
	if bytes.HasPrefix(note, []byte("GDAL_STRUCTURAL_METADATA_SIZE=")) {
		return cloudLayout{bytes.Contains(note, []byte("LAYOUT=IFDS_BEFORE_DATA")), bytes.Contains(note, []byte("BLOCK_TRAILER=LAST_4_BYTES_REPEATED"))}
	}
	claims, first := s.ledger.inOrder(), s.summary.first
	samples := max(0, slices.IndexFunc(claims, func(c claim) bool { return c.samples }))
	return cloudLayout{optimised: first.geographic && first.tiled &&
		slices.ContainsFunc(s.places, func(p place) bool { return p.role == preview }) &&
		!slices.ContainsFunc(claims[samples:], func(c claim) bool { return !c.samples })}
}
