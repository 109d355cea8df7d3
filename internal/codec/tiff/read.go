package tiff

import (
	"io"
	"slices"

	"sprestore/internal/codec/frame"
)

// Decoder reads the pages of a TIFF.
type Decoder struct {
	source source
	limit  frame.Limit
	file   *summary
	// places are the pages still to come.
	places []place
}

// record is a frame's native record.
type record struct {
	*page
	file  *summary
	exact [][]uint64
	masks []*frame.Frame
}

// NewDecoder returns a decoder of in.
func NewDecoder(in *frame.Input, limit frame.Limit) *Decoder {
	if file := in.File(); file != nil {
		return &Decoder{source: whole{file}, limit: limit}
	}
	return &Decoder{source: &spool{pipe: in}, limit: limit}
}

// Next returns the next page, or io.EOF. It must not be called again after an error.
func (d *Decoder) Next() (*frame.Frame, error) {
	f, err := d.next()
	if err != nil {
		d.source.close()
	}
	return f, err
}

func (d *Decoder) next() (*frame.Frame, error) {
	var warnings []string
	if d.file == nil {
		s := survey{parser: &parser{source: d.source}}
		if err := s.run(d.limit); err != nil {
			return nil, err
		}
		d.file, d.places, warnings = &s.summary, s.places, s.warnings
	}
	if len(d.places) == 0 {
		return nil, io.EOF
	}
	f, r, err := d.readFrame()
	if err != nil {
		return nil, err
	}
	for len(d.places) > 0 && d.places[0].role == mask {
		m, _, err := d.readFrame()
		if err != nil {
			return nil, err
		}
		r.masks = append(r.masks, m)
		f.NoteNative("the transparency mask")
	}
	f.Warnings = append(f.Warnings, warnings...)
	f.More = slices.ContainsFunc(d.places, func(p place) bool { return p.role == full })
	return f, nil
}

func (d *Decoder) readFrame() (*frame.Frame, *record, error) {
	at := d.places[0]
	d.places = d.places[1:]
	pg, _, err := (&parser{source: d.source, dialect: d.file.dialect}).readPage(at.offset, d.limit)
	if err != nil {
		return nil, nil, err
	}
	if at.plane > 0 {
		pg = pg.plane(at.plane)
	}
	s, err := pg.readSamples(d.source)
	if err != nil {
		return nil, nil, err
	}
	r := &record{page: pg, file: d.file}
	f := &frame.Frame{Native: r, Warnings: pg.warnings, Preview: at.role == preview}
	r.readMetadata(f)
	return f, r, r.interpret(s, f)
}
