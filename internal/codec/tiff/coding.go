package tiff

import (
	"bytes"
	"fmt"
	"io"
	"math/bits"

	"github.com/klauspost/compress/zstd"
	"golang.org/x/image/tiff/lzw"

	"sprestore/internal/codec/ccitt"
	"sprestore/internal/codec/frame"
	"sprestore/internal/codec/zlib"
)

type compression int

const (
	uncompressed compression = 1
	faxRuns      compression = 2
	faxGroup3    compression = 3
	faxGroup4    compression = 4
	lzwCodes     compression = 5
	jpegCodes    compression = 7
	deflate      compression = 8
	packBits     compression = 32773
	oldDeflate   compression = 32946
	zstandard    compression = 50000
)

func (c compression) fax() bool { return c >= faxRuns && c <= faxGroup4 }

// String is for refusals, so it knows only the compressions that are not read.
func (c compression) String() string {
	known, ok := map[compression]string{
		6: "old-style JPEG", 9: "JBIG", 10: "JBIG", 32766: "NeXT", 32771: "word-aligned CCITT",
		32809: "ThunderScan", 32909: "PixarLog", 33003: "JPEG 2000", 33005: "JPEG 2000", 34661: "JBIG",
		34676: "SGI LogLuv", 34677: "SGI LogLuv", 34712: "JPEG 2000", 34887: "LERC", 34892: "JPEG", 34925: "LZMA",
		34933: "PNG", 34934: "JPEG XR", 50001: "WebP", 50002: "JPEG XL", 52546: "JPEG XL",
		65000: "EER", 65001: "EER", 65002: "EER",
	}[c]
	if !ok {
		return fmt.Sprintf("type %d", int(c))
	}
	return known
}

// Bits of the fax options.
const (
	faxMixed = 1
	faxFill  = 4
)

// coding is what turns a chunk's rows into its bytes.
type coding struct {
	compression compression
	predictor   predictor
	faxOptions  int
	// reversed is FillOrder 2: each byte is stored low bit first. A new layout never has it.
	reversed bool
	// ycbcr is true for JPEG that holds RGB as luma and chroma.
	ycbcr bool
}

func parseCoding(d directory, t frame.SampleType, channels int) (c coding, err error) {
	c = coding{compression: compression(d.integer(tagCompression, 1)), predictor: noPredictor, reversed: d.integer(tagFillOrder, 1) == 2}
	switch c.compression {
	case uncompressed, packBits:
	case oldDeflate:
		c.compression = deflate
		fallthrough
	case deflate, lzwCodes, zstandard:
		c.predictor, err = parsePredictor(d, t)
	case faxRuns, faxGroup3, faxGroup4:
		c.faxOptions = d.integer(tagGroup3Options, 0) & (faxMixed | faxFill)
		if t.Bits*channels != 1 {
			err = name.Malformed("CCITT compression of an image that is not bilevel")
		}
	case jpegCodes:
		c.reversed, c.ycbcr = false, d.integer(tagPhotometric, 0) == int(lumaChroma) && channels == 3 && d.integer(tagPlanar, 1) == 1
		if t != (frame.SampleType{Format: frame.Unsigned, Bits: 8}) {
			err = name.Unsupported("JPEG compression of %d-bit samples; convert it with gdal_translate -co COMPRESS=DEFLATE", t.Bits)
		} else if d.integer(tagPlanar, 1) == 1 && channels > 4 {
			err = name.Unsupported("JPEG compression of %d interleaved channels; convert it with gdal_translate -co COMPRESS=DEFLATE", channels)
		}
	default:
		err = name.Unsupported("%s compression; save it with LZW, Deflate or none (tiffcp -c zip)", c.compression)
	}
	return c, err
}

func (c coding) entries() directory {
	d := directory{newEntry(tagCompression, typeShort, uint64(c.compression))}
	if c.predictor != noPredictor {
		d = append(d, newEntry(tagPredictor, typeShort, uint64(c.predictor)))
	}
	if c.compression == faxGroup3 {
		d = append(d, newEntry(tagGroup3Options, typeLong, uint64(c.faxOptions)))
	}
	return d
}

func (c coding) faxScheme() ccitt.Scheme {
	if c.compression == faxRuns {
		return ccitt.Scheme{}
	}
	return ccitt.Scheme{Group: int(c.compression), Mixed: c.faxOptions&faxMixed != 0, Fill: c.faxOptions&faxFill != 0}
}

// leastBytes is the shortest that chunk i can be when compressed.
func (l *layout) leastBytes(i int) int64 {
	rows := int64(l.chunk(i).height)
	size := rows * int64(l.rowBytes())
	switch l.compression {
	case uncompressed:
		return size
	case packBits:
		return size / (packBitsRun / 2)
	case deflate:
		return size / zlib.MaxRatio
	case lzwCodes:
		return size / lzwCodeCount
	case zstandard:
		return size / zstdRatio
	case jpegCodes: // a block of 64 pixels takes at least a bit
		return rows * int64(l.chunkWidth) / (8 * 64)
	}
	return rows / 8
}

// mostBytes is more than any compression makes of so many bytes. Fax codes are the worst.
func mostBytes(size int64) int64 { return 16*size + 4096 }

// unreverse undoes FillOrder 2, in place.
func (c coding) unreverse(data []byte) {
	if c.reversed {
		for i, b := range data {
			data[i] = bits.Reverse8(b)
		}
	}
}

// expand returns a reader of the rows in r.data.
func (r *chunkReader) expand() (io.Reader, error) {
	switch data := r.data; r.compression {
	case deflate:
		r.inflater.Reset(data)
		return &r.inflater, nil
	case zstandard:
		return r.expandZstd()
	case packBits:
		return &packBitsReader{data: data}, nil
	case lzwCodes:
		if len(data) > 1 && data[0] == 0 && data[1]&1 == 1 {
			return nil, name.Unsupported("the LZW of TIFF 5.0; rewrite it with tiffcp")
		}
		return lzw.NewReader(bytes.NewReader(data), lzw.MSB, 8), nil
	}
	return ccitt.NewReader(r.data, r.faxScheme(), r.chunkWidth), nil
}

// compressor is one thread's working memory.
type compressor struct {
	rows, spare []byte
	zlib        zlib.Compressor
	lzw         *lzwWriter
	zstd        *zstd.Encoder
}

// compress returns c.rows as a chunk. It changes them.
func (c *compressor) compress(l *layout) []byte {
	c.spare = l.predict(c.rows, c.spare)
	switch l.compression {
	case deflate:
		return c.zlib.Stream(c.rows)
	case zstandard:
		return c.compressZstd()
	case packBits:
		return encodePackBits(c.rows, l.rowBytes())
	case lzwCodes:
		if c.lzw == nil {
			c.lzw = new(lzwWriter)
		}
		return c.lzw.encode(c.rows)
	}
	return ccitt.Encode(c.rows, l.faxScheme(), l.chunkWidth)
}
