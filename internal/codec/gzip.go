package codec

import (
	"errors"
	"io"

	"github.com/klauspost/compress/flate"
	"github.com/klauspost/compress/gzip"

	"sprestore/internal/codec/fits"
	"sprestore/internal/codec/frame"
)

const gzipName frame.Name = "gzip"

const gzipMagic = "\x1f\x8b"

// gzipHolds reports whether the start of a gzip file expands to something that starts with magic.
func gzipHolds(head []byte, magic string) bool {
	if !at(head, 0, gzipMagic) {
		return false
	}
	start := make([]byte, len(magic))
	io.ReadFull(&gunzipper{from: frame.InputOf(head)}, start)
	return string(start) == magic
}

// gunzipper expands a gzip file, and words its faults as refusals.
type gunzipper struct {
	from *frame.Input
	// member is the part of the file being read, if inMember.
	member   gzip.Reader
	inMember bool
}

func (g *gunzipper) Read(p []byte) (n int, err error) {
	if !g.inMember {
		for g.from.HasPrefix("\x00") { // tapes pad a file
			g.from.Discard(1)
		}
		err = g.member.Reset(g.from.Reader)
		g.member.Multistream(false)
	}
	if g.inMember = err == nil; g.inMember {
		if n, err = g.member.Read(p); err == io.EOF {
			g.inMember, err = false, nil
		}
	}
	_, corrupt := errors.AsType[flate.CorruptInputError](err)
	switch {
	case err == io.ErrUnexpectedEOF:
		err = gzipName.Truncated("the compressed data ends early")
	case corrupt || err == gzip.ErrChecksum || err == gzip.ErrHeader:
		err = gzipName.Malformed("the compressed data is damaged")
	}
	return n, err
}

// gzipped is an encoder of compressed FITS.
type gzipped struct {
	*fits.Encoder
	zip *gzip.Writer
}

func newGzipped(w io.Writer) gzipped {
	zip := gzip.NewWriter(w)
	return gzipped{fits.NewEncoder(zip), zip}
}

func (g gzipped) Close() error {
	if err := g.Encoder.Close(); err != nil {
		return err
	}
	return g.zip.Close()
}
