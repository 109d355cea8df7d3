package tiff

import (
	"io"
	"slices"

	"sprestore/internal/codec/frame"
)

// Decoder reads the pages of a TIFF.
type Decoder struct {
	// CheckEnd, if set, is shown the first bytes after the file's last page that are not padding.
	CheckEnd func(head []byte) error

	source frame.Source
	limit  frame.Limit
	file   *summary
	// places are the pages still to come, and frames counts those that were given.
	places []place
	frames int
}

// record is a frame's native record.
type record struct {
	*page
	file *summary
	at   place
	// number is the frame's, from 0.
	number int
	masks  []*frame.Frame
	// fingerprint is that of the samples as they were read, if the page has statistics.
	fingerprint uint64
}

// NewDecoder returns a decoder of source.
func NewDecoder(source frame.Source, limit frame.Limit) *Decoder {
	return &Decoder{source: source, limit: limit}
}

// Next returns the next page, or io.EOF. It must not be called again after an error.
func (d *Decoder) Next() (*frame.Frame, error) {
	if d.file != nil {
		return d.next()
	}
	s := survey{parser: &parser{Source: d.source}, limit: d.limit}
	if err := s.run(); err != nil {
		return nil, err
	}
	if err := d.checkEnd(s.reach, s.summary.length); err != nil {
		return nil, err
	}
	d.file, d.places = new(s.summary), s.places
	f, err := d.next()
	if err == nil {
		f.Warnings = append(f.Warnings, s.warnings...)
		d.file.annotate(f, slices.ContainsFunc(s.places, func(p place) bool { return p.mayOutgrow && p.role != mask }))
	}
	return f, err
}

// checkEnd refuses files that were joined, of which only the first would be seen.
func (d *Decoder) checkEnd(end, length int64) error {
	const longestPadding = 64 << 10
	rest := make([]byte, min(length-end, longestPadding))
	d.source.ReadAt(rest, end)
	for i := 0; i < len(rest); i++ {
		if Matches(rest[i:]) {
			return name.Unsupported("several files joined in one stream; send Netpbm or PNG frames instead")
		}
		if d.CheckEnd != nil {
			if err := d.CheckEnd(rest[i:]); err != nil {
				return err
			}
		}
		if i >= trailerBytes && !frame.IsPadding(rest[i]) {
			break
		}
	}
	return nil
}

func (d *Decoder) next() (*frame.Frame, error) {
	if len(d.places) == 0 {
		return nil, io.EOF
	}
	f, r, err := d.readFrame()
	if err != nil {
		return nil, err
	}
	r.number, d.frames = d.frames, d.frames+1
	for len(d.places) > 0 && d.places[0].role == mask {
		m, _, err := d.readFrame()
		if err != nil {
			return nil, err
		}
		r.masks = append(r.masks, m)
		f.NoteNative("the transparency mask")
	}
	f.More = slices.ContainsFunc(d.places, func(p place) bool { return p.role == full })
	return f, nil
}

func (d *Decoder) readFrame() (*frame.Frame, *record, error) {
	at := d.places[0]
	d.places = d.places[1:]
	pg, _, err := (&parser{Source: d.source, dialect: d.file.dialect}).readPage(at.offset, d.limit)
	if err != nil {
		return nil, nil, err
	}
	if at.plane > 0 {
		pg = pg.plane(at.plane)
	}
	pg.inherit(d.file.first, at.role)
	r := &record{page: pg, file: d.file, at: at}
	if at.role != mask {
		if err := d.limit.Admit(r.size()); err != nil {
			return nil, nil, err
		}
	}
	s, err := pg.readSamples(d.source)
	if err != nil {
		return nil, nil, err
	}
	f := &frame.Frame{Native: r, Warnings: pg.warnings, Preview: at.role == preview, Series: at.series, EndsSeries: at.endsSeries}
	r.readMetadata(f)
	if err = r.interpret(s, f); err != nil {
		return nil, nil, err
	}
	if unroundNoData(f); r.hasStatistics() {
		r.fingerprint = fingerprint(f.Image)
	}
	if !r.geographic && slices.Contains(r.chunks, span{}) {
		f.Warn("some strips or tiles were never written, and are read as blank; unless the file is meant to be sparse, its writer did not finish")
	}
	return f, r, nil
}

// size counts, beside the planes, each other form that the page's samples take on the way in or out.
func (r *record) size() frame.Size {
	s := frame.Size{Width: r.width, Height: r.height, Channels: r.channels, SampleBytes: (r.sample.Bits + 7) / 8}
	if r.sample.Foreign() {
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
	if r.file.levels && !r.file.patchable { // the page before waits with its pyramid
		s.Overhead += r.dataBytes() * 4 / 3
	}
	if r.compression == jpegCodes { // a chunk may be the whole page
		s.Overhead += 2 * r.chunkBytes(0)
	}
	return s
}
