package codec

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
)

// Format is a kind of image file. The zero Format is none.
type Format int

// PNG, PNM and TIFF are read and written; the others are only read.
const (
	PNG Format = iota + 1
	PNM
	TIFF
	JPEG
	BMP
	WebP
)

// formats gives each format's name and its extensions, the usual one first.
var formats = [...]struct {
	name       string
	extensions []string
}{
	0:    {"none", []string{""}},
	PNG:  {"png", []string{".png"}},
	PNM:  {"pnm", []string{".pnm", ".pgm", ".ppm", ".pbm", ".pam"}},
	TIFF: {"tiff", []string{".tif", ".tiff", ".btf", ".tf8"}},
	JPEG: {"jpeg", []string{".jpg", ".jpeg", ".jpe", ".jfif"}},
	BMP:  {"bmp", []string{".bmp"}},
	WebP: {"webp", []string{".webp"}},
}

// String returns the format's name in lower case, as --format takes it.
func (f Format) String() string { return formats[f].name }

// Extension returns the format's usual extension, with its dot.
func (f Format) Extension() string { return formats[f].extensions[0] }

// Writable reports whether a Writer can write the format.
func (f Format) Writable() bool { return f == PNG || f == PNM || f == TIFF }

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
	extension := strings.ToLower(filepath.Ext(path))
	for f := PNG; f <= WebP; f++ {
		if slices.Contains(formats[f].extensions, extension) {
			return f, true
		}
	}
	return 0, false
}

// ParseFormat returns the writable format with the given name or extension, in any letter case.
func ParseFormat(name string) (Format, error) {
	f, ok := ByExtension("." + name)
	switch {
	case !ok:
		return 0, fmt.Errorf("unknown format %q; use png, pnm or tiff", name)
	case !f.Writable():
		return 0, notWritable(f)
	}
	return f, nil
}

func notWritable(f Format) error {
	return fmt.Errorf("%s can be read but not written; use png, pnm or tiff", f)
}
