package codec_test

import (
	"bytes"
	"io"
	"os"
	"slices"
	"strings"
	"testing"

	"sprestore/internal/codec"
)

func TestALargeFileOfFramesIsReadInPieces(t *testing.T) {
	frames := []*codec.Frame{codec.NewFrame(random(1, 2001, 1100, 1, 0, 255)), codec.NewFrame(random(2, 5, 5, 3, 0, 255))}
	file, err := os.Open(save(t, "two.pnm", encode(t, codec.PNM, frames...)))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	got, err := readAll(file, maxPixels)
	if err != nil {
		t.Fatal(err)
	}
	sameFrames(t, got, frames)
	if !got[0].More || got[1].More {
		t.Error("More is wrong")
	}
}

// live is a pipe whose writer waits for the answer to each frame before it sends the next.
type live struct {
	t *testing.T
	bytes.Buffer
}

func (l *live) Read(p []byte) (int, error) {
	if l.Len() == 0 {
		l.t.Error("the reader waited for bytes past the frame")
		return 0, io.EOF
	}
	return l.Buffer.Read(p)
}

func TestFramesAreHandledAsTheyArrive(t *testing.T) {
	files := [][]byte{[]byte("P5 1 1 255\na"), []byte("P2 1 1 9 7\n")}
	for _, name := range []string{"rgb.png", "jpeg.turned.jpg", "rgb.plain.bmp", "many.runs.bmp", "rgba.fields.bmp", "webp.lossy.webp"} {
		files = append(files, fixture(t, name))
	}
	for _, file := range files {
		in := &live{t: t}
		in.Write(file)
		r, err := codec.NewReader(in, maxPixels)
		if err != nil {
			t.Fatal(err)
		}
		var out bytes.Buffer
		w := codec.NewWriter(&out, codec.PNM)
		for range 3 {
			f, err := r.Next()
			if err != nil {
				t.Fatal(err)
			}
			out.Reset()
			w.Write(f)
			sameImage(t, decode(t, out.Bytes())[0].Image, f.Image)
			in.Write(file)
		}
	}
}

func TestAStreamIsReadOnPastWhateverLiesBetweenItsFrames(t *testing.T) {
	var files [][]byte
	var want []*codec.Frame
	unsized := patched(t, "many.runs.bmp", "BM", 2, "\x00\x00\x00\x00")
	for _, file := range [][]byte{fixture(t, "jpeg.restarts.jpg"), fixture(t, "rgb.png"), unsized, fixture(t, "phone.mpo"),
		fixture(t, "phone.mpo"), fixture(t, "rgb.plain.bmp"), fixture(t, "webp.lossy.webp"), fixture(t, "jpeg.restarts.jpg")} {
		files, want = append(files, file), append(want, decode(t, file)[0])
	}
	for gap, warned := range map[string]bool{
		"": false, "\x00\x00": false, strings.Repeat("\xff", 20000): false,
		"\r\n--frame\r\nContent-Type: image/jpeg\r\n\r\n": false, "\x01BM" + string(noiseBytes(1, 3000)): true,
	} {
		got := decode(t, bytes.Join(files, []byte(gap)))
		if sameFrames(t, got, want); (len(got[0].Warnings) > 0) != warned || !got[6].More || got[7].More {
			t.Errorf("%.20q gave the warnings %q", gap, got[0].Warnings)
		}
	}
}

func TestAPipeThatChangesToAnotherKindOfFormatFails(t *testing.T) {
	png, tiff := fixture(t, "rgb.png"), fixture(t, "double.tif")
	if _, err := readAll(pipe{bytes.NewReader(append(fixture(t, "survey.fits"), png...))}, maxPixels); err == nil {
		t.Error("a PNG after FITS was passed over")
	}
	for _, files := range [][][]byte{{png, tiff}, {tiff, png}, {png, []byte("P5 1 1 255 a")}, {png, []byte("GIF89a")}, {png, fixture(t, "survey.fits")}} {
		if _, err := readAll(pipe{bytes.NewReader(bytes.Join(files, make([]byte, 9)))}, maxPixels); err == nil || !strings.Contains(err.Error(), "stream changes") {
			t.Errorf("%.8q gave %v", files, err)
		}
	}
}

func TestAPhonesAttachedPicturesAreNotFrames(t *testing.T) {
	phone, plain := fixture(t, "phone.mpo"), fixture(t, "jpeg.restarts.jpg")
	alone := phone[:bytes.LastIndex(phone, []byte("\xff\xd8\xff"))]
	for name, c := range map[string]struct {
		file   []byte
		frames int
	}{
		"as the index says":           {phone, 1},
		"and then a frame":            {slices.Concat(phone, plain), 2},
		"stripped, and then a frame":  {slices.Concat(alone, plain), 2},
		"stripped, twice":             {slices.Concat(alone, alone), 2},
		"a gain map that is unlisted": {slices.Concat(alone, []byte{0}, patched(t, "jpeg.restarts.jpg", "\xff\xc2", 6, "\x04")), 1},
	} {
		frames := decode(t, c.file)
		if mentions(t, frames[0].NativeOnly, "MPF"); len(frames) != c.frames || frames[0].More != (c.frames > 1) {
			t.Errorf("%s: %d frames", name, len(frames))
		}
	}
}

func TestATrailerIsNamedAndMuchOfItIsIrreplaceable(t *testing.T) {
	trailer := slices.Concat([]byte{1}, noiseBytes(1, 5000))
	f := decode(t, slices.Concat(fixture(t, "rgb.png"), trailer))[0]
	if mentions(t, f.Warnings, "5001 bytes after the end of the PNG"); f.Irreplaceable == "" {
		t.Error("the file may be replaced")
	}
	// What a camera embeds in its trailer is no frame.
	if frames, _ := readAll(bytes.NewReader(slices.Concat(fixture(t, "jpeg.turned.jpg"), trailer, fixture(t, "rgb.png"))), maxPixels); len(frames) != 1 {
		t.Errorf("%d frames", len(frames))
	}
	r, _ := codec.NewReader(pipe{bytes.NewReader(slices.Concat(fixture(t, "rgb.png"), trailer))}, maxPixels)
	r.Next()
	r.Next()
	mentions(t, r.Trailing(), "5001 bytes")
}

func TestAWebCamerasStreamOpensWithAPartHeader(t *testing.T) {
	part := append([]byte("--frame\r\nContent-Type: image/jpeg\r\n\r\n"), fixture(t, "jpeg.restarts.jpg")...)
	stream := bytes.Join([][]byte{part, part}, []byte("\r\n"))
	for _, r := range []io.Reader{bytes.NewReader(stream), pipe{bytes.NewReader(stream)}} {
		if frames, err := readAll(r, maxPixels); err != nil || len(frames) != 2 {
			t.Errorf("%d frames, and %v", len(frames), err)
		}
	}
}
