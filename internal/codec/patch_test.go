package codec_test

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"sprestore/internal/codec"
)

// nudge changes one byte's worth of each frame's last sample.
func nudge(frames []*codec.Frame) {
	for _, f := range frames {
		all := samples(f.Image.Planes[0])
		set(f.Image.Planes[0], len(all)-1, float32(int(all[len(all)-1])^1))
	}
}

func TestAnUncompressedTIFFDiffersOnlyInItsChangedSamples(t *testing.T) {
	tile := string(noiseBytes(1, 256))
	for name, c := range map[string]struct {
		file   []byte
		frames int
	}{
		"a summary and an index":  {append(tiffFile("summary:ab:cd", greyPage(2, 1, tags{273: {16}}), greyPage(2, 1, tags{273: {19}})), "index"...), 2},
		"pages out of order":      {tiffFile("abcdef", greyPage(2, 1, tags{273: {12}}), greyPage(2, 1, nil), greyPage(2, 1, tags{273: {10}})), 3},
		"strips out of order":     {tiffFile("abcd", greyPage(2, 2, tags{273: {10, 8}, 278: {1}, 279: {2, 2}})), 1},
		"padded tiles":            {tiffFile(tile, greyPage(3, 2, tags{322: {16}, 323: {16}, 279: {256}})), 1},
		"padded rows of bits":     {tiffFile("\xff\x7f", greyPage(3, 2, tags{258: {1}, 266: {2}})), 1},
		"a microscope's offsets":  {tiffFile("ab", greyPage(2, 1, tags{34412: {8, 9}})), 1},
		"two stacks, a thumbnail": {fixture(t, "two-stacks.tif"), 6},
		"ImageJ, one directory":   {fixture(t, "imagej-one-directory.tif"), 3},
		"ImageJ, and a thumbnail": {tiffFile("abcdefg", greyPage(2, 1, tags{270: text("ImageJ=\nimages=3")}), greyPage(1, 1, tags{254: {1}, 273: {14}})), 4},
		"ImageJ, a broken chain":  {tiffFile("abcd", greyPage(1, 1, tags{270: text("ImageJ=\nimages=4")}), greyPage(1, 1, tags{273: {9}})), 4},
		"an old tifffile stack":   {tiffFile("abcdef", greyPage(2, 1, tags{270: text("shape=(3, 1, 2)")})), 3},
		"a pyramid":               {fixture(t, "pyramid.tif"), 2},
	} {
		for _, piped := range []bool{false, true} {
			t.Run(fmt.Sprint(name, piped), func(t *testing.T) {
				frames := decode(t, c.file)
				if piped {
					frames, _ = readAll(pipe{bytes.NewReader(c.file)}, maxPixels)
				}
				nudge(frames)
				out, warnings := rewrite(t, codec.TIFF, frames...)
				if n := differences(t, c.file, out); n != c.frames || len(frames) != c.frames || warnings != nil {
					t.Errorf("%d bytes of %d frames differ, with the warnings %q", n, len(frames), warnings)
				}
				sameFrames(t, decode(t, out), frames)
			})
		}
	}
}

func TestAFileThatCannotBePatchedIsLaidOutAnew(t *testing.T) {
	palette := func(offset uint32) tags {
		return greyPage(8, 1, tags{258: {1}, 262: {3}, 273: {offset}, 320: {0, 9 << 8, 0, 9 << 8, 0, 9 << 8}})
	}
	stack := tags{270: text(`{"truncated": true, "shape": [2, 1, 2]}`)}
	for name, file := range map[string][]byte{
		"pages that share samples":         tiffFile("ab", greyPage(2, 1, nil), greyPage(2, 1, nil)),
		"a late page outgrows its colours": tiffFile("abc", greyPage(1, 1, nil), greyPage(1, 1, tags{273: {9}}), palette(10)),
		"a sparse strip is filled":         tiffFile("ab", greyPage(1, 1, nil), greyPage(1, 2, tags{273: {9, 0}, 278: {1}, 279: {1, 0}})),
		"a stack beside a compressed page": tiffFile("abcd\x00e", greyPage(2, 1, stack), greyPage(1, 1, tags{259: {32773}, 273: {12}, 279: {2}})),
	} {
		t.Run(name, func(t *testing.T) {
			frames := decode(t, file)
			for i, f := range frames {
				set(f.Image.Planes[0], f.Image.Width*f.Image.Height-1, float32(3+i))
			}
			sameFrames(t, decode(t, encode(t, codec.TIFF, frames...)), frames)
		})
	}
}

