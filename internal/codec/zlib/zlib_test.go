package zlib

import (
	"bytes"
	std "compress/zlib"
	"encoding/binary"
	"image"
	"image/png"
	"io"
	"math/rand/v2"
	"os"
	"testing"

	klauspost "github.com/klauspost/compress/zlib"
)

// texture mixes literals of a skewed alphabet, which get long codes, with matches of every reach.
func texture(r *rand.Rand, n int) []byte {
	var b []byte
	for spread, matches := 0.1+40*r.Float64()*r.Float64(), r.IntN(30); len(b) < n; {
		if len(b) == 0 || r.IntN(100) >= matches {
			b = append(b, byte(r.ExpFloat64()*spread))
			continue
		}
		distance := 1 + r.IntN(min(len(b), 1<<r.IntN(17)))
		for range 1 + r.IntN(1<<r.IntN(10)) {
			b = append(b, b[len(b)-distance])
		}
	}
	return b[:n]
}

func stdCompress(data []byte, level int) []byte {
	var out bytes.Buffer
	w, _ := std.NewWriterLevel(&out, level)
	w.Write(data[:len(data)/3])
	w.Flush()
	w.Write(data[len(data)/3:])
	w.Close()
	return out.Bytes()
}

func stdExpand(stream []byte, limit int64) ([]byte, error) {
	r, err := std.NewReader(bytes.NewReader(stream))
	if err != nil {
		return nil, err
	}
	return io.ReadAll(io.LimitReader(r, limit))
}

func TestBothDirectionsAgreeWithTheStandardLibrary(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	var c Compressor
	for i := range 120 {
		data := texture(r, r.IntN(1<<r.IntN(19)))
		got, err := Expand(stdCompress(data, i%10-2), 1<<20)
		if err != nil || !bytes.Equal(got, data) {
			t.Fatalf("case %d: reading gave %d of %d bytes, %v", i, len(got), len(data), err)
		}
		if got, err = stdExpand(c.Stream(data), 1<<20); err != nil || !bytes.Equal(got, data) {
			t.Fatalf("case %d: writing gave %d of %d bytes, %v", i, len(got), len(data), err)
		}
	}
}

func TestPiecesJoinIntoOneStream(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	var c Compressor
	var all []byte
	out, sum := bytes.NewBufferString(Header), Sum(nil)
	for i := range 9 {
		piece := texture(r, 1+r.IntN(100_000))
		c.Piece(out, piece, i == 8)
		all, sum = append(all, piece...), sum.Then(Sum(piece))
	}
	if got, err := stdExpand(binary.BigEndian.AppendUint32(out.Bytes(), sum.Value), 1<<20); err != nil || !bytes.Equal(got, all) {
		t.Fatalf("got %d of %d bytes, %v", len(got), len(all), err)
	}
}

func TestACutStreamGivesOnlyTrueBytes(t *testing.T) {
	data := texture(rand.New(rand.NewPCG(3, 3)), 2000)
	var r Reader
	for _, level := range []int{std.NoCompression, std.HuffmanOnly, std.DefaultCompression} {
		stream := stdCompress(data, level)
		for n := range stream {
			r.Reset(stream[:n])
			if got, err := io.ReadAll(&r); err != io.ErrUnexpectedEOF || !bytes.HasPrefix(data, got) {
				t.Fatalf("level %d, cut at %d of %d: %d bytes, %v", level, n, len(stream), len(got), err)
			}
		}
	}
}

// BenchmarkReader expands the differences of a photograph's neighbouring samples, as a PNG holds them.
func BenchmarkReader(b *testing.B) {
	file, _ := os.ReadFile("../../../testimages/camera.png")
	photo, err := png.Decode(bytes.NewReader(file))
	if err != nil {
		b.Fatal(err)
	}
	pix := photo.(*image.Gray).Pix
	for i := len(pix) - 1; i > 0; i-- {
		pix[i] -= pix[i-1]
	}
	stream := stdCompress(pix, std.DefaultCompression)
	for name, open := range map[string]func() (io.Reader, error){
		"ours":      func() (io.Reader, error) { r := new(Reader); r.Reset(stream); return r, nil },
		"std":       func() (io.Reader, error) { return std.NewReader(bytes.NewReader(stream)) },
		"klauspost": func() (io.Reader, error) { return klauspost.NewReader(bytes.NewReader(stream)) },
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				r, _ := open()
				if _, err := io.ReadFull(r, pix); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

func FuzzReader(f *testing.F) {
	r := rand.New(rand.NewPCG(4, 4))
	for level := -2; level < 7; level++ {
		f.Add(stdCompress(texture(r, 40<<(level+2)/3), level))
	}
	f.Fuzz(func(t *testing.T, stream []byte) {
		const limit = 1 << 18
		got, err := Expand(stream, limit-1)
		want, stdErr := stdExpand(stream, limit)
		// The standard library also takes a stream that names the empty dictionary.
		if len(want) == limit || len(stream) > 1 && stream[1]&0x20 != 0 {
			return
		}
		if (err == nil) != (stdErr == nil) || err == nil && !bytes.Equal(got, want) {
			t.Fatalf("got %d bytes, %v; the standard library %d bytes, %v", len(got), err, len(want), stdErr)
		}
	})
}
