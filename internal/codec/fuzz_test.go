package codec_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"slices"
	"testing"

	"sprestore/internal/codec"
)

// survives checks that data is refused in our own words, or else can be written and read again.
func survives(t *testing.T, data []byte) {
	const limit = 1 << 14
	frames, err := readAll(bytes.NewReader(data), limit)
	if err != nil {
		if !isRefusal(err) {
			t.Fatal(err)
		}
		return
	}
	reader, _ := codec.NewReader(bytes.NewReader(data), limit)
	for _, format := range []codec.Format{codec.PNG, codec.PNM, codec.TIFF} {
		out, _, err := writeAll(format, frames...)
		if errors.Is(err, codec.ErrLossy) && format != reader.Format() {
			continue
		} else if err != nil {
			t.Fatal(format, err)
		}
		back, err := readAll(pipe{bytes.NewReader(out)}, limit)
		if err != nil {
			t.Fatal(format, err)
		}
		if format == reader.Format() {
			sameFrames(t, back, frames)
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

func FuzzTIFF(f *testing.F) {
	seed(f, "*.tif")
	f.Add(tiffFile("abcdef", greyPage(2, 1, tags{33629: {0, 0, 0}})))
	f.Add(encode(f, codec.TIFF, decode(f, fixture(f, "jpeg.turned.jpg"))...))
	f.Fuzz(survives)
}

func FuzzJPEG(f *testing.F) { seed(f, "*.jpg"); f.Fuzz(survives) }
func FuzzBMP(f *testing.F)  { seed(f, "*.bmp"); f.Fuzz(survives) }
func FuzzWebP(f *testing.F) { seed(f, "*.webp"); f.Fuzz(survives) }
