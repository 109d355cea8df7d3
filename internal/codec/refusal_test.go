package codec_test

import (
	"bytes"
	"encoding/binary"
	"io"
	"runtime"
	"slices"
	"strings"
	"testing"
)

// patched returns a fixture with bytes overwritten, some way after the first place that has a mark.
func patched(t testing.TB, name, mark string, after int, with string) []byte {
	data := fixture(t, name)
	copy(data[bytes.Index(data, []byte(mark))+after:], with)
	return data
}

func looping(file []byte) []byte { return append(file[:len(file)-4], file[4:8]...) }

type refusal struct {
	file  []byte
	words string
}

// refuses checks the message, and that the way to it takes little memory, for a file and a pipe.
func refuses(t *testing.T, cases []refusal) {
	for _, c := range cases {
		for _, r := range []io.Reader{bytes.NewReader(c.file), pipe{bytes.NewReader(c.file)}} {
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			_, err := readAll(r, maxPixels)
			runtime.ReadMemStats(&after)
			if !isRefusal(err) || !strings.Contains(err.Error(), c.words) {
				t.Errorf("%.30q from a %T gave %v, want %q", c.file, r, err, c.words)
			}
			if used := (after.TotalAlloc - before.TotalAlloc) >> 20; used > 60 {
				t.Errorf("%.30q from a %T took %d MB", c.file, r, used)
			}
		}
	}
}

func TestFaultsAndFeaturesAreNamed(t *testing.T) {
	tiny := pngHeader{2, 1, 8, 0, 0}
	page := func(changes tags) []byte { return tiffFile("abcdefgh", greyPage(1, 1, changes)) }
	refuses(t, []refusal{
		{nil, "empty"},
		{[]byte("hello"), "unknown format"},
		{[]byte("GIF89a"), "GIF"},
		{[]byte("P5 2 1 0 ab"), "maxval is 0"},
		{[]byte("P5 2 1 15 ab"), "above the maxval"},
		{[]byte("P2 2 1 9 1 2.5"), "whole numbers"},
		{[]byte("P5 2 1 255 abc"), "more data follows"},
		{[]byte("P5 -2 1 255 ab"), "width"},
		{tiny.file(pngChunk("acTL", be32(2)+be32(0)), idat("\x00ab")), "animation"},
		{tiny.file(idat("\x07ab")), "filter 7"},
		{tiny.file(idat("\x00a")), "ends early"},
		{patched(t, "rgb.png", "IDAT", 20, "xx"), "bad checksum"},
		{pngHeader{2, 1, 8, 3, 0}.file(pngChunk("PLTE", "abc"), idat("\x00\x00\x01")), "colour 1 of a palette of 1"},
		{page(tags{259: {6}}), "old-style JPEG"},
		{page(tags{259: {7}, 258: {12}}), "JPEG compression of 12-bit"},
		{page(tags{259: {7}, 277: {5}}), "5 interleaved channels"},
		{page(tags{259: {34925}}), "LZMA"},
		{tiffFile("\x03\xc0\x00", greyPage(8, 1, tags{258: {1}, 259: {4}, 293: {2}, 279: {3}})), "uncompressed mode"},
		{page(tags{262: {32803}}), "camera raw file; convert it with dcraw"},
		{page(tags{50706: {1}}), "DNG camera raw file; convert it with dcraw"},
		{tiffFile("\x01\x00\x03\x01\x04\x00\x01\x00\x00\x00\xff\x7f\x00\x00\x00\x00\x00\x00", tags{330: {8}}), "a camera raw file; convert"},
		{[]byte("II*\x00\x10\x00\x00\x00CR\x02\x00"), "CR2); convert it with dcraw"},
		{[]byte("\x00\x00\x00\x18ftypcrx "), "CR3"},
		{append(make([]byte, 128), "DICM"...), "DICOM; convert it with DCMTK"},
		{append(make([]byte, 208), "MAP "...), "MRC; convert it with IMOD"},
		{append(make([]byte, 512), "\x89HDF\r\n"...), "HDF5; save"},
		{gzipped([]byte("P5 1 1 255 a")), "gzip archive; unpack"},
		{page(tags{262: {6}}), "YCbCr"},
		{page(tags{258: {16}, 339: {3}}), "16-bit floating-point"},
		{page(tags{258: {64}, 339: {6}}), "complex"},
		{page(tags{277: {2}, 258: {8, 16}}), "differ in depth"},
		{page(tags{32997: {4}}), "volume"},
		{page(tags{262: {3}}), "colour map"},
		{page(tags{259: {4}}), "not bilevel"},
		{tiffFile("\x01\x00\x00\x01\x04\x00\x01\x00\x00\x00\x01\x00\x00\x00\x00\x00\x00\x00", greyPage(1, 1, tags{330: {8}})), "SubIFDs"},
		{bytes.Repeat(page(nil), 2), "joined"},
		{slices.Concat(page(nil), make([]byte, 500), page(nil)), "joined"},
		{patched(t, "two-stacks.tif", `"shape": [3`, 10, "9"), "only 3 of its stack of 9"},
		{patched(t, "imagej-one-directory.tif", "images=", 7, "4"), "only 3 of its stack of 4"},
		{fixture(t, "animation.webp"), "animation"},
		{fixture(t, "arithmetic.jpg"), "arithmetic"},
		{patched(t, "jpeg.restarts.jpg", "\xff\xc2", 14, "\x31"), "subsampling by a fraction"},
		{patched(t, "jpeg.restarts.jpg", "\xff\xc2", 14, "\x01"), "sampling factor of 0x1"},
		{patched(t, "rgb.plain.bmp", "BM", 30, "\x04"), "embedded JPEG"},
	})
}

