package tiff

import (
	"fmt"
	"slices"
	"strings"

	"sprestore/internal/codec/frame"
)

const unaccountedFor = "that no known tag accounts for"

// annotate tells a file's first frame what the file holds beside its pages.
func (s *summary) annotate(f *frame.Frame, mayOutgrow bool) {
	for _, t := range s.stale {
		f.NoteNative(t.stale())
	}
	if s.skipped {
		f.NoteNative("reduced copies")
	}
	if s.unaccounted.Notable() {
		f.NoteNative(fmt.Sprintf("%d bytes %s", s.unaccounted.Bytes, unaccountedFor))
	}
	if !s.patchable || mayOutgrow {
		f.Risk(s.live, unaccountedFor)
	}
	if s.ndtiff {
		if s.patchable {
			f.SetFiles = ndtiffFiles
		}
		f.IfRenamed = "this is a file of an NDTiff set, whose index finds it by name; give the result the input's name"
	}
	// A set may keep its XML in one of its images instead, which is an input of its own.
	if lower := strings.ToLower(s.companion); strings.HasSuffix(lower, ".ome") || strings.HasSuffix(lower, ".xml") {
		f.SetFiles = append(slices.Clip(f.SetFiles), s.companion)
	}
	if s.partOfSet {
		f.IfRenamed = "this is one file of an OME set, whose files find one another by name; give the result the input's name"
	}
}

// patchWarnings name what a patched file keeps that may still show noise.
func (s *summary) patchWarnings() (warnings []string) {
	for _, t := range s.stale {
		if t.copiesPixels() {
			warnings = append(warnings, fmt.Sprintf("kept %s, where the noise still shows", t.stale()))
		}
	}
	if s.skipped {
		warnings = append(warnings, "kept reduced copies (a thumbnail or a pyramid) that are compressed, and still show the noise; build them again from the result")
	}
	if n := s.longestGap; warnings == nil && n > frame.FewBytes && n >= s.first.dataBytes() {
		warnings = append(warnings, fmt.Sprintf("kept %d bytes %s; if they hold images, those were not restored", s.unaccounted.Bytes, unaccountedFor))
	}
	return warnings
}

// layoutWarnings name what a file loses by being laid out anew.
func (s *summary) layoutWarnings() (warnings []string) {
	for _, t := range s.stale {
		warnings = append(warnings, fmt.Sprintf("dropped %s, which would be wrong in a rewritten file", t.stale()))
	}
	if s.levels && s.contiguous {
		warnings = append(warnings, "the pyramid of reduced copies (SubIFDs) was dropped; build it again from the result")
	} else if s.skipped {
		warnings = append(warnings, "dropped reduced copies (a thumbnail or a pyramid) of a kind that is not read")
	}
	if s.unaccounted.Notable() {
		warnings = append(warnings, fmt.Sprintf("dropped %d bytes %s, since the file had to be laid out anew", s.unaccounted.Bytes, unaccountedFor))
	}
	if s.cloud.optimised {
		warnings = append(warnings, "the result is no longer cloud-optimised; gdal_translate -of COG makes it so again")
	}
	return warnings
}
