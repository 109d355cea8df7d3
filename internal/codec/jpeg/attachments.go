package jpeg

import (
	"slices"

	"sprestore/internal/codec/exif"
	"sprestore/internal/codec/frame"
)

// attachments describes the previews, gain maps and depth maps that follow a multi-picture (MPF) JPEG.
type attachments struct {
	// lengths are those that the index lists, the main image's first. They are nil without an index.
	lengths []int
	// left counts those still to come.
	left int
	// width and height are the main image's.
	width, height int
}

func newAttachments(mpf []byte) *attachments {
	const mostUnlisted = 8
	if lengths := exif.Pictures(mpf); lengths != nil {
		return &attachments{lengths: lengths, left: len(lengths) - 1}
	}
	return &attachments{left: mostUnlisted}
}

// SkipAttachment reports whether the JPEG that the input is at belongs to the last image, and skips it if so.
// Editors leave the index wrong, or keep it and drop the pictures. So one that it does not list
// is judged by its size: the frames of a stream all have the same.
func (d *Decoder) SkipAttachment() bool {
	a := d.attached
	if a == nil || a.left == 0 {
		return false
	}
	r := newSegmentReader(d.in, frame.Limit{Pixels: d.limit.Pixels, Admit: frame.NoLimit.Admit})
	r.readAll() // a fault matters only in a frame, which will be read again
	listed := a.lengths != nil && (r.attached != nil || slices.Contains(a.lengths[1:], len(r.data)))
	leads := r.attached != nil && r.attached.lengths != nil
	if leads || !listed && r.width == a.width && r.height == a.height {
		d.in.Unread(r.data)
		return false
	}
	a.left--
	return true
}
