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
	r := &record{page: pg, file: d.file}
	if at.role != mask {
		if err := d.limit.Admit(r.size()); err != nil {
			return nil, nil, err
		}
	}
	s, err := pg.readSamples(d.source)
	if err != nil {
		return nil, nil, err
	}
	f := &frame.Frame{Native: r, Warnings: pg.warnings, Preview: at.role == preview}
	r.readMetadata(f)
	return f, r, r.interpret(s, f)
}

// size counts, beside the planes, each other form that the page's samples take on the way in or out.
func (r *record) size() frame.Size {
	s := frame.Size{Width: r.width, Height: r.height, Channels: r.channels, SampleBytes: (r.sample.bits + 7) / 8}
	if r.sample.foreign() {
		s.SampleBytes, s.Overhead = 4, 8*r.sampleCount()
	}
	if r.hasPalette() && r.palette() != nil {
		p := r.palette()
		s.Channels, s.SampleBytes, s.Overhead = p.Channels(), 1+p.Max/65535, 2*r.sampleCount()
	}
	if r.flip(false) != 0 || r.widened() {
		s = s.Copies(1)
	}
	if r.compression != uncompressed {
		s.Overhead += r.dataBytes()
	}
	return s
}
