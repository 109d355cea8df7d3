package codec_test

import (
	"bytes"
	"encoding/binary"
	"image/jpeg"
	"slices"
	"strings"
	"testing"

	"sprestore/internal/codec"
	"sprestore/internal/codec/frame"
)

func TestJPEGMetadata(t *testing.T) {
	segment := func(marker, body string) string { return "\xff" + marker + be32(len(body) + 2)[2:] + body }
	with := func(segments string) *frame.Frame {
		file := fixture(t, "jpeg.turned.jpg")
		end := len(file) - 2
		return decode(t, slices.Concat(file[:end], []byte(segments), file[end:]))[0]
	}
	first, second := segment("\xe2", "ICC_PROFILE\x00\x01\x02pro"), segment("\xe2", "ICC_PROFILE\x00\x02\x02file")
	f := with(second + first + segment("\xe1", "http://ns.adobe.com/xap/1.0/\x00<x/>") + segment("\xe0", "JFIF\x00\x01\x01\x02\x00\x0a\x00\x14\x00\x00"))
	if string(f.ICC) != "profile" || string(f.XMP) != "<x/>" || f.Orientation != 6 || f.Resolution != (frame.Resolution{X: 1000, Y: 2000}) {
		t.Errorf("got %q, %q, orientation %d and %v", f.ICC, f.XMP, f.Orientation, f.Resolution)
	}
	mentions(t, with(second).Warnings, "ICC")
}

func TestEXIFResolutionServesWhereJFIFHasNone(t *testing.T) {
	file := tool(t, fixture(t, "jpeg.restarts.jpg"), "exiftool", "-n", "-IFD0:XResolution=300", "-IFD0:YResolution=150", "-IFD0:ResolutionUnit=2", "-")
	if out := encode(t, codec.PNG, decode(t, file)...); !bytes.Contains(out, []byte("pHYs"+be32(11811)+be32(5906)+"\x01")) {
		t.Error("the PNG lacks the resolution")
	}
}

func TestAnySubsamplingAgreesWithLibjpeg(t *testing.T) {
	partly := save(t, "scans", []byte("0;\n1 2;\n"))
	for i, sampling := range []string{"2x2", "2x1", "1x2", "4x1", "2x2,2x1,2x1", "3x1", "1x4", "3x2", "2x2,2x1,1x1", "1x1,2x2,2x2", "2x2 -rgb"} {
		t.Run(sampling, func(t *testing.T) {
			photo := encode(t, codec.PNM, codec.NewFrame(random(1, 5+13*i, 71-7*i, 3, 0, 255)))
			with := func(options ...string) []byte {
				return tool(t, photo, "cjpeg", append(strings.Fields("-sample "+sampling), options...)...)
			}
			want := decode(t, with())
			sameWithin(t, want[0], decode(t, tool(t, with(), "djpeg"))[0], 4)
			// These change how the coefficients are coded, and so no sample.
			for _, options := range [][]string{{"-optimize", "-restart", "3B"}, {"-scans", partly, "-restart", "2B"},
				{"-progressive"}, {"-progressive", "-restart", "1"}, {"-progressive", "-restart", "3B"}} {
				sameFrames(t, decode(t, with(options...)), want)
			}
		})
	}
}

func TestSubsampledInksAgreeWithLibjpeg(t *testing.T) {
	sameWithin(t, decode(t, fixture(t, "inks.jpg"))[0], decode(t, fixture(t, "inks.tif"))[0], 3)
}

func TestMotionJPEGGetsTheStandardTables(t *testing.T) {
	var whole bytes.Buffer
	jpeg.Encode(&whole, stdPNG(t, fixture(t, "rgb.png")), nil)
	file := whole.Bytes()
	bare := slices.Concat(file[:bytes.Index(file, []byte("\xff\xc4"))], file[bytes.Index(file, []byte("\xff\xda")):])
	sameFrames(t, decode(t, bare), decode(t, file))
}

func TestWebPMetadata(t *testing.T) {
	file, exif := fixture(t, "rgba.lossless.webp"), decode(t, fixture(t, "jpeg.turned.jpg"))[0].EXIF
	for kind, body := range map[string][]byte{"ICCP": []byte("odd"), "EXIF": exif} {
		file = binary.LittleEndian.AppendUint32(append(file, kind...), uint32(len(body)))
		file = slices.Concat(file, body, make([]byte, len(body)&1))
	}
	binary.LittleEndian.PutUint32(file[4:], uint32(len(file)-8))
	if f := decode(t, file)[0]; string(f.ICC) != "odd" || !bytes.Equal(f.EXIF, exif) || f.Orientation != 6 {
		t.Errorf("got %q and orientation %d", f.ICC, f.Orientation)
	}
}

func TestBMPRunsOfFourBits(t *testing.T) {
	// A run of two colours in turn, a jump to the row above, a literal, and an early end.
	const runs = "\x03\x12" + "\x00\x02\x00\x01" + "\x00\x03\x21\x20" + "\x00\x01"
	file, _ := binary.Append([]byte("BM"), binary.LittleEndian,
		[]uint32{66 + uint32(len(runs)), 0, 66, 40, 6, 2, 4<<16 | 1, 2, 0, 0, 0, 3, 0, 0x070707, 0x101010, 0x202020})
	holds(t, decode(t, append(file, runs...))[0].Image.Planes[0], 7, 7, 7, 32, 16, 32, 16, 32, 16, 7, 7, 7)
}
