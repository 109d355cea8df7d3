package codec_test

import (
	"bytes"
	"io"
	"os"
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
