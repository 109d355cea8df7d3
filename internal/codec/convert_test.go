package codec_test

import (
	"bytes"
	"errors"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"sprestore/internal/codec"
	"sprestore/internal/codec/frame"
)

func TestConversionsThatWouldLoseSamplesWriteNothing(t *testing.T) {
	for _, c := range []struct {
		file   []byte
		format codec.Format
		words  string
	}{
		{fixture(t, "float.tif"), codec.PNG, "floating-point"},
		{fixture(t, "scene.tif"), codec.PNM, "signed"},
		{fixture(t, "imagej.tif"), codec.PNG, "several pages"},
		{[]byte("P2 1 1 255 1 P2 1 1 255 2"), codec.PNG, "several pages"},
		{[]byte("P7\nWIDTH 1\nHEIGHT 1\nDEPTH 5\nMAXVAL 255\nENDHDR\nabcde"), codec.PNG, "5 bands"},
		{tiffFile("abcd", greyPage(1, 1, tags{262: {5}, 277: {4}})), codec.PNG, "CMYK"},
	} {
		frames, _ := readAll(pipe{bytes.NewReader(c.file)}, maxPixels)
		if out, _, err := writeAll(c.format, frames...); len(out) > 0 || !errors.Is(err, frame.ErrLossy) || !strings.Contains(err.Error(), c.words) {
			t.Errorf("%s: wrote %d bytes, %v", c.words, len(out), err)
		}
		sameFrames(t, decode(t, encode(t, codec.TIFF, frames...)), frames)
	}
}

func TestConversionsNameWhatTheyDropOrChange(t *testing.T) {
	for _, c := range []struct {
		file   []byte
		format codec.Format
		words  string
	}{
		{fixture(t, "jpeg.turned.jpg"), codec.PNM, "EXIF, orientation"},
		{fixture(t, "jpeg.turned.jpg"), codec.PNG, "PNG: comments"},
		{tiffFile("a", greyPage(1, 1, tags{34735: {1}})), codec.PNG, "georeferencing"},
		{[]byte("P2 1 1 1000 7"), codec.TIFF, "from 0..1000 to 0..65535"},
		{tiffFile("ab", greyPage(1, 1, tags{277: {2}, 338: {1}})), codec.PNG, "premultiplied"},
	} {
		_, warnings, _ := writeAll(c.format, decode(t, c.file)...)
		mentions(t, warnings, c.words)
	}
}

func TestMetadataMovesBetweenPNGAndTIFF(t *testing.T) {
	f := decode(t, fixture(t, "jpeg.turned.jpg"))[0]
	f.ICC, f.Resolution = []byte("0123456789abcdefRGB and so on"), frame.Resolution{X: 11811, Y: 5906}
	want := f.Metadata
	for _, format := range []codec.Format{codec.PNG, codec.TIFF, codec.PNG} {
		f = decode(t, encode(t, format, f))[0]
		if f.Orientation != 6 || !bytes.Equal(f.ICC, want.ICC) || math.Abs(f.Resolution.X-11811)+math.Abs(f.Resolution.Y-5906) > 0.01 {
			t.Fatalf("%s has orientation %d, profile %q and resolution %v", format, f.Orientation, f.ICC, f.Resolution)
		}
	}
}

func TestEXIFInAPNGMayKeepItsJPEGLabel(t *testing.T) {
	chunk := pngChunk("eXIf", "Exif\x00\x00"+string(decode(t, fixture(t, "jpeg.turned.jpg"))[0].EXIF))
	out, warnings := rewrite(t, codec.TIFF, decode(t, pngHeader{1, 1, 8, 0, 0}.file(chunk, idat("\x00a")))...)
	if got := decode(t, out)[0].Orientation; got != 6 || warnings != nil {
		t.Errorf("orientation %d, with the warnings %q", got, warnings)
	}
}

func TestThePixelsShapeSurvivesInWholeNumbers(t *testing.T) {
	f := codec.NewFrame(random(1, 1, 1, 1, 0, 255))
	f.Resolution = frame.Resolution{X: 0.5, Y: 1.25, Relative: true}
	if got := decode(t, encode(t, codec.PNG, f))[0].Resolution; got.Y != 2.5*got.X || !got.Relative {
		t.Errorf("got %+v", got)
	}
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, io.ErrShortWrite }

func TestAFailedWriteIsReported(t *testing.T) {
	for _, name := range []string{"rgb.png", "grey.fill-order.tif"} {
		for _, format := range []codec.Format{codec.PNG, codec.PNM, codec.TIFF, codec.FITS, codec.FITSGzip} {
			w := codec.NewWriter(fullDisk{}, format)
			w.Write(decode(t, fixture(t, name))[0])
			if err := w.Close(); err != io.ErrShortWrite {
				t.Errorf("%s as %s: %v", name, format, err)
			}
		}
	}
}

