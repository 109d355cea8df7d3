package tiff

import (
	"bytes"
	"encoding/binary"
	"math"
	"slices"
)

// dialect is a file's byte order and the width of its offsets.
type dialect struct{ little, big bool }

func (d dialect) wordBytes() int {
	if d.big {
		return 8
	}
	return 4
}

// countBytes is the width of a directory's number of entries.
func (d dialect) countBytes() int {
	if d.big {
		return 8
	}
	return 2
}

func (d dialect) entryBytes() int { return 4 + 2*d.wordBytes() }

// number decodes an unsigned integer of any width.
func (d dialect) number(b []byte) (v uint64) {
	for i, c := range b {
		if d.little {
			v |= uint64(c) << (8 * i)
		} else {
			v = v<<8 | uint64(c)
		}
	}
	return v
}

// put is the inverse of number.
func (d dialect) put(b []byte, v uint64) {
	for i := range b {
		b[i] = byte(v >> (8 * i))
	}
	if !d.little {
		slices.Reverse(b)
	}
}

func (d dialect) append(b []byte, v uint64, width int) []byte {
	b = append(b, make([]byte, width)...)
	d.put(b[len(b)-width:], v)
	return b
}

// swap takes values to or from little-endian, in place.
func (d dialect) swap(values []byte, kind fieldType) {
	size := kind.size()
	if kind == typeRational || kind == typeSignedRational {
		size = 4
	}
	if !d.little && size > 1 {
		for value := range slices.Chunk(values, size) {
			slices.Reverse(value)
		}
	}
}

type fieldType uint16

const (
	typeByte           fieldType = 1
	typeASCII          fieldType = 2
	typeShort          fieldType = 3
	typeLong           fieldType = 4
	typeRational       fieldType = 5
	typeOpaque         fieldType = 7
	typeSignedRational fieldType = 10
	typeFloat          fieldType = 11
	typeDouble         fieldType = 12
	typeIFD            fieldType = 13
	typeLong8          fieldType = 16
	typeIFD8           fieldType = 18
)

// size is the bytes of one value, or 0 for an unknown type.
func (t fieldType) size() int {
	sizes := [...]int{1: 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8, 4, 16: 8, 8, 8}
	if int(t) >= len(sizes) {
		return 0
	}
	return sizes[t]
}

// entry is a tag with its values, which are little-endian whatever the file is.
type entry struct {
	tag  tag
	kind fieldType
	data []byte
	// offset is where the data was read from, or 0 if it lay in the directory itself.
	offset int64
	// child replaces data when the tag points to a directory, as EXIF and GPS do.
	child directory
}

func newEntry(t tag, kind fieldType, values ...uint64) entry {
	e := entry{tag: t, kind: kind}
	for _, v := range values {
		e.data = dialect{little: true}.append(e.data, v, kind.size())
	}
	return e
}

func (e entry) count() int { return len(e.data) / max(1, e.kind.size()) }

func (e entry) at(i int) uint64 {
	return dialect{little: true}.number(e.data[i*e.kind.size():][:e.kind.size()])
}

// directory is the tags of a page.
type directory []entry

// find returns an empty entry for a tag that is absent.
func (d directory) find(t tag) entry {
	if i := slices.IndexFunc(d, func(e entry) bool { return e.tag == t }); i >= 0 {
		return d[i]
	}
	return entry{}
}

func (d directory) has(t tag) bool { return d.find(t).tag == t }

func (d directory) any(match func(tag) bool) bool {
	return slices.ContainsFunc(d, func(e entry) bool { return match(e.tag) })
}

func (d directory) without(match func(tag) bool) directory {
	return slices.DeleteFunc(slices.Clone(d), func(e entry) bool { return match(e.tag) })
}

// edited returns a copy of d in which a tag of bytes or text, if it is there, has new data.
func (d directory) edited(t tag, edit func([]byte) []byte) directory {
	d = slices.Clone(d)
	for i, e := range d {
		if e.tag == t && e.kind.size() == 1 {
			d[i].data = edit(e.data)
		}
	}
	return d
}

// integer returns a tag's first value, held to a range that is safe to add to.
func (d directory) integer(t tag, absent int) int {
	if e := d.find(t); e.count() > 0 {
		return int(min(e.at(0), math.MaxInt>>2))
	}
	return absent
}

// real returns a tag's first value, or 0.
func (d directory) real(t tag) float64 {
	switch e := d.find(t); {
	case e.count() == 0:
		return 0
	case e.kind == typeRational || e.kind == typeSignedRational:
		return float64(binary.LittleEndian.Uint32(e.data)) / float64(binary.LittleEndian.Uint32(e.data[4:]))
	case e.kind == typeFloat:
		return float64(math.Float32frombits(uint32(e.at(0))))
	case e.kind == typeDouble:
		return math.Float64frombits(e.at(0))
	default:
		return float64(e.at(0))
	}
}

func (d directory) text(t tag) string {
	text, _, _ := bytes.Cut(d.find(t).data, []byte{0})
	return string(text)
}
