// Command views shows training the pictures as the classifier sees them, so that both have one input.
//
// It reads pictures from standard input and answers each, in the little-endian layout of train/views.py.
package main

import (
	"bufio"
	"encoding/binary"
	"errors"
	"io"
	"log"
	"os"
	"slices"

	"sprestore/internal/median/classify"
	"sprestore/internal/median/impulse/levels"
	"sprestore/internal/raster"
	"sprestore/internal/scene"
	"sprestore/internal/stats"
)

func main() {
	in, out := bufio.NewReader(os.Stdin), bufio.NewWriter(os.Stdout)
	for {
		s, err := read(in)
		if err == io.EOF {
			return
		}
		if err == nil {
			err = write(out, classify.NewView(s, levels.Find(s).Values()))
		}
		if err != nil {
			log.Fatal(err)
		}
	}
}

// read takes a header, the planes, and a byte for each pixel that is 1 outside the scene.
func read(in io.Reader) (*scene.Scene, error) {
	var h struct{ Width, Height, Planes, Max int32 }
	if err := binary.Read(in, binary.LittleEndian, &h); err != nil {
		return nil, err
	}
	kind := raster.Unsigned
	if h.Max == 0 {
		kind = raster.Float
	}
	img := raster.New(int(h.Width), int(h.Height), int(h.Planes), kind, int(h.Max))
	var err error
	for _, p := range img.Planes {
		switch g := p.(type) {
		case *raster.Grid[uint8]:
			err = errors.Join(err, binary.Read(in, binary.LittleEndian, g.Pix))
		case *raster.Grid[uint16]:
			err = errors.Join(err, binary.Read(in, binary.LittleEndian, g.Pix))
		case *raster.Grid[float32]:
			err = errors.Join(err, binary.Read(in, binary.LittleEndian, g.Pix))
		}
	}
	hidden := raster.NewGrid[uint8](img.Width, img.Height)
	err = errors.Join(err, binary.Read(in, binary.LittleEndian, hidden.Pix))
	var outside []*raster.Mask
	if mask := stats.Equal(hidden, 1); mask.Count() > 0 {
		outside = slices.Repeat([]*raster.Mask{mask}, len(img.Planes))
	}
	return scene.New(img, outside), err
}

func write(out *bufio.Writer, v *classify.View) error {
	numbers := []int{len(v.Tiles), len(v.Picks), len(v.Facts)}
	for _, t := range v.Tiles {
		numbers = append(numbers, t.Plane, t.Corner.X, t.Corner.Y, raster.Bit(t.Reduced))
	}
	for _, p := range v.Picks {
		numbers = append(numbers, int(p.Group), p.Tile, raster.Bit(p.Glance))
	}
	var data []byte
	for _, n := range numbers {
		data = binary.LittleEndian.AppendUint32(data, uint32(n))
	}
	data, err := binary.Append(data, binary.LittleEndian, v.Facts)
	var features classify.Features
	for _, t := range v.Tiles {
		v.Features(&features, t)
		for i := range classify.Side * classify.Side {
			for _, f := range features[i/classify.Side][i%classify.Side] {
				data = append(data, byte(f))
			}
		}
	}
	_, failed := out.Write(data)
	return errors.Join(err, failed, out.Flush())
}
