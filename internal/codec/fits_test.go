package codec_test

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"sprestore/internal/codec"
	"sprestore/internal/raster"
)

const fitsBlock = 2880

// fitsUnit returns a header, from cards such as KEY=value, and data.
func fitsUnit(data string, cards ...string) (b []byte) {
	for _, card := range append(cards, "END") {
		if key, value, ok := strings.Cut(card, "="); ok && strings.HasPrefix(value, "'") {
			card = fmt.Sprintf("%-8s= %s", key, value)
		} else if ok {
			card = fmt.Sprintf("%-8s= %20s", key, value)
		}
		b = append(b, (card + strings.Repeat(" ", 80))[:80]...)
	}
	fill := func(with byte) { b = append(b, bytes.Repeat([]byte{with}, (fitsBlock-len(b)%fitsBlock)%fitsBlock)...) }
	fill(' ')
	b = append(b, data...)
	fill(0)
	return b
}

func shapeCards(first string, bitpix int, axes []int) []string {
	cards := []string{first, fmt.Sprint("BITPIX=", bitpix), fmt.Sprint("NAXIS=", len(axes))}
	for i, n := range axes {
		cards = append(cards, fmt.Sprintf("NAXIS%d=%d", i+1, n))
	}
	return cards
}

func fitsImage(data string, bitpix int, axes []int, cards ...string) []byte {
	return fitsUnit(data, append(shapeCards("SIMPLE=T", bitpix, axes), cards...)...)
}

func fitsExtension(name, data string, axes []int, cards ...string) []byte {
	return fitsUnit(data, slices.Concat(shapeCards("XTENSION='IMAGE   '", 8, axes), []string{"PCOUNT=0", "GCOUNT=1", "EXTNAME='" + name + "'"}, cards)...)
}

func bigEndian(values any) string {
	b, _ := binary.Append(nil, binary.BigEndian, values)
	return string(b)
}

func gzipped(data []byte) []byte {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	w.Write(data)
	w.Close()
	return out.Bytes()
}

func verify(t *testing.T, file []byte) {
	t.Helper()
	tool(t, nil, "fitsverify", "-q", save(t, "a.fits", file))
}

const ourCard = "HISTORY Processed by sprestore"

// Each case reads three samples, of which the second is then set to the first's value less 1.
func TestFITSSampleTypes(t *testing.T) {
	const bias = raster.SignedBias
	for _, c := range []struct {
		bitpix       int
		cards        []string
		stored, want any
		kind         raster.Kind
		first        float32
	}{
		{8, nil, []uint8{200, 0, 255}, []uint8{200, 199, 255}, raster.Unsigned, 200},
		{8, []string{"BZERO=-128"}, []uint8{3, 0, 255}, []uint8{3, 2, 255}, raster.Float, -125},
		{16, nil, []int16{-5, 0, 9}, []int16{-5, -6, 9}, raster.Signed, bias - 5},
		{16, []string{"BZERO=3.2768D4", "BSCALE=1.0"}, []int16{-5, 0, 9}, []int16{-5, -6, 9}, raster.Unsigned, bias - 5},
		{16, []string{"BZERO=100", "BSCALE=-0.5"}, []int16{4, 0, 9}, []int16{4, 6, 9}, raster.Float, 98},
		{32, nil, []int32{-5, 0, 1<<30 + 1}, []int32{-5, -6, 1<<30 + 1}, raster.Float, -5},
		{32, []string{"BZERO=2147483648"}, []int32{7 - 1<<31, 0, 1}, []int32{7 - 1<<31, 6 - 1<<31, 1}, raster.Float, 7},
		{64, nil, []int64{-5, 0, 1<<60 + 1}, []int64{-5, -6, 1<<60 + 1}, raster.Float, -5},
		{64, []string{"BZERO=9223372036854775808"}, []int64{7 - 1<<63, 0, 1}, []int64{7 - 1<<63, 6 - 1<<63, 1}, raster.Float, 7},
		{-32, nil, []float32{2.5, 0, 0.1}, []float32{2.5, 1.5, 0.1}, raster.Float, 2.5},
		{-32, []string{"BSCALE=2"}, []float32{2.5, 0, 0.1}, []float32{2.5, 2, 0.1}, raster.Float, 5},
		{-64, nil, []float64{2.5, 0, 1e300}, []float64{2.5, 1.5, 1e300}, raster.Float, 2.5},
	} {
		t.Run(fmt.Sprint(c.bitpix, c.cards), func(t *testing.T) {
			f := decode(t, fitsImage(bigEndian(c.stored), c.bitpix, []int{3, 1}, c.cards...))[0]
			if holds(t, f.Image.Planes[0], c.first); f.Image.Kind != c.kind {
				t.Errorf("kind %d, want %d", f.Image.Kind, c.kind)
			}
			set(f.Image.Planes[0], 1, c.first-1)
			if out := encode(t, codec.FITS, f); !bytes.Equal(out, fitsImage(bigEndian(c.want), c.bitpix, []int{3, 1}, append(c.cards, ourCard)...)) {
				t.Errorf("wrote %x after %q", out[fitsBlock:][:24], bytes.TrimSpace(out[:fitsBlock]))
			}
			// Through TIFF the type stays, and every digit, unless the samples were scaled.
			back := encode(t, codec.FITS, decode(t, encode(t, codec.TIFF, f))...)
			if sameImage(t, decode(t, back)[0].Image, f.Image); (f.Exact == nil || f.Exact.Scaling == nil) && !bytes.Contains(back, []byte(bigEndian(c.want))) {
				t.Errorf("through TIFF: %x", back[fitsBlock:][:24])
			}
			verify(t, back)
		})
	}
}

