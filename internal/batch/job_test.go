package batch

import (
	"bytes"
	"encoding/binary"
	"image"
	"image/color"
	"image/png"
	"os"
	"reflect"
	"strings"
	"testing"

	"sprestore/internal/median"
	"sprestore/internal/restore"
)

func savePNG(t *testing.T, path string, img image.Image) {
	t.Helper()
	var file bytes.Buffer
	must(t, png.Encode(&file, img))
	must(t, os.WriteFile(path, file.Bytes(), 0o666))
}

// fill restores the samples of in.png that have the value 2, and returns the result.
func fill(t *testing.T, model restore.Model, ref string) (image.Image, Record) {
	t.Helper()
	r := &Runner{Plan: &Plan{Output: "out.png", Ref: NewLookup(ref)}, Options: restore.Defaults()}
	r.Inputs = []Input{File("in.png")}
	r.Options.Model, r.Options.Detect.Modes, r.Options.Missing = model, median.Modes{median.None}, []float64{2}
	var record Record
	r.Emit = func(got Record) error { record = got; return nil }
	_, err := r.Run()
	must(t, err)
	data, err := os.ReadFile("out.png")
	must(t, err)
	img, err := png.Decode(bytes.NewReader(data))
	must(t, err)
	return img, record
}

func TestAClassMapIsFilledByItsIndices(t *testing.T) {
	tree(t)
	green := color.RGBA{2, 200, 0, 255} // two classes share it, and its red is the missing value
	classes := image.NewPaletted(image.Rect(0, 0, 9, 9), color.Palette{green, green, color.RGBA{9, 9, 9, 255}})
	copy(classes.Pix, bytes.Repeat([]byte{1}, 63))
	savePNG(t, "clean.png", classes)
	classes.Pix[20] = 2
	savePNG(t, "in.png", classes)
	classes.Pix[20] = 1
	if got, record := fill(t, restore.Nearest, "clean.png"); !reflect.DeepEqual(got, classes) || record.Noisy != 1 || record.Quality.MSE != 0 {
		t.Errorf("got %v with %+v", got, record.Report)
	}
}

func TestAFileThatWouldLoseBytesIsNotReplaced(t *testing.T) {
	tree(t)
	img := image.NewGray(image.Rect(0, 0, 9, 9))
	for _, missing := range []uint8{0, 2} {
		img.Pix[40] = missing
		savePNG(t, "in.png", img)
		before, err := os.ReadFile("in.png")
		must(t, err)
		before = append(before, bytes.Repeat([]byte("a program's own data"), 500)...)
		must(t, os.WriteFile("in.png", before, 0o666))
		r := &Runner{Plan: &Plan{InPlace: true}, Options: restore.Defaults()}
		r.Options.Detect.Modes, r.Options.Missing = median.Modes{median.None}, []float64{2}
		r.Emit = func(Record) error { return nil }
		// With nothing to restore the file is not touched, so there is nothing to refuse.
		if err := r.restoreFile(File("in.png")); (err != nil) != (missing == 2) || err != nil && !strings.Contains(err.Error(), "would lose 10000 bytes") {
			t.Errorf("with a sample of %d: %v", missing, err)
		}
		wantContent(t, "in.png", string(before))
	}
}

func TestTransparentPixelsAreNoScene(t *testing.T) {
	tree(t)
	img := image.NewNRGBA(image.Rect(0, 0, 9, 9))
	for i := range 36 {
		img.SetNRGBA(i%9, i/9, color.NRGBA{200, 200, 200, 255})
	}
	img.SetNRGBA(4, 3, color.NRGBA{2, 2, 2, 255})
	savePNG(t, "in.png", img)
	if got, _ := fill(t, restore.Edge, ""); got.At(4, 3) != (color.NRGBA{200, 200, 200, 255}) {
		t.Errorf("the pixel beside the transparent part became %v", got.At(4, 3))
	}
}

func TestAnNDTiffIndexFollowsAFileThatKeepsItsName(t *testing.T) {
	tree(t, "set/NDTiff.index", "same/.keep", "other/.keep")
	file := []byte("II*\x00\x0e\x00\x00\x00\x91\x61\x07\x00ab\x04\x00") // the mark, two samples and four tags
	for _, tag := range [][2]uint32{{256, 2}, {257, 1}, {258, 8}, {273, 12}} {
		file, _ = binary.Append(file, binary.LittleEndian, []uint32{4<<16 | tag[0], 1, tag[1]})
	}
	must(t, os.WriteFile("set/a.tif", append(file, 0, 0, 0, 0), 0o666))
	for output, follows := range map[string]bool{"same/a.tif": true, "other/b.tif": false} {
		var warnings string
		r := &Runner{Plan: &Plan{Output: output}, Options: restore.Defaults()}
		r.Emit = func(got Record) error { warnings = strings.Join(got.Warnings, "\n"); return nil }
		must(t, r.restoreFile(File("set/a.tif")))
		if isRegular(sibling(output, "NDTiff.index")) != follows || strings.Contains(warnings, "finds it by name") == follows {
			t.Errorf("%s: the index should follow: %t; the warnings are %q", output, follows, warnings)
		}
	}
}
