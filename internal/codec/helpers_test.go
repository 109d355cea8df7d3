package codec_test

import (
	"bytes"
	"errors"
	"image"
	"image/color"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"sprestore/internal/codec"
	"sprestore/internal/codec/frame"
	"sprestore/internal/raster"
)

const maxPixels = 1e9

// pipe hides a reader's length.
type pipe struct{ io.Reader }

func readAll(r io.Reader, limit int64) (frames []*codec.Frame, err error) {
	reader, err := codec.NewReader(r, limit)
	for err == nil {
		var f *codec.Frame
		if f, err = reader.Next(); err == nil {
			frames = append(frames, f)
		}
	}
	if err == io.EOF {
		return frames, nil
	}
	return nil, err
}

func writeAll(format codec.Format, frames ...*codec.Frame) (data []byte, warnings []string, err error) {
	var out bytes.Buffer
	w := codec.NewWriter(&out, format)
	for _, f := range frames {
		more, err := w.Write(f)
		if warnings = append(warnings, more...); err != nil {
			return out.Bytes(), nil, err
		}
	}
	err = w.Close()
	return out.Bytes(), warnings, err
}

// decode reads data as a file and as a pipe, which must agree.
func decode(t testing.TB, data []byte) []*codec.Frame {
	t.Helper()
	frames, err := readAll(bytes.NewReader(data), maxPixels)
	if err != nil {
		t.Fatal(err)
	}
	piped, err := readAll(pipe{bytes.NewReader(data)}, maxPixels)
	if err != nil {
		t.Fatal("from a pipe:", err)
	}
	sameFrames(t, piped, frames)
	return frames
}

func encode(t testing.TB, format codec.Format, frames ...*codec.Frame) []byte {
	t.Helper()
	data, _ := rewrite(t, format, frames...)
	return data
}