func TestBlankIsTheNoDataValue(t *testing.T) {
	for _, c := range []struct {
		bitpix int
		cards  []string
		blank  any
	}{
		{8, []string{"BLANK=255"}, uint8(255)},
		{16, []string{"BLANK=-32768"}, int16(math.MinInt16)},
		{16, []string{"BLANK=32767", "BZERO=32768"}, int16(math.MaxInt16)},
		{16, []string{"BLANK=-1", "BSCALE=0.1"}, int16(-1)},
		{64, []string{"BLANK=-9223372036854775807"}, int64(-math.MaxInt64)},
	} {
		blank := bigEndian(c.blank)
		f := decode(t, fitsImage(blank+strings.Repeat("a", len(blank)), c.bitpix, []int{2, 1}, c.cards...))[0]
		holds(t, f.Image.Planes[0], float32(*f.NoData))
		set(f.Image.Planes[0], 1, float32(*f.NoData))
		if out := encode(t, codec.FITS, f); !bytes.HasPrefix(out[fitsBlock:], []byte(blank+blank)) {
			t.Errorf("%v: wrote %x", c.cards, out[fitsBlock:][:16])
		}
		converted := decode(t, encode(t, codec.TIFF, f))[0]
		if *converted.NoData != *f.NoData {
			t.Errorf("%v: no-data is %v in TIFF", c.cards, *converted.NoData)
		}
		if back := decode(t, encode(t, codec.FITS, converted))[0]; f.Exact == nil && *back.NoData != *f.NoData {
			t.Errorf("%v: no-data is %v after TIFF", c.cards, *back.NoData)
		}
	}
}

func TestNaNIsTheNoDataValueOfFloats(t *testing.T) {
	for _, bitpix := range []int{-32, -64} {
		f := decode(t, fitsImage("abcdefgh", bitpix, []int{1, 1}))[0]
		converted := decode(t, encode(t, codec.TIFF, f))[0]
		if _, warnings := rewrite(t, codec.FITS, converted); !math.IsNaN(*f.NoData) || !math.IsNaN(*converted.NoData) || warnings != nil {
			t.Errorf("no-data is %v, and %v in TIFF, which converts with %q", *f.NoData, *converted.NoData, warnings)
		}
	}
}