func TestFalsePromisesAndBombsAreRefusedCheaply(t *testing.T) {
	const side = 30000
	zeros := deflated(make([]byte, 40<<20))
	size := uint32(len(zeros))
	sides, _ := binary.Append(nil, binary.LittleEndian, []int32{side, side})
	// Enough bytes for the size that is claimed, of which the good ones run out.
	padded := zeros + strings.Repeat("\x00", 1<<20)
	refuses(t, []refusal{
		{[]byte("P5 900000 900000 255 x"), "--max-pixels"},
		{[]byte("P5 4611686018427387904 4 255 x"), "--max-pixels"},
		{[]byte("P6 30000 30000 65535 x"), "promises"},
		{[]byte("P2 30000 30000 255 1 2 3"), "promises"},
		{[]byte("P5 #" + strings.Repeat("x", 2<<20)), "header is longer"},

		{pngHeader{1<<31 - 1, 1<<31 - 1, 16, 6, 0}.file(idat("x")), "--max-pixels"},
		{pngHeader{side, side, 8, 2, 0}.file(idat("x")), "promises"},
		{pngHeader{side, side, 8, 0, 0}.file(pngChunk("IDAT", padded)), "ends early"},
		{pngHeader{8, 8, 8, 0, 0}.file(pngChunk("IDAT", zeros)), "bomb"},
		{pngHeader{1, 1, 8, 0, 0}.file(pngChunk("iCCP", "p\x00\x00"+zeros), idat("\x00a")), "bomb"},
		{pngHeader{1, 1, 8, 0, 0}.file(idat("\x00a"), pngChunk("zTXt", "p\x00\x00"+zeros)), "bomb"},
		{pngHeader{1, 1, 8, 0, 0}.file(idat("\x00a"), pngChunk("iTXt", "p\x00\x01\x00en\x00\x00"+zeros)), "bomb"},
		{pngHeader{1, 1, 8, 0, 0}.file(be32(1<<30) + "IDAT"), "PNG: "},

		{tiffFile("a", greyPage(1<<31, 1<<31, nil)), "--max-pixels"},
		{tiffFile("a", greyPage(side, side, nil)), "truncated"},
		{tiffFile("a", greyPage(side, side, tags{259: {5}, 279: {1}})), "promises"},
		{tiffFile("a", greyPage(side, side, tags{259: {50000}, 279: {1}})), "promises"},
		{tiffFile("a", greyPage(side, side, tags{278: {1}})), "fewer are listed"},
		{tiffFile("a", greyPage(1, 1, tags{322: {1 << 30}, 323: {1 << 30}})), "tiles of"},
		{tiffFile("a", greyPage(side, side, tags{273: {0}, 279: {0}})), "bomb"},
		{tiffFile(padded, greyPage(side, side, tags{259: {8}, 279: {uint32(len(padded))}})), "ends early"},
		{tiffFile(padded, greyPage(side*side, 1, tags{259: {8}, 279: {uint32(len(padded))}})), "ends early"},
		{tiffFile(strings.Repeat("\xff", side/8), greyPage(side, side, tags{258: {1}, 259: {4}, 279: {side / 8}})), "bomb"},
		{tiffFile(zeros, greyPage(8, 8, tags{259: {8}, 279: {size}})), "bomb"},
		{tiffFile(zeros, slices.Repeat([]tags{greyPage(6000, 6000, tags{259: {8}, 279: {size}})}, 50)...), "bomb"},
		{tiffFile("a", greyPage(1, 1, tags{33629: make([]uint32, 1000), 256: {900}})), "truncated"},
		{looping(tiffFile("a", greyPage(1, 1, nil))), "loops"},
		{looping(tiffFile("a", greyPage(1, 1, nil), greyPage(1, 1, nil))), "loops"},

		{patched(t, "jpeg.turned.jpg", "\xff\xc2", 5, "\x75\x30\x75\x30"), "promises"},
		{patched(t, "jpeg.turned.jpg", "\xff\xc2", 5, "\xff\xff\xff\xff"), "--max-pixels"},
		{patched(t, "rgb.plain.bmp", "BM", 18, string(sides)), "promises"},
		{patched(t, "many.runs.bmp", "BM", 18, string(sides)), "bomb"},
		{patched(t, "rgba.lossless.webp", "VP8L", 9, "\xff\xff\xff\x0f"), "bomb"},
		{patched(t, "webp.lossy.webp", "VP8X", 12, "\xff\x3f\x00\xff\x3f\x00"), "promises"},
	})
}
