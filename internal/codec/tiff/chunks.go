package tiff

import (
	"errors"
	"io"
	"slices"
	"sync"

	"sprestore/internal/codec/frame"
	"sprestore/internal/codec/zlib"
	"sprestore/internal/tile"
)

// readSamples decodes a page's chunks, side by side.
func (p *page) readSamples(file io.ReaderAt) (*stored, error) {
	if frame.Suspect(max(p.sampleCount(), p.dataBytes()), p.storedBytes()) {
		if err := p.readChunks(file, nil); err != nil {
			return nil, err
		}
	}
	s := newStored(&p.layout)
	return s, p.readChunks(file, s)
}

// readChunks only checks the data if into is nil. Of several faults it returns the first.
func (p *page) readChunks(file io.ReaderAt, into *stored) (err error) {
	var lock sync.Mutex
	failed := len(p.chunks)
	tile.EachWith(len(p.chunks), func() *chunkReader { return &chunkReader{page: p, file: file, into: into} }, func(r *chunkReader, i int) {
		lock.Lock()
		skip := i > failed
		lock.Unlock()
		if skip {
			return
		}
		if fault := r.read(i); fault != nil {
			lock.Lock()
			defer lock.Unlock()
			if i < failed {
				failed, err = i, fault
			}
		}
	})
	return err
}

// chunkReader is one thread's working memory.
type chunkReader struct {
	*page
	file              io.ReaderAt
	into              *stored
	data, rows, spare []byte
	inflater          zlib.Reader
}

func (r *chunkReader) read(i int) error {
	at, c := r.chunks[i], r.chunk(i)
	if at.length == 0 {
		r.fillSparse(c)
		return nil
	}
	section := io.NewSectionReader(r.file, at.offset, at.length)
	if r.compression == uncompressed {
		return name.Reading("the samples", r.readRows(section, c))
	}
	r.data = resize(r.data, int(min(at.length, mostBytes(r.chunkBytes(0)))))
	if _, err := io.ReadFull(section, r.data); err != nil {
		return name.Reading("the samples", err)
	}
	r.unreverse(r.data)
	rows, err := r.expand(r.data, &r.inflater)
	if err == nil {
		err = r.readRows(rows, c)
	}
	if err == nil && r.compression == deflate {
		// The checksum comes after any padding. Some writers flush the stream and never end it.
		if _, err = r.inflater.Finish(r.chunkBytes(0) + batchBytes); err == io.ErrUnexpectedEOF {
			err = nil
		}
	}
	switch {
	case err == nil || errors.Is(err, frame.ErrUnsupported):
		return err
	case err == io.EOF || err == io.ErrUnexpectedEOF:
		return name.Truncated("strip or tile %d ends early", i)
	}
	return name.Malformed("bad data in strip or tile %d: %v", i, err)
}

func (r *chunkReader) readRows(from io.Reader, c chunk) error {
	if r.into == nil && !r.compression.fax() { // a row may be huge, and only fax needs it whole
		_, err := io.CopyN(io.Discard, from, int64(c.height)*int64(r.rowBytes()))
		return err
	}
	for y, n := 0, r.rowBytes(); y < c.height; {
		r.rows = resize(r.rows, min(r.batchRows(), c.height-y)*n)
		if _, err := io.ReadFull(from, r.rows); err != nil {
			return err
		}
		if r.into == nil {
			y += len(r.rows) / n
			continue
		}
		if r.compression == uncompressed {
			r.unreverse(r.rows)
		}
		r.spare = r.unpredict(r.rows, r.spare)
		for row := range slices.Chunk(r.rows, n) {
			r.into.unpack(c, y, row)
			y++
		}
	}
	return nil
}

// fillSparse gives a chunk that the file leaves out the no-data value, as GDAL does. It is 0 already.
func (r *chunkReader) fillSparse(c chunk) {
	v, ok := r.storedNoData()
	if !ok || r.into == nil || r.sample.bits%8 != 0 {
		return
	}
	sample := dialect{little: r.little}.append(nil, r.sample.fromFloat(v), r.sample.bits/8)
	row := slices.Repeat(sample, c.width*r.interleaved())
	for y := range c.height {
		r.into.unpack(c, y, row)
	}
}

// resize returns n bytes of any value, in b's memory if it can.
func resize(b []byte, n int) []byte {
	if n > cap(b) {
		return make([]byte, n)
	}
	return b[:n]
}