func TestAFITSFileKeepsAllButItsSamplesAndChecksums(t *testing.T) {
	file := fixture(t, "survey.fits")
	frames := decode(t, file)
	for i, first := range []float32{40000, 40035, 40070, 100, 1 << 30} {
		if holds(t, frames[i].Image.Planes[0], first); (frames[i].Warnings != nil) != (first == 1<<30) { // float32 blurs those
			t.Error(i, frames[i].Warnings)
		}
	}
	if len(frames) != 5 || differences(t, file, encode(t, codec.FITS, frames...)) > 0 {
		t.Fatal("the file changed with its samples unchanged")
	}
	if _, _, err := writeAll(codec.FITS, frames[:4]...); err == nil {
		t.Error("it was written without its last plane")
	}
	_, warnings := rewrite(t, codec.TIFF, frames...)
	mentions(t, warnings, `the FITS header, extension "DQ", HDU 4`)
	for i := range frames {
		frames := decode(t, file)
		set(frames[i].Image.Planes[0], 3, 101)
		out := encode(t, codec.FITS, frames...)
		sameFrames(t, decode(t, out), frames)
		var changed []string
		for at := 0; at < len(file); at += 80 {
			if !bytes.Equal(file[at:][:80], out[at:][:80]) && at >= fitsBlock {
				changed = append(changed, string(out[at:][:8]))
			}
		}
		if len(changed) != 3 || changed[0] != "CHECKSUM" || changed[1] != "DATASUM " || bytes.Count(out, []byte("HISTORY")) != 1 {
			t.Errorf("plane %d changed %q", i, changed)
		}
		verify(t, out)
	}
}

func TestTheHistoryCardFindsRoom(t *testing.T) {
	full := slices.Repeat([]string{"COMMENT x"}, 30)
	for blocks, cards := range map[int][]string{3: full, 2: append(full[1:], "")} {
		f := decode(t, fitsImage("a", 8, []int{1, 1}, cards...))[0]
		set(f.Image.Planes[0], 0, 1)
		out := encode(t, codec.FITS, f)
		if len(out) != blocks*fitsBlock {
			t.Errorf("%d bytes, want %d blocks", len(out), blocks)
		}
		verify(t, out)
	}
}

func TestDamageIsNamedBeforeAChecksumHidesIt(t *testing.T) {
	mentions(t, decode(t, patched(t, "survey.fits", bigEndian([]int16{7232, 7233}), 0, "x"))[2].Warnings, "DATASUM")
}

func TestWhichExtensionsAreRestored(t *testing.T) {
	restored := func(extension []byte) bool {
		return len(decode(t, append(fitsImage("a", 8, []int{1, 1}), extension...))) == 2
	}
	for name := range strings.FieldsSeq("DQ dq PIXELDQ MASK BPM FLAGS QUAL ERR SCI_ERR CHIP1.ERR UNCERT VAR VAR_POISSON IVAR STAT WHT WEIGHT2 CTX EXPMAP D2IMARR WAVELENGTH ERRDATA WHTIMAGE DQARR IVARRAW SIG") {
		if restored(fitsExtension(name, "b", []int{1, 1})) {
			t.Errorf("%s is restored", name)
		}
	}
	for name := range strings.FieldsSeq("SCI IMAGE DATA FLUX im4 CCD01 EXP2 MASKED CONTINUUM SIGNAL") {
		if !restored(fitsExtension(name, "b", []int{1, 1})) {
			t.Errorf("%s is not restored", name)
		}
	}
	if restored(fitsExtension("X", "b", []int{1, 1}, "HDUCLAS2='ERROR'")) || restored(fitsExtension("GRID", "bc", []int{2})) {
		t.Error("an error by its class, or a list beside an image, is restored")
	}
	if counts := strings.Repeat("a", 90) + strings.Repeat("b", 38); restored(fitsExtension("VISITS", counts, []int{16, 8})) || !restored(fitsExtension("TIME_SERIES", string(noiseBytes(1, 128)), []int{16, 8})) {
		t.Error("a name that does not tell should leave it to the samples")
	}
	_, warnings := rewrite(t, codec.FITS, decode(t, append(fitsImage("a", 8, []int{1, 1}), fitsExtension("MASKBITS", "b", []int{1, 1})...))...)
	mentions(t, warnings, "only copied")
	holds(t, decode(t, fitsImage("ab", 8, []int{2}))[0].Image.Planes[0], 'a', 'b')
	r, _ := codec.NewReader(bytes.NewReader(fitsImage("a", 8, []int{1, 1}, "EXTNAME='MASK'")), maxPixels)
	r.AsMask()
	if _, err := r.Next(); err != nil {
		t.Error(err)
	}
}

