package codec_test

import (
	"bytes"
	"image"
	"image/png"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"sprestore/internal/codec"
)

func fixtures(t testing.TB, pattern string) []string {
	paths, _ := filepath.Glob(filepath.Join("testdata", pattern))
	if len(paths) == 0 {
		t.Fatal("no files match", pattern)
	}
	for i := range paths {
		paths[i] = filepath.Base(paths[i])
	}
	return slices.DeleteFunc(paths, func(name string) bool { return name == "make.sh" })
}

func stdPNG(t testing.TB, data []byte) image.Image {
	t.Helper()
	m, err := png.Decode(bytes.NewReader(data))
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// Each file must show its picture as read, as converted to PNG, and after a trip through each format.
func TestOtherWritersFilesShowTheirPicture(t *testing.T) {
	rounding := map[string]float64{"jpeg.turned.jpg": 3, "jpeg.restarts.jpg": 3, "webp.lossy.webp": 1, "rgb565.fields.bmp": 1, "grey.12-bit.tif": 0.1}
	for _, name := range fixtures(t, "*.*.*") {
		t.Run(name, func(t *testing.T) {
			kind, _, _ := strings.Cut(name, ".")
			want, f := stdPNG(t, fixture(t, kind+".png")), decode(t, fixture(t, name))[0]
			looksLike(t, f.Image, want, rounding[name])
			looksLike(t, f.Image, stdPNG(t, encode(t, codec.PNG, f)), 0.01)
			for _, format := range []codec.Format{codec.PNG, codec.PNM, codec.TIFF} {
				looksLike(t, decode(t, encode(t, format, f))[0].Image, want, rounding[name])
			}
			if len(f.Warnings) > 0 {
				t.Error(f.Warnings)
			}
		})
	}
}

func TestACutFileIsNeverMisread(t *testing.T) {
	for _, name := range fixtures(t, "*") {
		data := fixture(t, name)
		whole, err := readAll(bytes.NewReader(data), maxPixels)
		if err != nil {
			continue
		}
		for n := 0; n < len(data); n += 1 + len(data)/60 {
			if frames, err := readAll(pipe{bytes.NewReader(data[:n])}, maxPixels); err == nil && len(frames[0].Warnings) == 0 {
				if strings.HasSuffix(name, ".fits") { // nothing says how many extensions follow
					frames = append(frames, whole[len(frames):]...)
				}
				t.Run(name, func(t *testing.T) { sameFrames(t, frames, whole) })
			} else if err != nil && !isRefusal(err) {
				t.Errorf("%s cut at %d: %v", name, n, err)
			}
		}
	}
}
