package tiff

import (
	"bytes"
	"slices"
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

func TestAStreamsPagesDoNotWaitInMemory(t *testing.T) {
	var out bytes.Buffer
	e := NewEncoder(&out)
	for i := range 3 {
		f := &frame.Frame{Image: raster.New(3, 3, 1, raster.Unsigned, 255)}
		f.Image.Planes[0].(*raster.Grid[uint8]).Pix[0] = uint8(i + 1)
		if _, err := e.Write(f); err != nil {
			t.Fatal(err)
		}
	}
	if slices.ContainsFunc(e.held, func(p *outPage) bool { return p.compressed != nil }) || e.Close() != nil {
		t.Fatal("a page is still in memory, or the file was not finished")
	}
	d := NewDecoder(frame.InputOf(out.Bytes()).Source(), frame.NoLimit)
	for i := range 3 {
		if f, err := d.Next(); err != nil || f.Image.Planes[0].(*raster.Grid[uint8]).Pix[0] != uint8(i+1) {
			t.Fatalf("page %d is wrong: %v", i+1, err)
		}
	}
}