func TestFormatNames(t *testing.T) {
	for name, want := range map[string]codec.Format{"PNG": codec.PNG, "pgm": codec.PNM, "Tif": codec.TIFF, "fits": codec.FITS, "fts.gz": codec.FITSGzip, "gz": 0, "jpeg": 0, "gif": 0, "": 0} {
		if got, err := codec.ParseFormat(name); got != want || (err == nil) != (want != 0) {
			t.Errorf("%q gave %v, %v", name, got, err)
		}
	}
	if got := codec.TrimExtension("m31.v2.FIT.gz"); got != "m31.v2" {
		t.Errorf("got %q", got)
	}
	if got, _ := codec.ByExtension("a.b/c.JPG"); got != codec.JPEG || got.Output() != codec.PNG {
		t.Errorf("got %v", got)
	}
}

func TestInksWithAlphaStayInks(t *testing.T) {
	file := []byte("P7\nWIDTH 1\nHEIGHT 1\nDEPTH 5\nMAXVAL 255\nTUPLTYPE CMYK_ALPHA\nENDHDR\nabcde")
	if back := encode(t, codec.PNM, decode(t, encode(t, codec.TIFF, decode(t, file)...))...); !bytes.Equal(back, file) {
		t.Errorf("got %q", back)
	}
}

func TestXMPMovesOutOfPNG(t *testing.T) {
	const keyword, packet = "XML:com.adobe.xmp\x00", "<x:xmpmeta/>"
	for _, chunk := range []string{pngChunk("iTXt", keyword+"\x00\x00en\x00\x00"+packet), pngChunk("tEXt", keyword+packet),
		pngChunk("iTXt", keyword+"\x01\x00\x00\x00"+deflated([]byte(packet))), pngChunk("zTXt", keyword+"\x00"+deflated([]byte(packet)))} {
		out, warnings := rewrite(t, codec.TIFF, decode(t, pngHeader{1, 1, 8, 0, 0}.file(chunk, idat("\x00a")))...)
		if got := decode(t, out)[0].XMP; string(got) != packet || warnings != nil {
			t.Errorf("%q gave %q and %q", chunk, got, warnings)
		}
	}
}

func TestAClassMapKeepsItsIndicesAndPalette(t *testing.T) {
	twice := pngHeader{3, 1, 8, 3, 0}.file(pngChunk("PLTE", "abcabcdef"), idat("\x00\x00\x02\x01"))
	for _, file := range [][]byte{twice, fixture(t, "few.png"), fixture(t, "few.palette.tif"), fixture(t, "few.os2.bmp")} {
		for _, format := range []codec.Format{codec.PNG, codec.TIFF} {
			f := decode(t, file)[0]
			if !f.UseIndices() {
				t.Fatal("no palette")
			}
			set(f.Image.Planes[0], 0, 1)
			back := decode(t, encode(t, format, f))[0]
			if back.UseIndices(); !back.Indexed || !slices.Equal(back.Palette.Colours[:len(f.Palette.Colours)], f.Palette.Colours) {
				t.Fatalf("%.8q as %s lost its palette", file, format)
			}
			sameImage(t, back.Image, f.Image)
		}
	}
	if decode(t, fixture(t, "grey.png"))[0].UseIndices() {
		t.Error("grey has indices")
	}
}

func TestEveryFrameIsAdmittedOnceWithItsSize(t *testing.T) {
	for _, name := range fixtures(t, "*") {
		file := fixture(t, name)
		frames, _ := readAll(bytes.NewReader(file), maxPixels)
		r, _ := codec.NewReader(bytes.NewReader(file), maxPixels)
		for i, f := range frames {
			var sizes []codec.Size
			r.Admit = func(s codec.Size) error {
				if sizes = append(sizes, s); i == len(frames)-1 {
					return io.ErrShortBuffer
				}
				return nil
			}
			if _, err := r.Next(); len(sizes) != 1 || (err == io.ErrShortBuffer) != (i == len(frames)-1) {
				t.Fatalf("%s: asked %d times, and gave %v", name, len(sizes), err)
			}
			if s, m := sizes[0], f.Image; s.Width != m.Width || s.Height != m.Height || s.Channels < len(frame.Channels(m)) || s.SampleBytes != (m.Depth()+7)/8 {
				t.Errorf("%s: %+v", name, s)
			}
		}
	}
}
