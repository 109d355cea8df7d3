package batch

import (
	"path/filepath"
	"testing"

	"sprestore/internal/codec"
)

func TestOutputNamesAndFormats(t *testing.T) {
	for _, c := range []struct {
		input           string
		content, chosen codec.Format
		output          string
		format          codec.Format
	}{
		{"a.PGM", codec.PNM, 0, "a.PGM", codec.PNM},
		{"a.tiff", codec.TIFF, codec.TIFF, "a.tiff", codec.TIFF},
		{"a.b.pgm", codec.PNM, codec.TIFF, "a.b.tif", codec.TIFF},
		{"a.JPG", codec.JPEG, 0, "a.png", codec.PNG},
		{"a.fit.GZ", codec.FITSGzip, 0, "a.fit.GZ", codec.FITSGzip},
		{"a.fits.gz", codec.FITSGzip, codec.FITS, "a.fits.gz", codec.FITSGzip},
		{"a.fits.gz", codec.FITSGzip, codec.TIFF, "a.tif", codec.TIFF},
		{"a.fts", codec.FITS, codec.FITSGzip, "a.fits.gz", codec.FITSGzip},
		{"a.png", codec.PNG, codec.FITS, "a.fits", codec.FITS},
		{"frame.001", codec.TIFF, 0, "frame.001", codec.TIFF},
		{"frame.001", codec.TIFF, codec.PNG, "frame.001.png", codec.PNG},
		{"misnamed.png", codec.TIFF, 0, "misnamed.png", codec.TIFF},
		{"misnamed.tif", codec.JPEG, 0, "misnamed.tif", codec.TIFF},
		{"misnamed.jpg", codec.TIFF, 0, "misnamed.png", codec.PNG},
	} {
		p, in := Plan{OutDir: "out", Format: c.chosen}, File(c.input)
		if output, format := p.output(in), p.format(in, c.content); output != filepath.Join("out", c.output) || format != c.format {
			t.Errorf("%+v: got %s as %v", c, output, format)
		}
	}
}
