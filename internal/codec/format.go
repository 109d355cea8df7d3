package codec

import (
	"fmt"
	"strings"
)

// Format is a kind of image file. The zero Format is none.
type Format int

// JPEG, BMP and WebP are only read; the others are written too.
const (
	PNG Format = iota + 1
	PNM
	TIFF
	JPEG
	BMP
	WebP
	FITS
	// FITSGzip is FITS compressed as a whole.
	FITSGzip
	Y4M
)

// formats gives each format's name and its extensions, the usual one first.
var formats = [...]struct {
	name       string
	extensions []string
}{
	0:        {"none", []string{""}},
	PNG:      {"png", []string{".png"}},
	PNM:      {"pnm", []string{".pnm", ".pgm", ".ppm", ".pbm", ".pam"}},
	TIFF:     {"tiff", []string{".tif", ".tiff", ".btf", ".tf8"}},
	JPEG:     {"jpeg", []string{".jpg", ".jpeg", ".jpe", ".jfif"}},
	BMP:      {"bmp", []string{".bmp"}},
	WebP:     {"webp", []string{".webp"}},
	FITS:     {"fits", []string{".fits", ".fit", ".fts"}},
	FITSGzip: {"fits.gz", []string{".fits.gz", ".fit.gz", ".fts.gz"}},
	Y4M:      {"y4m", []string{".y4m"}},
}

// String returns the format's name in lower case, as --format takes it.
func (f Format) String() string { return formats[f].name }

// Extension returns the format's usual extension, with its dot.
func (f Format) Extension() string { return formats[f].extensions[0] }

// Extensions returns all of the format's extensions, in lower case.
func (f Format) Extensions() []string { return formats[f].extensions }

// Writable reports whether a Writer can write the format.
func (f Format) Writable() bool { return f == PNG || f == PNM || f == TIFF || f == Y4M || f.IsFITS() }

// Streams reports whether a page has left once it is written.
func (f Format) Streams() bool { return f == PNM || f == Y4M }

// IsFITS reports whether the format is FITS, compressed or not.
func (f Format) IsFITS() bool { return f == FITS || f == FITSGzip }

// single reports whether a file of the format holds one image and shows where it ends, so that
// any other such file can follow it.
func (f Format) single() bool { return f == PNG || f == JPEG || f == BMP || f == WebP }

// Output returns the format that an input of format f is written in by default.
func (f Format) Output() Format {
	if f.Writable() {
		return f
	}
	return PNG
}

// ByExtension returns the format that a path's extension, in any letter case, stands for.
// It reports false when the extension is not that of an image that can be read.
func ByExtension(path string) (Format, bool) {
	f, _ := splitExtension(path)
	return f, f != 0
}

// TrimExtension returns path without the extension that ByExtension knows it by, if there is one.
func TrimExtension(path string) string {
	_, stem := splitExtension(path)
	return stem
}

func splitExtension(path string) (f Format, stem string) {
	for f := PNG; int(f) < len(formats); f++ {
		for _, extension := range formats[f].extensions {
			if n := len(path) - len(extension); n >= 0 && strings.EqualFold(path[n:], extension) {
				return f, path[:n]
			}
		}
	}
	return 0, path
}

// ParseFormat returns the writable format with the given name or extension, in any letter case.
func ParseFormat(name string) (Format, error) {
	f, ok := ByExtension("." + name)
	switch {
	case !ok:
		return 0, fmt.Errorf("unknown format %q; use png, pnm, tiff, fits or y4m", name)
	case !f.Writable():
		return 0, notWritable(f)
	}
	return f, nil
}

func notWritable(f Format) error {
	return fmt.Errorf("%s can be read but not written; use png, pnm, tiff, fits or y4m", f)
}