func TestBytesThatNoTagAccountsForAreNeverLostInSilence(t *testing.T) {
	packed, unknown := tiffFile("\x00a", greyPage(1, 1, tags{259: {32773}, 279: {2}})), noiseBytes(1, 5000)
	for name, c := range map[string]struct {
		file          []byte
		warning       string
		irreplaceable bool
	}{
		"compressed":                   {slices.Concat(packed, unknown), "dropped 5000 bytes", true},
		"compressed, with few":         {slices.Concat(packed, unknown[:900]), "", false},
		"compressed, with padding":     {slices.Concat(packed, make([]byte, 90000)), "", false},
		"uncompressed":                 {slices.Concat(tiffFile("a", greyPage(1, 1, nil)), unknown), "kept 5000 bytes", false},
		"layers":                       {tiffFile("a", greyPage(1, 1, tags{37724: {1, 2}})), "kept Photoshop layers", false},
		"a compressed thumbnail":       {tiffFile("abc", greyPage(2, 1, nil), greyPage(1, 1, tags{254: {1}, 259: {7}, 273: {10}})), "kept reduced copies", false},
		"a pyramid, and unknown bytes": {slices.Concat(fixture(t, "pyramid-mixed.tif"), unknown), "kept reduced copies", false},
	} {
		frames := decode(t, c.file)
		_, warnings := rewrite(t, codec.TIFF, frames...)
		if mentions(t, warnings, c.warning); (warnings == nil) != (c.warning == "") || (frames[0].Irreplaceable != "") != c.irreplaceable {
			t.Errorf("%s: %q, and irreplaceable: %q", name, warnings, frames[0].Irreplaceable)
		}
	}
}

func TestAPyramidComesThroughANewLayout(t *testing.T) {
	for name, want := range map[string]string{"pyramid-deflate.tif": "A-", "pyramid-mixed.tif": "a--A--B"} {
		frames := decode(t, fixture(t, name))
		nudge(frames)
		out, warnings := rewrite(t, codec.TIFF, frames...)
		got := decode(t, out)
		if sameFrames(t, got, frames); series(got) != want || warnings != nil {
			t.Errorf("%s: the pages are %s, with the warnings %q", name, series(got), warnings)
		}
		if info := tool(t, nil, "tiffinfo", save(t, "a.tif", out)); bytes.Count(info, []byte("SubIFD Offsets")) != strings.Count(strings.ToLower(want), "a") {
			t.Errorf("%s: libtiff sees\n%s", name, info)
		}
	}
}

func TestStripsThatWereNeverWrittenAreWarnedOfOutsideAScene(t *testing.T) {
	page := greyPage(1, 2, tags{273: {8, 0}, 278: {1}, 279: {1, 0}})
	mentions(t, decode(t, tiffFile("a", page))[0].Warnings, "never written")
	if page[42113] = text("0"); decode(t, tiffFile("a", page))[0].Warnings != nil {
		t.Error("GDAL's sparse file is warned of")
	}
}

