package codec_test

import (
	"bytes"
	"image"
	"strings"
	"testing"

	"sprestore/internal/codec"
)

func TestY4MPlanesHaveTheirOwnSizes(t *testing.T) {
	for tag, c := range map[string]struct {
		chroma              image.Point
		planes, bytes, most int
	}{
		"":           {image.Pt(3, 2), 3, 1, 255},
		" C420paldv": {image.Pt(3, 2), 3, 1, 255},
		" C411":      {image.Pt(2, 3), 3, 1, 255},
		" C422p10":   {image.Pt(3, 3), 3, 2, 1023},
		" C444alpha": {image.Pt(5, 3), 4, 1, 255},
		" Cmono16":   {image.Pt(5, 3), 1, 2, 65535},
	} {
		body := strings.Repeat("\x02", c.bytes*(5*3+(c.planes-1)*c.chroma.X*c.chroma.Y))
		stream := []byte("YUV4MPEG2 W5 H3 F30000:1001 It A32:27" + tag + " XOWN=1\nFRAME\n" + body + "FRAME Xnote\n" + body)
		pages := decode(t, stream)
		if last := pages[len(pages)-1].Image; len(pages) != 2*c.planes || image.Pt(last.Width, last.Height) != c.chroma || last.Max != c.most {
			t.Errorf("%q: %d pages, the last %dx%d up to %d", tag, len(pages), last.Width, last.Height, last.Max)
		}
		if !bytes.Equal(encode(t, codec.Y4M, pages...), stream) {
			t.Errorf("%q does not come out as it went in", tag)
		}
	}
}

func TestY4MAsFFmpegWritesAndReadsIt(t *testing.T) {
	for _, layout := range []string{"yuv420p", "yuv422p10le", "gray12le"} {
		stream := tool(t, nil, "ffmpeg", "-v", "error", "-f", "lavfi", "-i", "testsrc=34x22:d=0.12", "-pix_fmt", layout, "-strict", "-1", "-f", "yuv4mpegpipe", "-")
		if !bytes.Equal(encode(t, codec.Y4M, decode(t, stream)...), stream) {
			t.Errorf("%s does not come out as it went in", layout)
		}
	}
}

func TestY4MFaultsAreNamed(t *testing.T) {
	for rest, cause := range map[string]string{
		"W2 Hx\nFRAME\n":                   "not a whole number",
		"W1 H1 Crgb\nFRAME\nabc":           "pixel format",
		"W1 H1 Cmono\nFRAME\naFRAMES\nb":   "a frame starts with",
		"W1 H1 Cmono10\nFRAME\n\xff\xff":   "10 bits cannot hold",
		"W2 H2\nFRAME\nabcde":              "Y4M",
		"W99999 H99999 Cmono\nFRAME\nabcd": "99999",
	} {
		if _, err := readAll(strings.NewReader("YUV4MPEG2 "+rest), maxPixels); !isRefusal(err) || !strings.Contains(err.Error(), cause) {
			t.Errorf("%q: %v", rest, err)
		}
	}
}
