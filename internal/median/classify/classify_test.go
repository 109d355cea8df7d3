package classify

import (
	"bytes"
	"encoding/binary"
	"image"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"sprestore/internal/noise"
	"sprestore/internal/raster"
	"sprestore/internal/scene"
	"sprestore/internal/scenetest"
	"sprestore/internal/simd"
)

func TestTheNetworkAgreesWithPyTorch(t *testing.T) {
	var recorded struct {
		Tiles  [3]Features
		Facts  [15]float32
		Logits Verdict
	}
	data, err := os.ReadFile("testdata/pytorch.bin")
	if err == nil {
		err = binary.Read(bytes.NewReader(data), binary.LittleEndian, &recorded)
	}
	if err != nil {
		t.Fatal(err)
	}
	var described [][]float32
	w := workers.Get().(*worker)
	for _, w.features = range recorded.Tiles {
		described = append(described, w.describe())
	}
	for k, got := range judge([]Pick{{Anywhere, 0, true}, {Anywhere, 1, true}, {Bright, 2, true}}, described, recorded.Facts[:]) {
		if want := recorded.Logits[k]; !(raster.Abs(got-want) < 1e-3) {
			t.Errorf("kind %d is %g, and PyTorch's %g", k, got, want)
		}
	}
}

func TestResidualsAgreeWithTheirTwin(t *testing.T) {
	defer func(level simd.Level) { simd.Active = level }(simd.Active)
	rng := rand.New(rand.NewPCG(1, 1))
	var lines [6][48 + 2*reach]float32
	for i := range len(lines) * len(lines[0]) {
		lines[i%6][i/6] = [...]float32{float32(math.NaN()), float32(math.Inf(1)), 0, float32(rng.NormFloat64())}[min(rng.IntN(30), 3)]
	}
	run := func() []byte {
		var c columns
		active().residuals(&c, lines[0][:], lines[1][:], lines[2][:], 48, 0.5)
		active().residuals(&c, lines[3][:], lines[4][:], lines[5][:], 48, 0.5)
		for i, v := range c.sums {
			if v != v {
				c.sums[i] = -1 // NaN has many forms
			}
		}
		data, _ := binary.Append(nil, binary.LittleEndian, &c)
		return data
	}
	simd.Active = simd.Portable
	want := run()
	for _, simd.Active = range simd.Available() {
		if !bytes.Equal(run(), want) {
			t.Errorf("%v differs", simd.Active)
		}
	}
}

func TestATileCoversEachKindOfFault(t *testing.T) {
	camera := scenetest.Load(t, "camera", 0)
	for g, fault := range map[Group]image.Rectangle{
		Bright: image.Rect(700, 540, 701, 541), Dark: image.Rect(30, 20, 31, 21), Rows: image.Rect(0, 550, 900, 551), Columns: image.Rect(333, 0, 334, 600),
	} {
		img := scenetest.Grey(900, 600, func(x, y int) float64 {
			if image.Pt(x, y).In(fault) {
				return float64(255 * raster.Bit(g != Dark))
			}
			return 60 + camera(x, y)/4
		})
		v := NewView(scene.New(img, nil), [][2]float32{{255, 0}})
		first := v.Picks[slices.IndexFunc(v.Picks, func(p Pick) bool { return p.Group == g })]
		if corner := v.Tiles[first.Tile].Corner; !first.Glance || !image.Rect(0, 0, Side, Side).Add(corner).Overlaps(fault) {
			t.Errorf("group %d starts with the tile at %v, and the fault is at %v", g, corner, fault)
		}
	}
}

func BenchmarkJudge(b *testing.B) {
	s := scene.New(scenetest.Corrupted(scenetest.Photograph(b, 512, 512, scenetest.Softened), noise.Options{Density: 0.7}), nil)
	for b.Loop() {
		Judge(s, [][2]float32{{255, 0}})
	}
}