func TestFITSAsPeopleSaveIt(t *testing.T) {
	file := fitsImage("abcd", 8, []int{2, 2})
	for name, variant := range map[string][]byte{
		"without its last padding": file[:fitsBlock+4],
		"with spare blocks":        slices.Concat(file, make([]byte, fitsBlock)),
		"with a header of no data": slices.Concat(file, fitsExtension("SCI", "", nil)),
		"gzipped":                  gzipped(file),
		"gzipped in parts, padded": slices.Concat(gzipped(file[:99]), gzipped(file[99:]), make([]byte, 9)),
	} {
		t.Run(name, func(t *testing.T) {
			f := decode(t, variant)[0]
			set(f.Image.Planes[0], 0, 'A')
			out := encode(t, codec.FITSGzip, f)
			if holds(t, decode(t, out)[0].Image.Planes[0], 'A', 'b', 'c', 'd'); f.Warnings != nil || !bytes.HasPrefix(out, []byte("\x1f\x8b")) {
				t.Errorf("wrote %.8q with the warnings %q", out, f.Warnings)
			}
		})
	}
	mentions(t, decode(t, append(file, "xtension"...))[0].Warnings, "after the last HDU")
}

func TestPagesBecomeCubes(t *testing.T) {
	frames := []*codec.Frame{codec.NewFrame(random(1, 5, 4, 1, 0, 4095)), codec.NewFrame(random(2, 5, 4, 1, 0, 4095)), codec.NewFrame(random(3, 5, 4, 3, 0, 255))}
	out := encode(t, codec.FITS, frames...)
	back := decode(t, out)
	if got := series(back); got != "aACDE" {
		t.Fatalf("the series are %s", got)
	}
	holds(t, back[1].Image.Planes[0], samples(frames[1].Image.Planes[0])...)
	holds(t, back[4].Image.Planes[0], samples(frames[2].Image.Planes[2])...)
	verify(t, out)
}

func TestFITSRefusals(t *testing.T) {
	good := fitsImage("a", 8, []int{1, 1})
	zipped := gzipped(good)
	refuses(t, []refusal{
		{fixture(t, "tiled.fits"), "tile compression, in extension \"COMPRESSED_IMAGE\"; unpack the file with funpack"},
		{fitsImage("", 8, nil), "no image"},
		{fitsImage("ab", 8, []int{0, 1}, "GROUPS=T", "PCOUNT=1"), "no image"},
		{fitsImage("a", 8, []int{1, 1}, "EXTNAME='WHT'"), "flags, errors or weights"},
		{fitsImage("a", 12, []int{1, 1}), "BITPIX"},
		{fitsImage("a", 8, []int{-1, 1}), "NAXIS1"},
		{fitsImage("a", 8, []int{1, 1}, "BSCALE=0"), "BSCALE"},
		{fitsImage("a", 8, []int{1, 1}, "BZERO=NaN"), "BZERO"},
		{fitsImage("a", 8, []int{30000, 30000}), "promises"},
		{fitsImage("a", 8, []int{1, 1, 1 << 62, 1 << 62}), "promises"},
		{fitsImage("a", 8, []int{1 << 40, 1 << 40}), "--max-pixels"},
		{good[:300], "ends in a header"},
		{slices.Concat(good, good), "joined"},
		{zipped[:len(zipped)-4], "truncated gzip"},
		{append(zipped[:len(zipped)-8:len(zipped)-8], "checksum"...), "damaged"},
	})
}

func TestSamplesThatFloat32BlursAreWarnedOf(t *testing.T) {
	for samples, want := range map[[3]float64]bool{
		{0.1, 0.2, 0.3}: false, {1e9 + 1, 1e9 + 1, 1e9 + 1}: false, {1 << 23, 1<<23 + 1, 1<<23 + 2}: false, {0.1, 0.2, -1e300}: false,
		{1e9, 1e9 + 1, 1e9 + 200}: true, {1e-50, 2e-50, 0}: true, {1e50, 2e50, 0}: true,
	} {
		if got := decode(t, fitsImage(bigEndian(samples), -64, []int{3, 1}))[0].Warnings; (got != nil) != want {
			t.Errorf("%v gave %q", samples, got)
		}
	}
}