func TestANoDataValueMayBeTheEndOfFloat32InFewDigits(t *testing.T) {
	for _, sample := range []float32{-math.MaxFloat32, -3.40282e+38} {
		data := binary.LittleEndian.AppendUint32(nil, math.Float32bits(sample))
		f := decode(t, tiffFile(string(data), greyPage(1, 1, tags{258: {32}, 279: {4}, 339: {3}, 42113: text("-3.40282e+38")})))[0]
		if *f.NoData != float64(sample) {
			t.Errorf("the no-data value is %v beside a sample of %v", *f.NoData, sample)
		}
	}
}

func TestAPageCutFromAStackIsOnlyWarnedOf(t *testing.T) {
	mentions(t, decode(t, tiffFile("ab", greyPage(2, 1, tags{270: text("ImageJ=\nimages=9")})))[0].Warnings, "speaks of 9 images")
	// The bytes after pages that lie apart are not the rest of their stack.
	apart := decode(t, tiffFile("a-bcd", greyPage(1, 1, tags{270: text("ImageJ=\nimages=4")}), greyPage(1, 1, tags{273: {10}})))
	mentions(t, apart[0].Warnings, "the file holds 2")
}

func TestStatisticsGoWhenASampleChanges(t *testing.T) {
	page := greyPage(2, 1, tags{340: {0xabcdef}, 341: {0xabcdef}})
	for name, file := range map[string][]byte{
		"GDAL's, patched":       fixture(t, "statistics.tif"),
		"SMin, patched":         tiffFile("ab", page),
		"SMin, in a new layout": tiffFile("ab", page, page),
	} {
		has := func(file []byte) bool {
			return bytes.Contains(file, []byte("STATISTICS_")) || bytes.Contains(file, []byte("\xef\xcd\xab"))
		}
		frames := decode(t, file)
		if !has(encode(t, codec.TIFF, frames...)) {
			t.Errorf("%s: dropped though nothing changed", name)
		}
		nudge(frames)
		out := encode(t, codec.TIFF, frames...)
		if sameFrames(t, decode(t, out), frames); has(out) {
			t.Errorf("%s: stale", name)
		}
	}
}

func TestACloudOptimisedFileStaysOneOrWarns(t *testing.T) {
	const note = "GDAL_STRUCTURAL_METADATA_SIZE=000060 bytes\nLAYOUT=IFDS_BEFORE_DATA\nBLOCK_TRAILER=LAST_4_BYTES_REPEATED\n"
	const start = 8 + uint32(len(note))
	frames := decode(t, tiffFile(note+"abcdebcde", greyPage(5, 1, tags{273: {start}})))
	nudge(frames)
	out, warnings := rewrite(t, codec.TIFF, frames...)
	if warnings != nil || !bytes.HasPrefix(out[start:], []byte("abcddbcdd")) {
		t.Errorf("the chunk and its trailer are %.9q, with the warnings %q", out[start:], warnings)
	}
	_, warnings = rewrite(t, codec.TIFF, decode(t, tiffFile(note+"\x00a", greyPage(1, 1, tags{259: {32773}, 273: {start}, 279: {2}})))...)
	mentions(t, warnings, "no longer cloud-optimised")
}

// series writes each frame's series as a letter, which is a capital where the series ends.
func series(frames []*codec.Frame) string {
	var letters []byte
	for _, f := range frames {
		switch {
		case f.Series == codec.NoSeries:
			letters = append(letters, '-')
		case f.EndsSeries:
			letters = append(letters, 'A'+byte(f.Series))
		default:
			letters = append(letters, 'a'+byte(f.Series))
		}
	}
	return string(letters)
}

// stackOf returns a TIFF of so many pages with a description.
func stackOf(n int, description string) []byte {
	pages := []tags{greyPage(1, 1, tags{270: text(description)})}
	for i := 1; i < n; i++ {
		pages = append(pages, greyPage(1, 1, tags{273: {8 + uint32(i)}}))
	}
	return tiffFile(strings.Repeat("a", n), pages...)
}

