package fits

import (
	"bufio"
	"io"

	"sprestore/internal/codec/frame"
)

// Decoder reads each plane of each image as a frame, with its rows in the order of the file.
type Decoder struct {
	// Ancillary lets a file with nothing but flags, errors or weights be read, as a mask must.
	Ancillary bool
	// Selected, unless empty, names the extensions to read, as CFITSIO does in brackets.
	Selected string
	// CheckEnd, if set, is shown the start of whatever follows the last unit.
	CheckEnd func(head []byte) error

	limit frame.Limit
	file  *file
	// images are the units that have planes to come. Of the first, plane counts those
	// that have been given, and sum is their checksum.
	images []*unit
	plane  int
	sum    checksum
	// series is the number of the first image's first series.
	series int
}

// file is what the writer needs to copy a file around its samples.
type file struct {
	frame.Source
	length int64
	units  []*unit
	// images are the units that are restored.
	images []*unit
}

// record is a frame's native record.
type record struct {
	*file
	unit  *unit
	plane int
}

// NewDecoder returns a decoder of source.
func NewDecoder(source frame.Source, limit frame.Limit) *Decoder {
	return &Decoder{limit: limit, file: &file{Source: source}}
}

// Next returns the next plane, or io.EOF. The first call checks every header.
func (d *Decoder) Next() (*frame.Frame, error) {
	first := d.file.units == nil
	if first {
		if err := d.survey(); err != nil {
			return nil, err
		}
	}
	if len(d.images) == 0 {
		return nil, io.EOF
	}
	u := d.images[0]
	if err := d.limit.Admit(u.coding.size(u.width, u.height)); err != nil {
		return nil, err
	}
	size := u.planeBytes()
	data := io.TeeReader(io.NewSectionReader(d.file, u.data+int64(d.plane)*size, size), &d.sum)
	f, err := u.read(bufio.NewReaderSize(data, int(min(size, 64<<10))), u.width, u.height)
	if err != nil {
		return nil, err
	}
	f.Native = &record{d.file, u, d.plane}
	f.Series, f.EndsSeries = frame.Series(u.stack, d.plane)
	f.Series += d.series
	if f.Measured, f.Mosaic = true, u.mosaic; u.isRGB() {
		f.Part = frame.Part{Index: d.plane % 3, Of: 3}
	}
	if d.plane == 0 {
		f.NoteNative("the FITS header")
	}
	if first {
		err = d.file.noteTheRest(f)
	}
	if d.plane++; d.plane == u.planes && err == nil {
		err = d.finishImage(f)
	}
	f.More = len(d.images) > 0
	return f, err
}

// finishImage warns of damage that a renewed checksum would hide.
func (d *Decoder) finishImage(f *frame.Frame) error {
	u := d.images[0]
	h, _, err := readHeader(d.file, u.start)
	if h.contradicts(d.sum) {
		f.Warn("the samples of %s do not match its DATASUM: they were damaged or edited after it was made", u.label)
	}
	d.images, d.plane, d.sum, d.series = d.images[1:], 0, checksum{}, d.series+u.planes
	return err
}

// survey finds the units, and chooses those to restore.
func (d *Decoder) survey() (err error) {
	f := d.file
	for offset := int64(0); offset == 0 || f.startsWith(offset, extensionMagic); {
		u, err := readUnit(f, offset, len(f.units))
		if err != nil {
			return err
		}
		wanted := u.role != ancillary && d.Selected == ""
		if u.tiled && wanted {
			return u.refuseTiles()
		}
		if len(u.axes) > 1 && wanted { // before a pipe is asked for that much
			if err := d.limit.Check(name, u.axes[0], u.axes[1], 1); err != nil {
				return err
			}
		}
		// The last padding is often left out.
		if end, err := f.Reach(u.data + u.size); err != nil {
			return err
		} else if end < u.data+u.size && u.size > 0 {
			return name.Truncated("the header of %s promises %d bytes, but only %d follow", u.label, u.size, max(0, end-u.data))
		}
		f.units, offset = append(f.units, u), u.end()
	}
	if f.length, err = frame.Length(f); err != nil {
		return err
	}
	if f.startsWith(f.end(), Magic) {
		return name.Unsupported("several files joined in one stream")
	}
	if d.CheckEnd != nil {
		if err := d.CheckEnd(f.peek(f.end(), cardBytes)); err != nil {
			return err
		}
	}
	if d.Selected != "" {
		err = f.chooseNamed(d.Selected)
	} else {
		err = f.choose(d.Ancillary)
	}
	if err != nil {
		return err
	}
	for _, u := range f.images {
		h, _, err := readHeader(f, u.start)
		if err == nil {
			err = u.prepare(h, d.limit)
		}
		if err != nil {
			return err
		}
	}
	d.images = f.images
	return nil
}

// peek returns up to n bytes. It leaves a failure to read for Length to find.
func (f *file) peek(offset int64, n int) []byte {
	head := make([]byte, n)
	f.Reach(offset + int64(n))
	n, _ = f.ReadAt(head, offset)
	return head[:n]
}

func (f *file) startsWith(offset int64, magic string) bool {
	return string(f.peek(offset, len(magic))) == magic
}

// end is where the last unit ends.
func (f *file) end() int64 { return f.units[len(f.units)-1].end() }

// noteTheRest names what the file holds beside its frames.
func (f *file) noteTheRest(first *frame.Frame) error {
	for _, u := range f.units {
		if u.size > 0 && u.planes == 0 {
			first.NoteNative(u.label)
		}
	}
	rest, err := frame.Unblank(f, f.end(), max(0, f.length-f.end()))
	if rest > 0 {
		first.Warn("%d bytes after the last HDU are not an extension, and nothing in them was restored", f.length-f.end())
	}
	return err
}
