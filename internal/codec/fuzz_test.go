package codec_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"
	"slices"
	"strings"
	"testing"

	"sprestore/internal/codec"
	"sprestore/internal/codec/frame"
)

const fuzzPixels = 1 << 14

// survives checks that data is refused in our own words, or else can be written and read again.
func survives(t *testing.T, data []byte) {
	frames, err := readAll(bytes.NewReader(data), fuzzPixels)
	if err != nil {
		if !isRefusal(err) {
			t.Fatal(err)
		}
		return
	}
	reader, _ := codec.NewReader(bytes.NewReader(data), fuzzPixels)
	for _, format := range []codec.Format{codec.PNG, codec.PNM, codec.TIFF, codec.FITS} {
		out, _, err := writeAll(format, frames...)
		// A stream that starts with a PNG may go on with anything.
		if errors.Is(err, frame.ErrLossy) && (format != reader.Format() || format == codec.PNG && len(frames) > 1) {
			continue
		} else if err != nil {
			t.Fatal(format, err)
		}
		var from io.Reader = pipe{bytes.NewReader(out)}
		if format == codec.TIFF { // whatever followed its last page still does
			from = bytes.NewReader(out)
		}
		back, err := readAll(from, fuzzPixels)
		if err != nil {
			t.Fatal(format, err)
		}
		if format == reader.Format() {
			sameFrames(t, back, frames)
		}
	}
	if format := reader.Format(); format == codec.TIFF || format.IsFITS() { // these copy what is unchanged
		for _, f := range frames {
			set(f.Image.Planes[0], 0, 1)
		}
		if back, err := readAll(bytes.NewReader(encode(t, format, frames...)), fuzzPixels); err != nil || len(back) > len(frames) {
			t.Fatal(len(back), err)
		}
	}
}

func seed(f *testing.F, pattern string) {
	for _, name := range fixtures(f, pattern) {
		f.Add(fixture(f, name))
	}
}

// FuzzPNG mends the checksums, which would otherwise stop every mutation at the door.
func FuzzPNG(f *testing.F) {
	seed(f, "*.png")
	f.Add(pngHeader{2, 1, 4, 0, 0}.file(pngChunk("tRNS", "\x00\x07"), pngChunk("bKGD", "\x00\x01"), pngChunk("iCCP", "p\x00\x00"+deflated([]byte("profile"))),
		pngChunk("eXIf", "MM\x00*\x00\x00\x00\x08\x00\x01\x01\x12\x00\x03\x00\x00\x00\x01\x00\x06\x00\x00\x00\x00\x00\x00"), idat("\x00\x78")))
	f.Fuzz(func(t *testing.T, data []byte) {
		data = slices.Clone(data)
		for rest := data[min(len(data), len(pngSignature)):]; len(rest) >= 12; {
			end := 8 + int(binary.BigEndian.Uint32(rest))
			if end+4 > len(rest) {
				break
			}
			binary.BigEndian.PutUint32(rest[end:], crc32.ChecksumIEEE(rest[4:end]))
			rest = rest[end+4:]
		}
		survives(t, data)
	})
}

func FuzzNetpbm(f *testing.F) {
	for _, s := range []string{"P1 2 1 01", "P2#c\n1 1 9 7 P3 1 1 300 1 2 3", "P4 9 1 ab", "P5\r\n1 1\r\n999\r\n\x01a", "P6 1 1 255 abc",
		"P7\nWIDTH 1\nHEIGHT 1\nDEPTH 2\nMAXVAL 1\nTUPLTYPE BLACKANDWHITE_ALPHA\nENDHDR\n\x01\x00", "\xfe\xff\x00P\x001\x00 \x001\x00 \x001\x00 \x001"} {
		f.Add([]byte(s))
	}
	f.Fuzz(survives)
}

