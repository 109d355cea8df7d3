package codec_test

import (
	"bytes"
	"image/png"
	"io"
	"math/rand/v2"
	"testing"

	"golang.org/x/image/tiff"

	"sprestore/internal/codec"
	"sprestore/internal/codec/frame"
	"sprestore/internal/raster"
)

type subject struct {
	name  string
	image *raster.Image
}

// subjects are 512x512: photographs, one of them under 70% noise, and a chart of flat bars.
func subjects(t testing.TB) []subject {
	photo := func(name string) *raster.Image { return decode(t, load(t, "../../testimages/"+name))[0].Image }
	grey, r := photo("camera.png"), rand.New(rand.NewPCG(1, 2))
	noisy, deep, flat := grey.Clone(), frame.Rescale(grey, 65535), raster.New(512, 512, 3, raster.Unsigned, 255)
	for i := range 512 * 512 {
		if r.Float64() < 0.7 {
			noisy.Planes[0].(*raster.Grid[uint8]).Pix[i] = uint8(255 * r.IntN(2))
		}
		deep.Planes[0].(*raster.Grid[uint16]).Pix[i] ^= uint16(r.IntN(64))
		for c, p := range flat.Planes {
			if bar := i % 512 / 37; i/512 > bar*bar*53%400 {
				p.(*raster.Grid[uint8]).Pix[i] = uint8(bar * (c + 1) * 41)
			}
		}
	}
	return []subject{{"grey", grey}, {"noisy", noisy}, {"grey16", deep}, {"rgb", photo("astronaut.png")}, {"flat", flat}}
}

// measure reports the time a pixel, and the bytes a pixel if work writes any.
func measure(b *testing.B, name string, m *raster.Image, work func(w io.Writer) error) {
	b.Run(name, func(b *testing.B) {
		var out bytes.Buffer
		for b.Loop() {
			out.Reset()
			if err := work(&out); err != nil {
				b.Fatal(err)
			}
		}
		pixels := float64(m.Width * m.Height)
		b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N)/pixels, "ns/pixel")
		if out.Len() > 0 {
			b.ReportMetric(float64(out.Len())/pixels, "bytes/pixel")
		}
	})
}

func reading(data []byte) func(io.Writer) error {
	return func(io.Writer) error {
		_, err := readAll(bytes.NewReader(data), maxPixels)
		return err
	}
}

func writing(format codec.Format, m *raster.Image) func(io.Writer) error {
	return func(out io.Writer) error {
		w := codec.NewWriter(out, format)
		w.Write(codec.NewFrame(m))
		return w.Close()
	}
}

// BenchmarkPNG reads files that image/png wrote.
func BenchmarkPNG(b *testing.B) {
	for _, s := range subjects(b) {
		theirs, _ := png.Decode(bytes.NewReader(encode(b, codec.PNG, codec.NewFrame(s.image))))
		var file bytes.Buffer
		png.Encode(&file, theirs)
		measure(b, "read/"+s.name+"/ours", s.image, reading(file.Bytes()))
		measure(b, "read/"+s.name+"/std", s.image, func(io.Writer) error {
			_, err := png.Decode(bytes.NewReader(file.Bytes()))
			return err
		})
		measure(b, "write/"+s.name+"/ours", s.image, writing(codec.PNG, s.image))
		measure(b, "write/"+s.name+"/std", s.image, func(w io.Writer) error { return png.Encode(w, theirs) })
	}
}

// BenchmarkTIFF uses Deflate.
func BenchmarkTIFF(b *testing.B) {
	for _, s := range subjects(b) {
		file := encode(b, codec.TIFF, codec.NewFrame(s.image))
		theirs, _ := tiff.Decode(bytes.NewReader(file))
		measure(b, "read/"+s.name+"/ours", s.image, reading(file))
		measure(b, "read/"+s.name+"/x", s.image, func(io.Writer) error {
			_, err := tiff.Decode(bytes.NewReader(file))
			return err
		})
		measure(b, "write/"+s.name+"/ours", s.image, writing(codec.TIFF, s.image))
		measure(b, "write/"+s.name+"/x", s.image, func(w io.Writer) error {
			return tiff.Encode(w, theirs, &tiff.Options{Compression: tiff.Deflate})
		})
	}
}

func BenchmarkNetpbm(b *testing.B) {
	for _, s := range subjects(b) {
		measure(b, "read/"+s.name, s.image, reading(encode(b, codec.PNM, codec.NewFrame(s.image))))
		measure(b, "write/"+s.name, s.image, writing(codec.PNM, s.image))
	}
}
