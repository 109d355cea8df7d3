package codec_test

import (
	"bytes"
	"encoding/binary"
	"maps"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	xtiff "golang.org/x/image/tiff"

	"sprestore/internal/codec"
	"sprestore/internal/raster"
)

// tags are a directory whose values are of type LONG, but for the text of a description or a no-data value.
type tags map[uint16][]uint32

// text returns the values that hold a string.
func text(s string) []uint32 {
	values := make([]uint32, len(s)/4+2)
	binary.Decode(append([]byte(s), make([]byte, 8)...), binary.LittleEndian, values)
	return values
}

// greyPage describes one raw strip of 8-bit samples at the start of a tiffFile's data.
func greyPage(width, height uint32, changes tags) tags {
	page := tags{256: {width}, 257: {height}, 258: {8}, 262: {1}, 273: {8}, 279: {width * height}}
	maps.Copy(page, changes)
	return page
}

// tiffFile puts the data at byte 8, then the pages. It ends in the last page's link to the next.
func tiffFile(data string, pages ...tags) []byte {
	le := binary.LittleEndian
	b, link := append([]byte("II*\x00\x00\x00\x00\x00"), data...), 4
	for _, page := range pages {
		table := le.AppendUint16(nil, uint16(len(page)))
		for _, tag := range slices.Sorted(maps.Keys(page)) {
			value := page[tag][0]
			if len(page[tag]) > 1 {
				value = uint32(len(b))
				b, _ = binary.Append(b, le, page[tag])
			}
			kind, count := uint32(4), uint32(len(page[tag]))
			if tag == 270 || tag == 42113 {
				kind, count = 2, 4*count
			}
			table, _ = binary.Append(table, le, []uint32{kind<<16 | uint32(tag), count, value})
		}
		le.PutUint32(b[link:], uint32(len(b)))
		b = le.AppendUint32(append(b, table...), 0)
		link = len(b) - 4
	}
	return b
}

func TestTIFFSampleTypes(t *testing.T) {
	grey := samples(decode(t, fixture(t, "grey.png"))[0].Image.Planes[0])
	for _, c := range []struct {
		name string
		kind raster.Kind
		want []float32
	}{
		{"float.tif", raster.Float, grey},
		{"double.tif", raster.Float, []float32{0.1, 1.1}},
		{"int32.tif", raster.Float, []float32{-1 << 30}},
		{"sparse.tif", raster.Float, slices.Repeat([]float32{-5}, 800)},
		{"white-is-zero.tif", raster.Unsigned, []float32{255, 254}},
	} {
		t.Run(c.name, func(t *testing.T) {
			f := decode(t, fixture(t, c.name))[0]
			if holds(t, f.Image.Planes[0], c.want...); f.Image.Kind != c.kind {
				t.Errorf("kind %d, want %d", f.Image.Kind, c.kind)
			}
			sameImage(t, decode(t, encode(t, codec.TIFF, f))[0].Image, f.Image)
		})
	}
}

func TestOnlyChangedSamplesPassThroughFloat32(t *testing.T) {
	for name, c := range map[string]struct {
		order binary.ByteOrder
		want  any
	}{
		"double.tif": {binary.LittleEndian, []float64{0.1, 2.75, 1 << 40, 3.1}},
		"int32.tif":  {binary.BigEndian, []int32{-1<<30 - 1, 3, math.MaxInt32, -1<<30 + 2}},
	} {
		f := decode(t, fixture(t, name))[0]
		copy(f.Image.Planes[0].(*raster.Grid[float32]).Pix[1:], []float32{2.75, 1 << 40})
		want, _ := binary.Append(nil, c.order, c.want)
		if out := encode(t, codec.TIFF, f); !bytes.Contains(out, want) {
			t.Errorf("%s lacks %x", name, want)
		}
	}
}

func TestASceneKeepsItsBandsAndNoDataValue(t *testing.T) {
	red := samples(decode(t, fixture(t, "rgb.png"))[0].Image.Planes[0])
	f := decode(t, encode(t, codec.TIFF, decode(t, fixture(t, "scene.tif"))...))[0]
	if m := f.Image; m.Kind != raster.Signed || len(m.Planes) != 5 || f.NoData == nil || *f.NoData != raster.SignedBias-9999 {
		t.Fatalf("got kind %d, %d planes and no-data %v", m.Kind, len(m.Planes), f.NoData)
	}
	holds(t, f.Image.Planes[3], red[0]+raster.SignedBias, red[1]+raster.SignedBias)
}