// FuzzY4M checks that a stream is refused in our own words, or else comes out as it went in.
func FuzzY4M(f *testing.F) {
	for _, s := range []string{"W3 H1 F25:1\nFRAME\nabcdefgFRAME Ib\nabcdefg", "W1 H1 C444p10\nFRAME\na\x01b\x02c\x03", "W1 H2 XYSCSS=MONO\nFRAME\nab"} {
		f.Add([]byte(s))
	}
	f.Fuzz(func(t *testing.T, rest []byte) {
		data := append([]byte("YUV4MPEG2 "), rest...)
		frames, err := readAll(bytes.NewReader(data), fuzzPixels)
		if err != nil && !isRefusal(err) {
			t.Fatal(err)
		}
		if err == nil && !bytes.Equal(encode(t, codec.Y4M, frames...), data) {
			t.Error("the stream has changed")
		}
	})
}

func FuzzTIFF(f *testing.F) {
	seed(f, "*.tif")
	f.Add(tiffFile("abcdef", greyPage(2, 1, tags{33629: {0, 0, 0}})))
	f.Add(stackOf(4, omeSet))
	f.Add(acquisition(2, 2, `{"Axes": {"channel": %d, "time": %d}}`))
	f.Add(encode(f, codec.TIFF, decode(f, fixture(f, "jpeg.turned.jpg"))...))
	f.Fuzz(survives)
}

// FuzzFITS takes lines for cards, so that a mutation can add or drop one and leave the rest in place.
func FuzzFITS(f *testing.F) {
	f.Add("BITPIX=16\nNAXIS=3\nNAXIS1=2\nNAXIS2=1\nNAXIS3=2\nBZERO=32768\nBLANK=7\nCHECKSUM='0'\nDATASUM='1' / sum", "abcdefgh", "")
	f.Add("BITPIX=8\nNAXIS=0", "abcdefgh", "XTENSION='IMAGE'\nBITPIX=-64\nNAXIS=1\nNAXIS1=1\nPCOUNT=0\nGCOUNT=1\nBSCALE=1D2\nEXTNAME='SCI'")
	f.Add("BITPIX=32\nNAXIS=2\nNAXIS1=0\nNAXIS2=1\nGROUPS=T\nPCOUNT=1", "abcdefgh", "XTENSION='IMAGE'\nBITPIX=64\nNAXIS=1\nNAXIS1=1")
	f.Fuzz(func(t *testing.T, primary, data, extension string) {
		file := fitsUnit(data, strings.Split("SIMPLE=T\n"+primary, "\n")...)
		if extension != "" {
			file = append(file, fitsUnit(data, strings.Split(extension, "\n")...)...)
		}
		survives(t, file)
	})
}

func FuzzFITSBytes(f *testing.F) {
	seed(f, "*.fits")
	f.Add(gzipped(fitsImage("ab", 8, []int{2, 1})))
	f.Fuzz(survives)
}

// FuzzStream reads from a pipe too, where the search for the next frame has other rules.
func FuzzStream(f *testing.F) {
	png := pngHeader{1, 1, 8, 0, 0}.file(idat("\x00a"))
	f.Add(slices.Concat([]byte("--a\r\n\r\n"), png, []byte("\r\n--a\r\n\r\n"), fixture(f, "few.os2.bmp"), []byte{0, 1}, png))
	f.Add(slices.Concat(fixture(f, "phone.mpo"), fixture(f, "many.runs.bmp"), png))
	f.Fuzz(func(t *testing.T, data []byte) {
		if _, err := readAll(pipe{bytes.NewReader(data)}, fuzzPixels); err != nil && !isRefusal(err) {
			t.Fatal(err)
		}
		survives(t, data)
	})
}

func FuzzJPEG(f *testing.F) { seed(f, "*.jpg"); seed(f, "*.mpo"); f.Fuzz(survives) }
func FuzzBMP(f *testing.F)  { seed(f, "*.bmp"); f.Fuzz(survives) }
func FuzzWebP(f *testing.F) { seed(f, "*.webp"); f.Fuzz(survives) }
