package tiff

import (
	"bytes"
	"io"

	"sprestore/internal/codec/frame"
	"sprestore/internal/tile"
)

// outPage is a page that is ready to be placed in a file.
type outPage struct {
	*stored
	// tags are all but the structural ones.
	tags directory
	// compressed is nil for raw samples, which are packed only as they are written.
	compressed [][]byte
	// lengths are those of the compressed chunks, and parked has them once they have left memory.
	lengths []int64
	parked  io.Reader
	// levels are the pyramid in its SubIFDs.
	levels []*outPage
}

// encodePage stores f as its page was, if it had one and the samples still fit.
// A file has one byte order, so all pages get the given one.
func encodePage(f *frame.Frame, little bool) (p *outPage, warnings []string) {
	p = new(outPage)
	r, native := f.Native.(*record)
	if native {
		// Each plane gets a directory now, which a stack's description must not deny.
		p.stored, p.tags = r.repack(f), r.tags.without(tag.structural).edited(tagDescription, func(text []byte) []byte {
			return bytes.Replace(text, []byte(truncatedMark), []byte(`"truncated": false`), 1)
		})
		if r.outdated(f.Image) {
			p.tags = p.tags.withoutStatistics()
		}
	} else {
		p.tags, warnings = convertMetadata(f)
	}
	if p.stored == nil {
		s, tags, scaled := convertSamples(f)
		if p.stored, warnings = s, append(warnings, scaled...); native {
			warnings = append(warnings, p.inherit(r)...)
		} else {
			p.tags = append(p.tags, tags...)
		}
	}
	if p.compression == jpegCodes {
		warnings = append(warnings, p.leaveJPEG())
	}
	p.little, p.reversed = little, false
	// Short strips share the work out. Raw ones need not, and fax readers expect theirs whole.
	if !p.tiled && (p.chunkHeight == 0 || p.compression != uncompressed && !p.compression.fax()) {
		p.chunkWidth = p.width
		p.chunkHeight = min(p.height, p.batchRows())
	}
	if p.compression != uncompressed {
		p.compress()
	}
	return p, warnings
}

// inherit keeps what it can of a page whose samples have outgrown its depth or palette.
func (p *outPage) inherit(r *record) (warnings []string) {
	if !r.compression.fax() && r.predictor != byByte {
		p.compression, p.predictor = r.compression, min(p.predictor, r.predictor)
	}
	if r.tiled {
		p.tiled, p.chunkWidth, p.chunkHeight = true, r.chunkWidth, r.chunkHeight
	}
	if p.tags.has(tagNoData) {
		warnings = []string{"the no-data value was dropped, since the restored image needed a wider sample type"}
	}
	p.tags = p.tags.without(tag.rangeBound)
	return warnings
}

func (p *outPage) compress() {
	p.compressed = make([][]byte, p.chunkCount())
	tile.EachWith(len(p.compressed), func() *compressor { return new(compressor) }, func(c *compressor, i int) {
		c.rows = resize(c.rows, int(p.chunkBytes(i)))
		p.packAnew(p.chunk(i), 0, c.rows)
		p.compressed[i] = c.compress(p.layout)
	})
	p.planes, p.exact = nil, nil
	for _, data := range p.compressed {
		p.lengths = append(p.lengths, int64(len(data)))
	}
}

// park moves the compressed chunks to a spool, unless they are there.
func (p *outPage) park(s *frame.Spool) error {
	if p.parked != nil {
		return nil
	}
	start := s.Size()
	err := p.writeChunks(s)
	p.compressed, p.parked = nil, io.NewSectionReader(s, start, s.Size()-start)
	return err
}

// place returns where the chunks lie if they start at an offset, and where they end.
func (p *outPage) place(offset int64) (chunks []span, end int64) {
	for i := range p.chunkCount() {
		c := span{offset, p.chunkBytes(i)}
		if p.lengths != nil {
			c.length = p.lengths[i]
		}
		chunks, offset = append(chunks, c), c.end()
	}
	return chunks, offset
}

func (p *outPage) writeChunks(w io.Writer) error {
	if p.parked != nil {
		_, err := io.Copy(w, p.parked)
		return err
	}
	if p.compressed != nil {
		for _, data := range p.compressed {
			if _, err := w.Write(data); err != nil {
				return err
			}
		}
		return nil
	}
	var rows []byte
	for i := range p.chunkCount() {
		for c, y := p.chunk(i), 0; y < c.rows; y += p.batchRows() {
			rows = resize(rows, min(p.batchRows(), c.rows-y)*p.rowBytes())
			p.packAnew(c, y, rows)
			if _, err := w.Write(rows); err != nil {
				return err
			}
		}
	}
	return nil
}
