package tiff

import (
	"errors"
	"io"
	"slices"
	"sync"

	"github.com/klauspost/compress/zstd"

	"sprestore/internal/codec/ccitt"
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
	s := p.newStored()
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
	zstd              *zstd.Decoder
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
	switch err := r.decode(c); {
	case err == nil || errors.Is(err, frame.ErrUnsupported):
		return err
	case err == ccitt.ErrUncompressed:
		return name.Unsupported("%v", err)
	case err == io.EOF || err == io.ErrUnexpectedEOF:
		return name.Truncated("strip or tile %d ends early", i)
	default:
		return name.Malformed("bad data in strip or tile %d: %v", i, err)
	}
}

// decode takes a chunk from r.data.
func (r *chunkReader) decode(c chunk) error {
	if r.compression == jpegCodes {
		return r.readJPEG(c)
	}
	rows, err := r.expand()
	if err == nil {
		err = r.readRows(rows, c)
	}
	// A checksum comes after any padding. Some writers flush the stream and never end it.
	switch slack := r.chunkBytes(0) + batchBytes; {
	case err != nil:
		return err
	case r.compression == deflate:
		_, err = r.inflater.Finish(slack)
	case r.compression == zstandard:
		if _, err = io.CopyN(io.Discard, rows, slack); err != zstd.ErrCRCMismatch {
			err = nil
		}
	}
	if err == io.ErrUnexpectedEOF {
		return nil
	}
	return err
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

// sparseRow returns a row of a chunk that the file leaves out: the no-data value, as in GDAL, or zeros.
func (p *page) sparseRow(c chunk) []byte {
	if p.noData == nil || p.sample.Bits%8 != 0 {
		return make([]byte, (p.rowBits(c)+7)/8)
	}
	return slices.Repeat(dialect{little: p.little}.append(nil, *p.noData, p.sample.Bits/8), c.width*p.interleaved())
}

func (r *chunkReader) fillSparse(c chunk) {
	if r.into == nil || r.noData == nil {
		return
	}
	row := r.sparseRow(c)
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
