package tiff

import "slices"

// header returns the start of a file whose first directory is at the given offset.
func (d dialect) header(first int64) []byte {
	b := []byte("MM")
	if d.little {
		b = []byte("II")
	}
	if d.big {
		b = d.append(d.append(d.append(b, '+', 2), 8, 2), 0, 2)
	} else {
		b = d.append(b, '*', 2)
	}
	return d.append(b, uint64(first), d.wordBytes())
}

// offsetType is the type of a tag that holds positions in the file.
func (d dialect) offsetType() fieldType {
	if d.big {
		return typeLong8
	}
	return typeLong
}

// serialize returns a directory, followed by its values and children, for an even offset in the
// file. Its length is even, and depends on neither offset.
func (d dialect) serialize(tags directory, offset, next int64) []byte {
	word := d.wordBytes()
	table := d.append(nil, uint64(len(tags)), d.countBytes())
	valuesAt := offset + int64(len(table)+len(tags)*d.entryBytes()+word)
	var values []byte
	for _, e := range tidy(slices.Clone(tags)) {
		at := valuesAt + int64(len(values))
		if e.child != nil {
			values = append(values, d.serialize(e.child, at, 0)...)
			e = newEntry(e.tag, d.offsetType(), uint64(at))
		}
		table = d.append(d.append(d.append(table, uint64(e.tag), 2), uint64(e.kind), 2), uint64(e.count()), word)
		data := slices.Clone(e.data)
		if d.swap(data, e.kind); len(data) <= word {
			table = append(append(table, data...), make([]byte, word-len(data))...)
		} else {
			table = d.append(table, uint64(at), word)
			values = append(append(values, data...), make([]byte, len(data)&1)...)
		}
	}
	return append(d.append(table, uint64(next), word), values...)
}
