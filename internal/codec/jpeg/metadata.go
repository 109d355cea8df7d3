package jpeg

import (
	"bytes"
	"encoding/binary"
	"slices"

	"sprestore/internal/codec/exif"
	"sprestore/internal/codec/frame"
)

// metadata reads the application segments into a frame.
type metadata struct {
	frame *frame.Frame
	// profile is the parts of the ICC profile, each after its number and the number of parts.
	profile [][]byte
	// attached is set when other pictures may follow the image.
	attached *attachments
	// jfif is true if there is a JFIF segment, and transform is the colour transform that Adobe's names.
	jfif      bool
	transform *byte
}

func (m *metadata) add(marker byte, body []byte) {
	f := m.frame
	label, rest, _ := bytes.Cut(body, []byte{0})
	switch kind := string(label); {
	case marker == comment:
		f.NoteNative("comments")
	case kind == "JFIF" && len(rest) >= 7:
		m.jfif = true
		perMetre := [...]float64{1, 1 / frame.Inch, 100}[min(rest[2], 2)]
		x, y := binary.BigEndian.Uint16(rest[3:]), binary.BigEndian.Uint16(rest[5:])
		f.Resolution = frame.Resolution{X: float64(x) * perMetre, Y: float64(y) * perMetre, Relative: rest[2] == 0}
	case kind == "Exif" && len(rest) > 1 && f.EXIF == nil:
		f.EXIF = slices.Clone(rest[1:])
	case kind == "http://ns.adobe.com/xap/1.0/":
		f.XMP = slices.Clone(rest)
	case kind == "ICC_PROFILE" && len(rest) > 2:
		m.profile = append(m.profile, slices.Clone(rest))
	case kind == "MPF":
		m.attached = newAttachments(rest)
		f.NoteNative("the attached pictures (MPF)")
	case kind == "Photoshop 3.0":
		f.NoteNative("IPTC and Photoshop data")
	case marker == adobeMarker && bytes.HasPrefix(body, []byte("Adobe")) && len(body) >= 12:
		m.transform = new(body[11])
	case !bytes.HasPrefix(label, []byte("Adobe")):
		f.NoteNative("other JPEG segments")
	}
}

// finish settles what several segments have a say in.
func (m *metadata) finish() {
	exif.Apply(&m.frame.Metadata)
	slices.SortStableFunc(m.profile, func(a, b []byte) int { return int(a[0]) - int(b[0]) })
	var joined []byte
	for i, part := range m.profile {
		if int(part[0]) != i+1 || int(part[1]) != len(m.profile) {
			m.frame.Warn("the ICC profile is damaged and was dropped")
			return
		}
		joined = append(joined, part[2:]...)
	}
	m.frame.ICC = joined
}