func TestWhichChannelsAreNeverNoise(t *testing.T) {
	for name, c := range map[string]struct {
		changes tags
		extra   []float32
	}{
		"RGB and an unlisted fourth": {tags{262: {2}}, []float32{'d'}},
		"RGB and a selection":        {tags{262: {2}, 338: {0}}, []float32{'d'}},
		"RGB and infrared, on a map": {tags{262: {2}, 338: {0}, 33550: {1}}, nil},
		"RGB and infrared, by GDAL":  {tags{262: {2}, 338: {0}, 42112: {0}}, nil},
		"alpha among bands":          {tags{338: {2, 0, 0}}, []float32{'b'}},
		"CMYK":                       {tags{262: {5}}, nil},
	} {
		t.Run(name, func(t *testing.T) {
			c.changes[277] = []uint32{4}
			f := decode(t, tiffFile("abcd", greyPage(1, 1, c.changes)))[0]
			if len(f.Image.Extra) != len(c.extra) || len(f.Image.Planes) != 4-len(c.extra) {
				t.Fatalf("%d planes and %d extra", len(f.Image.Planes), len(f.Image.Extra))
			}
			for _, p := range f.Image.Extra {
				holds(t, p, c.extra...)
			}
			if out := encode(t, codec.TIFF, f); string(out[8:12]) != "abcd" {
				t.Errorf("wrote %q", out[8:12])
			}
		})
	}
}

// ImageJ reads a stack from the first page's samples straight on, and its colour map is only for show.
func TestImageJStacksStayContiguous(t *testing.T) {
	for name, size := range map[string]int{"imagej.tif": 1, "imagej-one-directory.tif": 2} {
		frames := decode(t, fixture(t, name))
		if len(frames) != 3 || !frames[1].More || frames[2].More {
			t.Fatalf("%s has %d frames", name, len(frames))
		}
		holds(t, frames[2].Image.Planes[0], 70, 71)
		out := encode(t, codec.TIFF, frames...)
		var run []byte
		for i := range 3 * 5 * 7 {
			run = append(append(run, make([]byte, size-1)...), byte(i))
		}
		if !bytes.Contains(out, run) {
			t.Fatalf("%s: the samples are not in one run", name)
		}
		sameFrames(t, decode(t, out), frames)
		if _, _, err := writeAll(codec.TIFF, frames[:2]...); err == nil {
			t.Errorf("%s was written without its last page", name)
		}
	}
}

func TestAMetaMorphStackKeepsItsPlanes(t *testing.T) {
	file := tiffFile("abcdef", greyPage(2, 1, tags{33629: {0, 0, 0}}))
	frames := decode(t, file)
	set(frames[2].Image.Planes[0], 0, 'E')
	if out := encode(t, codec.TIFF, frames...); !bytes.Equal(out, bytes.Replace(file, []byte("ef"), []byte("Ef"), 1)) {
		t.Errorf("wrote %q", out)
	}
	_, warnings := rewrite(t, codec.PNM, frames...)
	mentions(t, warnings, "MetaMorph")
}

func TestMasksTravelUntouchedAndPreviewsAreMarked(t *testing.T) {
	frames := decode(t, fixture(t, "masked.tif"))
	if len(frames) != 2 || frames[0].Preview || frames[0].More || !frames[1].Preview {
		t.Fatalf("got %d frames", len(frames))
	}
	_, warnings, _ := writeAll(codec.PNG, frames...)
	mentions(t, warnings, "transparency mask")
	mentions(t, warnings, "reduced copy")
}

func TestEXIFMovesFromJPEGIntoTIFFAndStays(t *testing.T) {
	out := encode(t, codec.TIFF, decode(t, fixture(t, "jpeg.turned.jpg"))...)
	out = encode(t, codec.TIFF, decode(t, out)...)
	if got := tool(t, out, "exiftool", "-T", "-n", "-Orientation", "-Artist", "-ExposureTime", "-"); string(got) != "6\tAnon\t0.25\n" {
		t.Errorf("got %q", got)
	}
}

