package codec_test

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"image/png"
	"runtime"
	"slices"
	"strings"
	"testing"

	"sprestore/internal/codec"
	"sprestore/internal/codec/frame"
	"sprestore/internal/raster"
	"sprestore/internal/simd"
)

const pngSignature = "\x89PNG\r\n\x1a\n"

func be32(v int) string { return string(binary.BigEndian.AppendUint32(nil, uint32(v))) }

func pngChunk(kind, data string) string {
	return be32(len(data)) + kind + data + be32(int(crc32.ChecksumIEEE([]byte(kind+data))))
}

func deflated(data []byte) string {
	var out strings.Builder
	w, _ := zlib.NewWriterLevel(&out, zlib.BestSpeed)
	w.Write(data)
	w.Close()
	return out.String()
}

type pngHeader struct{ width, height, depth, colour, interlace int }

// file puts the chunks between IHDR and IEND.
func (h pngHeader) file(chunks ...string) []byte {
	ihdr := be32(h.width) + be32(h.height) + string([]byte{byte(h.depth), byte(h.colour), 0, 0, byte(h.interlace)})
	return []byte(pngSignature + pngChunk("IHDR", ihdr) + strings.Join(chunks, "") + pngChunk("IEND", ""))
}

func idat(rows string) string { return pngChunk("IDAT", deflated([]byte(rows))) }

// noise returns image data of random bytes, whose rows take each filter in turn.
func (h pngHeader) noise() string {
	passes := [][4]int{{0, 0, 1, 1}}
	if h.interlace == 1 {
		passes = [][4]int{{0, 0, 8, 8}, {4, 0, 8, 8}, {0, 4, 4, 8}, {2, 0, 4, 4}, {0, 2, 2, 4}, {1, 0, 2, 2}, {0, 1, 1, 2}}
	}
	var rows []byte
	for _, p := range passes {
		bits := (h.width - p[0] + p[2] - 1) / p[2] * h.depth * [...]int{1, 0, 3, 1, 2, 0, 4}[h.colour]
		for y := p[1]; y < h.height && bits > 0; y += p[3] {
			rows = append(append(rows, byte(y/p[3]%5)), noiseBytes(len(rows), (bits+7)/8)...)
		}
	}
	return idat(string(rows))
}

func TestEveryKindOfPNGAgreesWithTheStandardLibrary(t *testing.T) {
	for colour, depths := range map[int][]int{0: {1, 2, 4, 8, 16}, 2: {8, 16}, 3: {1, 2, 4, 8}, 4: {8, 16}, 6: {8, 16}} {
		for _, depth := range depths {
			for _, h := range []pngHeader{{1, 1, depth, colour, 1}, {3, 9, depth, colour, 1}, {67, 21, depth, colour, 1}, {203, 170, depth, colour, 0}} {
				t.Run(fmt.Sprint(h), func(t *testing.T) {
					table := ""
					if colour == 3 {
						table = pngChunk("PLTE", string(noiseBytes(1, 3<<depth))) + pngChunk("tRNS", "\x80")
					}
					file := h.file(table, h.noise())
					f := decode(t, file)[0]
					looksLike(t, f.Image, stdPNG(t, file), 0)
					out := encode(t, codec.PNG, f)
					looksLike(t, f.Image, stdPNG(t, out), 0)
					if n := 33 + len(table); !bytes.Equal(out[:n], file[:n]) {
						t.Error("the header or the palette changed")
					}
				})
			}
		}
	}
}

func TestPNGKeepsItsChunksInPlace(t *testing.T) {
	early := pngChunk("gAMA", be32(45455)) + pngChunk("pHYs", be32(11811)+be32(11811)+"\x01") + pngChunk("prIv", "mine")
	late := pngChunk("tEXt", "Title\x00caf\xe9") + pngChunk("zTXt", "Long\x00\x00"+deflated(make([]byte, 1<<20)))
	f := decode(t, pngHeader{2, 1, 8, 0, 0}.file(early, pngChunk("prIV", "tied"), idat("\x00ab"), late))[0]
	out, warnings, _ := writeAll(codec.PNG, f)
	if !bytes.HasPrefix(out[33:], []byte(early)) || !bytes.HasSuffix(out, []byte(late+pngChunk("IEND", ""))) || bytes.Contains(out, []byte("tied")) {
		t.Errorf("got %.200q", out)
	}
	mentions(t, warnings, "prIV")
	tool(t, nil, "pngcheck", save(t, "out.png", out))
}