// acquisition returns a file of NDTiff whose pages have so many channels, and that metadata for a channel and a time.
func acquisition(channels, times int, metadata string) []byte {
	var pages []tags
	for i := range channels * times {
		pages = append(pages, greyPage(1, 1, tags{273: {12 + uint32(i)}, 51123: text(fmt.Sprintf(metadata, i%channels, i/channels))}))
	}
	return tiffFile("\x91\x61\x07\x00"+strings.Repeat("a", len(pages)), pages...)
}

const omeSet = `<?xml version="1.0" encoding="ISO-8859-1"?><OME UUID="own"><Image Name="` + "\xb5" + `"><Pixels DimensionOrder="XYZCT" SizeZ="2" SizeC="2" SizeT="9">
<TiffData PlaneCount="32"><UUID FileName="a.ome.tif">other</UUID></TiffData>
<TiffData IFD="0" FirstT="8"><UUID>own</UUID></TiffData><TiffData IFD="1" FirstT="8" FirstC="1"><UUID>own</UUID></TiffData>
<TiffData IFD="2" FirstT="8" FirstZ="1"><UUID>own</UUID></TiffData><TiffData IFD="3" FirstT="8" FirstZ="1" FirstC="1"><UUID>own</UUID></TiffData>
</Pixels></Image></OME>`

func TestPagesKnowTheirSeries(t *testing.T) {
	for name, c := range map[string]struct {
		file []byte
		want string
	}{
		"plain pages":             {stackOf(3, "notes"), "aaA"},
		"ImageJ, no axes":         {stackOf(3, "ImageJ=\nimages=3"), "aaA"},
		"ImageJ, time, channel":   {fixture(t, "hyperstack-imagej.tif"), "ababAB"},
		"OME, channel, time":      {fixture(t, "hyperstack-ome.tif"), "aaAbbB"},
		"few slices, more times":  {fixture(t, "hyperstack-shaped.tif"), "abcdabcdABCD"},
		"enough slices":           {stackOf(30, "ImageJ=\nimages=30\nslices=5\nframes=6"), "aaaaAbbbbBccccCddddDeeeeEffffF"},
		"one time point of OME":   {stackOf(4, omeSet), "abAB"},
		"NDTiff":                  {acquisition(2, 3, `{"Axes": {"channel": "dye %d", "time": %d}}`), "ababAB"},
		"NDTiff, many positions":  {acquisition(5, 2, `{"Axes": {"position": %d, "angle": %d}}`), "abcdeABCDE"},
		"NDTiff, enough slices":   {acquisition(5, 6, `{"Axes": {"z": %d, "time": %d}}`), "aaaaAbbbbBccccCddddDeeeeEffffF"},
		"Micro-Manager's stack":   {acquisition(2, 3, `{"ChannelIndex": %d, "FrameIndex": %d}`), "ababAB"},
		"two stacks":              {fixture(t, "two-stacks.tif"), "a-aAbB"},
		"FITS extensions":         {fixture(t, "survey.fits"), "ABCDE"},
		"FITS of four axes":       {fitsImage("abcdefgh", 8, []int{1, 1, 4, 2}), "aaaAeeeE"},
		"FITS of three colours":   {fitsImage("abcdef", 8, []int{1, 1, 3, 2}), "abcABC"},
		"FITS, a degenerate axis": {fitsImage("abc", 8, []int{1, 1, 1, 3}), "aaA"},
	} {
		if got := series(decode(t, c.file)); got != c.want {
			t.Errorf("%s: %s, want %s", name, got, c.want)
		}
	}
}

func TestOnlyOMEOfSeveralFilesMindsItsName(t *testing.T) {
	for description, want := range map[string]bool{omeSet: true, strings.Replace(omeSet, ">other<", ">own<", 1): false, `<OME><BinaryOnly/></OME>`: true} {
		if got := decode(t, stackOf(1, description))[0].IfRenamed; (got != "") != want {
			t.Errorf("%q gave %q", description, got)
		}
	}
}