func TestTheGoLibraryReadsOurTIFF(t *testing.T) {
	for i, form := range [][3]int{{1, 0, 1}, {1, 0, 255}, {1, 0, 65535}, {3, 0, 255}, {3, 1, 255}, {3, 1, 65535}} {
		m := random(uint64(i), 301, 200, form[0], form[1], form[2])
		theirs, err := xtiff.Decode(bytes.NewReader(encode(t, codec.TIFF, codec.NewFrame(m))))
		if err != nil {
			t.Fatal(form, err)
		}
		looksLike(t, m, theirs, 0)
	}
}

// Each coding goes from libtiff to us and back, on an image large enough to fill LZW's table.
func TestCodingsAgreeWithLibtiff(t *testing.T) {
	float := raster.New(97, 60, 3, raster.Float, 0)
	binary.Decode(noiseBytes(1, 4*97*60), binary.LittleEndian, float.Planes[1].(*raster.Grid[float32]).Pix)
	fax := random(1, 6001, 30, 1, 0, 1)
	clear(fax.Planes[0].(*raster.Grid[uint8]).Pix[9000:25000])
	for m, codings := range map[*raster.Image][]string{
		random(2, 300, 200, 3, 0, 255):   {"lzw", "lzw:2 -p separate", "packbits -t", "none -t -8", "zstd -t"},
		random(3, 300, 250, 1, 0, 65535): {"lzw:2 -B", "zip:2 -t -B", "none -B -r 7"},
		float:                            {"zip:3 -L", "zstd:3 -L", "lzw:2 -B"},
		fax:                              {"g4", "g4 -t", "g3 -r 7", "g3:2d", "g3:2d:fill", "g3:fill -f lsb2msb"},
	} {
		for _, coding := range codings {
			t.Run(coding, func(t *testing.T) {
				f := decode(t, tiffcp(t, encode(t, codec.TIFF, codec.NewFrame(m)), coding))[0]
				sameImage(t, f.Image, m)
				sameImage(t, decode(t, tiffcp(t, encode(t, codec.TIFF, f), "none"))[0].Image, m)
			})
		}
	}
}

func tiffcp(t *testing.T, file []byte, coding string) []byte {
	out := filepath.Join(t.TempDir(), "out.tif")
	tool(t, nil, "tiffcp", append(strings.Fields("-c "+coding), save(t, "in.tif", file), out)...)
	return load(t, out)
}

func TestLibtiffSeesTheSameTagsAndSamples(t *testing.T) {
	describe := func(t *testing.T, file []byte) (lines []string) {
		for line := range strings.Lines(string(tool(t, nil, "tiffinfo", "-c", "-d", save(t, "a.tif", file)))) {
			if !slices.ContainsFunc([]string{"Directory at", "FillOrder", "Predictor: none", "Sample Format: unsigned", "Group 4", "Rows/Strip", "Strip "},
				func(s string) bool { return strings.Contains(line, s) }) {
				lines = append(lines, line)
			}
		}
		return lines
	}
	for _, name := range fixtures(t, "*.tif") {
		if slices.Contains([]string{"jpeg-inside.tif", "pyramid-deflate.tif", "pyramid-mixed.tif", "sparse.tif", "rgb.bigtiff-planar-tiles.tif"}, name) {
			continue // libtiff refuses it, or it is changed on purpose: in its compression, its offsets or the padding of its tiles
		}
		t.Run(name, func(t *testing.T) {
			file := fixture(t, name)
			before, after := describe(t, file), describe(t, encode(t, codec.TIFF, decode(t, file)...))
			for _, line := range before {
				if !slices.Contains(after, line) {
					t.Fatalf("lost %q", line)
				}
			}
		})
	}
}

func TestALargeStackComesThroughAPipe(t *testing.T) {
	const side = 3000
	data := strings.Repeat("a", side*side) + strings.Repeat("b", side*side)
	frames, err := readAll(pipe{bytes.NewReader(tiffFile(data, greyPage(side, side, nil), greyPage(side, side, tags{273: {8 + side*side}})))}, maxPixels)
	if err != nil || len(frames) != 2 {
		t.Fatal(len(frames), err)
	}
	for i, f := range frames {
		if string(f.Image.Planes[0].(*raster.Grid[uint8]).Pix) != data[i*side*side:][:side*side] {
			t.Errorf("page %d differs", i)
		}
	}
}