func load(t testing.TB, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func fixture(t testing.TB, name string) []byte { return load(t, filepath.Join("testdata", name)) }

func save(t testing.TB, name string, data []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, data, 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

// tool returns what an outside program prints, and skips the test if it is not installed.
func tool(t testing.TB, stdin []byte, name string, args ...string) []byte {
	t.Helper()
	if _, err := exec.LookPath(name); err != nil {
		t.Skip(name, "is not installed")
	}
	var stderr bytes.Buffer
	cmd := exec.Command(name, args...)
	cmd.Stdin, cmd.Stderr = bytes.NewReader(stdin), &stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s: %v: %s%.200s", name, err, &stderr, out)
	}
	return out
}

func samples(p raster.Plane) []float32 {
	width, height := p.Size()
	all := make([]float32, width*height)
	for y := range height {
		p.Floats(all[y*width:][:width], 0, y)
	}
	return all
}

func sameImage(t testing.TB, got, want *raster.Image) {
	t.Helper()
	form := func(m *raster.Image) [6]int {
		return [...]int{m.Width, m.Height, int(m.Kind), m.Max, len(m.Planes), len(m.Extra)}
	}
	if form(got) != form(want) {
		t.Fatalf("width, height, kind, max, planes and extra are %v, want %v", form(got), form(want))
	}
	for c, p := range frame.Channels(want) {
		a, b := samples(frame.Channels(got)[c]), samples(p)
		for i := range b {
			if math.Float32bits(a[i]) != math.Float32bits(b[i]) {
				t.Fatalf("channel %d at (%d, %d) is %v, want %v", c, i%want.Width, i/want.Width, a[i], b[i])
			}
		}
	}
}

func sameFrames(t testing.TB, got, want []*codec.Frame) {
	t.Helper()
	if len(got) != len(want) {
		t.Fatalf("%d frames, want %d", len(got), len(want))
	}
	for i := range want {
		sameImage(t, got[i].Image, want[i].Image)
	}
}

// sameWithin compares the channels of two frames of one kind.
func sameWithin(t testing.TB, got, want *codec.Frame, tolerance float32) {
	t.Helper()
	ours, theirs := frame.Channels(got.Image), frame.Channels(want.Image)
	near := func(a, b float32) bool { return max(a-b, b-a) <= tolerance }
	if got.CMYK != want.CMYK || !slices.EqualFunc(ours, theirs, func(a, b raster.Plane) bool { return slices.EqualFunc(samples(a), samples(b), near) }) {
		t.Fatalf("the channels differ in kind, or by more than %v", tolerance)
	}
}

// looksLike compares colours, whatever the types that hold them. The tolerance is out of 255.
func looksLike(t testing.TB, got *raster.Image, want image.Image, tolerance float64) {
	t.Helper()
	if size := want.Bounds().Size(); got.Width != size.X || got.Height != size.Y {
		t.Fatalf("size %dx%d, want %v", got.Width, got.Height, size)
	}
	var channels [4][]float32
	for c := range 3 {
		channels[c] = samples(got.Planes[c%len(got.Planes)])
	}
	channels[3] = slices.Repeat([]float32{float32(got.Max)}, got.Width*got.Height)
	if len(got.Extra) > 0 {
		channels[3] = samples(got.Extra[0])
	}
	for i := range channels[0] {
		for c, v := range straight(want.At(i%got.Width, i/got.Width)) {
			if ours := float64(channels[c][i]) * 255 / float64(got.Max); math.Abs(ours-float64(v)/257) > tolerance+1e-3 {
				t.Fatalf("channel %d at (%d, %d) is %v, want %v", c, i%got.Width, i/got.Width, ours, float64(v)/257)
			}
		}
	}
}

// straight keeps the colour under a transparent pixel, which the color package's conversions lose.
func straight(c color.Color) [4]uint16 {
	if c, ok := c.(color.NRGBA); ok {
		return [4]uint16{uint16(c.R) * 257, uint16(c.G) * 257, uint16(c.B) * 257, uint16(c.A) * 257}
	}
	wide := color.NRGBA64Model.Convert(c).(color.NRGBA64)
	return [4]uint16{wide.R, wide.G, wide.B, wide.A}
}

// random returns an unsigned image of ramps with flat patches and noise, to exercise every coding.
func random(seed uint64, width, height, planes, extra, maxValue int) *raster.Image {
	r := rand.New(rand.NewPCG(seed, 0))
	m, row := frame.NewImage(width, height, planes, extra, raster.Unsigned, maxValue), make([]uint16, width)
	for _, p := range frame.Channels(m) {
		for y := range height {
			for x := range row {
				row[x] = uint16([]int{r.IntN(maxValue + 1), maxValue, x + 2*y + r.IntN(3)}[(x/40+y/9)%3] % (maxValue + 1))
			}
			frame.SetInts(p, y, row)
		}
	}
	return m
}

func mentions(t testing.TB, warnings []string, words string) {
	t.Helper()
	if !strings.Contains(strings.Join(warnings, "\n"), words) {
		t.Errorf("warnings %q do not mention %q", warnings, words)
	}
}

func noiseBytes(seed, n int) []byte {
	b := make([]byte, n)
	rand.NewChaCha8([32]byte{byte(seed), byte(seed >> 8), byte(seed >> 16)}).Read(b)
	return b
}

func holds(t testing.TB, p raster.Plane, want ...float32) {
	t.Helper()
	if got := samples(p); len(got) < len(want) || !slices.Equal(got[:len(want)], want) {
		t.Errorf("samples are %v, want %v", got[:min(len(got), len(want))], want)
	}
}

// isRefusal reports whether an error is one of ours, not one that leaked from a library.
func isRefusal(err error) bool {
	return codec.Refused(err) && !errors.Is(err, frame.ErrLossy)
}

// set changes sample i of a plane to v.
func set(p raster.Plane, i int, v float32) {
	switch g := p.(type) {
	case *raster.Grid[uint8]:
		g.Pix[i] = uint8(v)
	case *raster.Grid[uint16]:
		g.Pix[i] = uint16(v)
	case *raster.Grid[float32]:
		g.Pix[i] = v
	}
}

// differences counts the bytes in which two files of one length differ.
func differences(t testing.TB, a, b []byte) (n int) {
	t.Helper()
	if len(a) != len(b) {
		t.Fatalf("%d bytes became %d", len(a), len(b))
	}
	for i := range a {
		if a[i] != b[i] {
			n++
		}
	}
	return n
}

// rewrite returns frames in a format, and the warnings.
func rewrite(t testing.TB, format codec.Format, frames ...*codec.Frame) ([]byte, []string) {
	t.Helper()
	data, warnings, err := writeAll(format, frames...)
	if err != nil {
		t.Fatal(err)
	}
	return data, warnings
}
