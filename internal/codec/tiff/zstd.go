package tiff

import (
	"bytes"
	"io"

	"github.com/klauspost/compress/zstd"
)

// zstdRatio is the most that Zstandard can expand: a block of 128 KB from four bytes.
const zstdRatio = 32 << 10

// Chunks are shared among threads, so neither of these starts its own. Their options are valid,
// and so cannot fail.

func (r *chunkReader) expandZstd() (io.Reader, error) {
	const widestWindow = 128 << 20 // that of the highest level
	if r.zstd == nil {
		r.zstd, _ = zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(widestWindow))
	}
	return r.zstd, r.zstd.Reset(bytes.NewReader(r.data))
}

func (c *compressor) compressZstd() []byte {
	if c.zstd == nil {
		c.zstd, _ = zstd.NewWriter(nil, zstd.WithEncoderConcurrency(1), zstd.WithLowerEncoderMem(true), zstd.WithWindowSize(1<<20))
	}
	return c.zstd.EncodeAll(c.rows, nil)
}
