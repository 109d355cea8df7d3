package segment

import (
	"encoding/binary"
	"image"
	"math"
	"os"
	"slices"
	"testing"

	"sprestore/internal/network"
	"sprestore/internal/raster"
)

func read(t *testing.T, path string) []byte {
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestNetworksAgreeWithPyTorch(t *testing.T) {
	const side = 64
	for _, folder := range []string{"../cosmic/", "../specks/"} {
		net, want := Load(string(read(t, folder+"weights.bin"))), read(t, folder+"testdata/pytorch.bin")
		tensors := net.newTensors()
		tensors[0].Reshape(side, side, Inputs)
		for i := range side * side * Inputs {
			tensors[0].Row(i / (side * Inputs))[i%(side*Inputs)] = float32(i*37%101)/64 - 0.75
		}
		out := net.run(tensors)
		for i := range side * side {
			if got, want := out.Row(i / side)[i%side*out.Channels], math.Float32frombits(binary.LittleEndian.Uint32(want[4*i:])); !(raster.Abs(got-want) < 1e-3) {
				t.Fatalf("%s: pixel %d is %g, and PyTorch's %g", folder, i, got, want)
			}
		}
	}
}

func TestARegionCrossesBlocks(t *testing.T) {
	track := image.Rect(blockSide-1, 40, blockSide+1, 41)
	regions := Load(string(read(t, "../cosmic/weights.bin"))).Regions(image.Pt(300, 90), func() Features {
		return func(dst *network.Tensor, window image.Rectangle) {
			for i := range dst.Width * dst.Height {
				on := float32(raster.Bit(window.Min.Add(image.Pt(i%dst.Width, i/dst.Width)).In(track)))
				copy(dst.Row(i / dst.Width)[i%dst.Width*Inputs:], []float32{2 * on, 2 * on, 3.7 * on, 1})
			}
		}
	})
	if !slices.ContainsFunc(regions, func(r Region) bool { return r.Bounds == track && r.Peak > 0 }) {
		t.Errorf("the regions are %v", regions)
	}
}