func TestABadChecksumOnAnAncillaryChunkIsAWarning(t *testing.T) {
	f := decode(t, pngHeader{2, 1, 8, 0, 0}.file(be32(3)+"tEXta\x00bXXXX", idat("\x00ab")))[0]
	mentions(t, f.Warnings, "tEXt")
	if bytes.Contains(encode(t, codec.PNG, f), []byte("tEXt")) {
		t.Error("the damaged chunk was written")
	}
}

func TestImagesAreWidenedOnlyWhenANewValueNeedsIt(t *testing.T) {
	keyed := pngHeader{2, 1, 8, 0, 0}.file(pngChunk("tRNS", "\x00\x07"), idat("\x00\x08\x09"))
	for name, c := range map[string]struct {
		file   []byte
		format codec.Format
	}{
		"PNG palette": {fixture(t, "few.png"), codec.PNG}, "PNG of 4 bits": {fixture(t, "grey4.png"), codec.PNG}, "colour key": {keyed, codec.PNG},
		"TIFF palette": {fixture(t, "few.palette.tif"), codec.TIFF}, "TIFF of 4 bits": {fixture(t, "grey4.packed.tif"), codec.TIFF},
	} {
		t.Run(name, func(t *testing.T) {
			f := decode(t, c.file)[0]
			for _, fits := range []bool{true, false} {
				for _, p := range f.Image.Planes {
					if pix := p.(*raster.Grid[uint8]).Pix; fits {
						pix[0] = pix[len(pix)-1]
					} else {
						pix[0] = 7
					}
				}
				out := encode(t, c.format, f)
				back := decode(t, out)[0]
				sameImage(t, back.Image, f.Image)
				if narrow := back.Palette != nil || back.PackedBits != 0 || bytes.Contains(out, []byte("tRNS")); narrow != fits {
					t.Errorf("narrow is %v when fits is %v", narrow, fits)
				}
			}
		})
	}
}

func TestBytesDependOnNeitherThreadsNorKernels(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	defer func(l simd.Level) { simd.Active = l }(simd.Active)
	for _, s := range subjects(t) {
		for _, format := range []codec.Format{codec.PNG, codec.TIFF} {
			runtime.GOMAXPROCS(1)
			simd.Active = simd.Portable
			want := encode(t, format, codec.NewFrame(s.image))
			runtime.GOMAXPROCS(5)
			simd.Active = slices.Max(simd.Available())
			if !bytes.Equal(encode(t, format, codec.NewFrame(s.image)), want) {
				t.Errorf("%s as %s differs", s.name, format)
			}
			sameImage(t, decode(t, want)[0].Image, s.image)
		}
	}
}

func TestPNGIsAboutAsSmallAsTheStandardLibrarys(t *testing.T) {
	all := subjects(t)
	for _, s := range []subject{all[0], all[len(all)-1], {"bilevel", frame.Rescale(all[0].image, 1)}} {
		ours := encode(t, codec.PNG, codec.NewFrame(s.image))
		var theirs bytes.Buffer
		png.Encode(&theirs, stdPNG(t, ours))
		if len(ours) > theirs.Len()*5/4 {
			t.Errorf("%s takes %d bytes against %d", s.name, len(ours), theirs.Len())
		}
	}
}

func TestTheBackgroundColourFollowsAWidenedImage(t *testing.T) {
	for want, file := range map[string][]byte{
		"\x00\x04\x00\x05\x00\x06": pngHeader{1, 1, 8, 3, 0}.file(pngChunk("PLTE", "\x01\x02\x03\x04\x05\x06"), pngChunk("bKGD", "\x01"), idat("\x00\x00")),
		"\x00\x33":                 pngHeader{1, 1, 4, 0, 0}.file(pngChunk("bKGD", "\x00\x03"), idat("\x00\x00")),
	} {
		f := decode(t, file)[0]
		f.Image.Planes[0].(*raster.Grid[uint8]).Pix[0] = 99
		if out := encode(t, codec.PNG, f); !bytes.Contains(out, []byte(pngChunk("bKGD", want))) {
			t.Errorf("no background %q in %q", want, out)
		}
	}
}
