package tiff

import (
	"bytes"
	"testing"

	"sprestore/internal/codec/frame"
	"sprestore/internal/raster"
)

func first(t *testing.T, file []byte) *frame.Frame {
	f, err := NewDecoder(frame.InputOf(file).Source(), frame.NoLimit).Next()
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func TestBigTIFFIsWrittenOnlyWhenItMayBeNeeded(t *testing.T) {
	write := func(f *frame.Frame, held int64) []byte {
		var out bytes.Buffer
		e := NewEncoder(&out)
		e.offset = held
		if _, err := e.Write(f); err != nil || e.Close() != nil {
			t.Fatal(err)
		}
		return out.Bytes()
	}
	plain := &frame.Frame{Image: raster.New(3, 3, 1, raster.Unsigned, 255)}
	ofLargeFile := first(t, write(plain, 0))
	ofLargeFile.Native.(*record).file.mostBytes = 5 << 30
	for name, c := range map[string]struct {
		file []byte
		big  bool
	}{
		"a small image":        {write(plain, 0), false},
		"one image of 1 GB":    {write(plain, 1<<30), false},
		"one image of 5 GB":    {write(plain, 5<<30), true},
		"a long stream":        {write(&frame.Frame{Image: plain.Image, More: true}, holdBytes), true},
		"pages of 5 GB in all": {write(ofLargeFile, 0), true},
	} {
		if big := first(t, c.file).Native.(*record).file.big; big != c.big {
			t.Errorf("%s: big is %v", name, big)
		}
	}
}