func TestABlankFineScanIsNoBomb(t *testing.T) {
	const width, height = 7016, 9920
	file := tiffFile(strings.Repeat("\xff", height/8), greyPage(width, height, tags{258: {1}, 259: {4}, 262: {0}, 279: {height / 8}}))
	frames, err := readAll(bytes.NewReader(file), maxPixels)
	if err != nil {
		t.Fatal(err)
	}
	holds(t, frames[0].Image.Planes[0], 1, 1)
}

func TestANoDataValueComesBackInAllItsDigits(t *testing.T) {
	for _, c := range []struct {
		noData       string
		bits, format uint32
		file, want   any
	}{
		{"-1.7976931348623157e+308", 64, 3, []float64{-math.MaxFloat64, 1}, []float64{-math.MaxFloat64, -math.MaxFloat64}},
		{"-1.79769313486232e+308", 64, 3, []float64{-math.MaxFloat64, 1}, []float64{-math.MaxFloat64, -math.MaxFloat64}},
		{"-9999.9", 64, 3, []float64{-9999.9, 1}, []float64{-9999.9, -9999.9}},
		{"-2147483647", 32, 2, []int32{math.MinInt32, 1}, []int32{math.MinInt32, -2147483647}},
		{"18446744073709551614", 64, 1, []uint64{3, 1}, []uint64{3, math.MaxUint64 - 1}},
	} {
		data, _ := binary.Append(nil, binary.LittleEndian, c.file)
		want, _ := binary.Append(nil, binary.LittleEndian, c.want)
		f := decode(t, tiffFile(string(data), greyPage(2, 1, tags{258: {c.bits}, 339: {c.format}, 42113: text(c.noData)})))[0]
		set(f.Image.Planes[0], 1, float32(*f.NoData))
		if out := encode(t, codec.TIFF, f); !bytes.HasPrefix(out[8:], want) {
			t.Errorf("%s: wrote %x, want %x", c.noData, out[8:][:len(want)], want)
		}
	}
}

func TestARestoredIntegerIsNotRoundedOntoNoData(t *testing.T) {
	f := decode(t, tiffFile("abcdefgh", greyPage(2, 1, tags{258: {32}, 339: {2}, 42113: text("0")})))[0]
	copy(f.Image.Planes[0].(*raster.Grid[float32]).Pix, []float32{0.3, -0.3})
	holds(t, decode(t, encode(t, codec.TIFF, f))[0].Image.Planes[0], 1, -1)
}

func TestOverviewsHaveTheBandsAndNoDataOfTheirScene(t *testing.T) {
	bands := tags{262: {2}, 277: {4}, 338: {0}, 33550: {1}, 42113: text("7")}
	frames := decode(t, tiffFile("abcdefgh", greyPage(2, 1, bands), greyPage(1, 1, tags{254: {1}, 262: {2}, 277: {4}})))
	if f := frames[1]; !f.Preview || len(f.Image.Planes) != 4 || f.NoData == nil || *f.NoData != 7 {
		t.Errorf("the overview has %d planes and no-data %v", len(f.Image.Planes), f.NoData)
	}
}

func TestFaxThatMerelyPermitsUncompressedModeIsRead(t *testing.T) {
	holds(t, decode(t, tiffFile("\x80", greyPage(8, 1, tags{258: {1}, 259: {4}, 262: {0}, 293: {2}, 279: {1}})))[0].Image.Planes[0], 1, 1)
}

func TestJPEGInTIFFAgreesWithLibtiffAndIsWrittenWithoutLoss(t *testing.T) {
	for m, codings := range map[*raster.Image][]string{
		random(1, 131, 100, 3, 0, 255): {"jpeg -r 48", "jpeg -t -w 80 -l 48", "jpeg:r -r 48", "jpeg:r -p separate -r 64"},
		random(2, 131, 100, 1, 1, 255): {"jpeg:r -r 48"},
		random(3, 131, 100, 3, 1, 255): {"jpeg:r -r 48"},
	} {
		for _, coding := range codings {
			t.Run(coding, func(t *testing.T) {
				file := tiffcp(t, encode(t, codec.TIFF, codec.NewFrame(m)), coding)
				f := decode(t, file)[0]
				sameWithin(t, f, decode(t, tiffcp(t, file, "none"))[0], 4)
				out, warnings := rewrite(t, codec.TIFF, f)
				mentions(t, warnings, "replaced by Deflate")
				sameImage(t, decode(t, tiffcp(t, out, "none"))[0].Image, f.Image)
			})
		}
	}
}
