package codec_test

import (
	"bytes"
	"testing"

	"sprestore/internal/codec"
)

func TestNetpbmAsPeopleSaveIt(t *testing.T) {
	for _, c := range []struct {
		name, in, out string
		want          []float32
	}{
		{"a space as the first sample", "P5\n2 1\n255\n \n", "", []float32{32, 10}},
		{"maxval", "P5\n2 1\n1023\n\x03\xff\x00\x20", "", []float32{1023, 32}},
		{"bitmap", "P4\n3 1\n\xa0", "", []float32{0, 1, 0}},
		{"plain colour", "P3\n1 1\n9\n1 2 3\n", "", []float32{1}},
		{"alpha", "P7\nWIDTH 1\nHEIGHT 1\nDEPTH 2\nMAXVAL 99\nTUPLTYPE GRAYSCALE_ALPHA\nENDHDR\nab", "", []float32{97}},
		{"bits with no spaces", "P1 3 1 101", "P1\n3 1\n1 0 1\n", []float32{0, 1, 0}},
		{"comments", "P2#a\n2#b\n1 9 1 #c\n2", "P2\n#a\n#b\n2 1\n9\n1 2\n", []float32{1, 2}},
		{"CRLF", "P5\r\n2 1\r\n255\r\nab", "P5\n2 1\n255\nab", []float32{97, 98}},
		{"CR, then a sample of 10", "P5\r2 1\r255\r\nb", "P5\n2 1\n255\n\nb", []float32{10, 98}},
		{"a byte-order mark", "\xef\xbb\xbfP2 1 1 9 7\r\n\x1a", "P2\n1 1\n9\n7\n", []float32{7}},
		{"UTF-16", "\xff\xfeP\x002\x00 \x001\x00 \x001\x00 \x009\x00 \x007\x00", "P2\n1 1\n9\n7\n", []float32{7}},
	} {
		t.Run(c.name, func(t *testing.T) {
			f := decode(t, []byte(c.in))[0]
			holds(t, f.Image.Planes[0], c.want...)
			if c.out == "" {
				c.out = c.in
			}
			if got := encode(t, codec.PNM, f); string(got) != c.out {
				t.Errorf("wrote %q, want %q", got, c.out)
			}
		})
	}
}

func TestNetpbmItselfReadsAndWritesTheSame(t *testing.T) {
	for i, form := range [][3]int{{1, 0, 1}, {1, 0, 15}, {1, 0, 255}, {3, 0, 255}, {3, 0, 4095}, {1, 0, 65535}, {3, 1, 255}, {5, 0, 300}} {
		m := random(uint64(i), 131, 17, form[0], form[1], form[2])
		file := encode(t, codec.PNM, codec.NewFrame(m))
		sameImage(t, decode(t, tool(t, file, "pamtopam"))[0].Image, m)
		if file[1] != '7' {
			plain := decode(t, tool(t, file, "pamtopnm", "-plain"))[0]
			sameImage(t, plain.Image, m)
			if !bytes.Equal(tool(t, encode(t, codec.PNM, plain), "pamtopnm"), file) {
				t.Errorf("plain %v does not convert back", form)
			}
		}
	}
}
