package page

import (
	"image"
	"math/rand/v2"
	"testing"

	"sprestore/internal/raster"
	"sprestore/internal/scenetest"
)

func read(img *raster.Image) *Page {
	return Read(img.Planes[len(img.Planes)/2].Floats, image.Rect(0, 0, img.Width, img.Height))
}

// marked reads a page of type with the given stem, on which the rectangles swap ink and paper.
func marked(stem int, marks ...image.Rectangle) *Page {
	print := scenetest.Print(stem)
	return read(scenetest.Inked(440, 520, func(x, y int) bool {
		ink := print(x, y)
		for _, r := range marks {
			ink = ink != image.Pt(x, y).In(r)
		}
		return ink
	}))
}

func pixel(x, y int) image.Rectangle { return image.Rect(x, y, x+1, y+1) }

func TestWhatIsDirt(t *testing.T) {
	letter := image.Rect(200, 440, 202, 450)
	var pairs []image.Rectangle
	for rng := rand.New(rand.NewPCG(1, 1)); len(pairs) < 120; {
		x, y := 100+rng.IntN(160), 340+rng.IntN(160)
		pairs = append(pairs, pixel(x, y), pixel(x+2, y))
	}
	for name, c := range map[string]struct {
		stem  int
		marks []image.Rectangle // of which the first is judged
		goes  bool
	}{
		"a pixel above thin type":      {2, []image.Rectangle{pixel(200, 437), letter}, false},
		"a pixel near the edge":        {2, []image.Rectangle{pixel(2, 450)}, true},
		"a pinhole":                    {4, []image.Rectangle{pixel(1, 450), image.Rect(0, 440, 30, 460)}, true},
		"a notch at the edge":          {4, []image.Rectangle{pixel(0, 450), image.Rect(0, 440, 30, 460)}, false},
		"specks that come in clusters": {4, pairs, true},
	} {
		if dirt := marked(c.stem, c.marks...).Dirt(0); dirt.Any(c.marks[0]) != c.goes {
			t.Errorf("%s: flagged %v", name, !c.goes)
		}
	}
}

func TestLettersAreOfLikeHeight(t *testing.T) {
	for name, c := range map[string]struct {
		mark, next image.Rectangle
		want       int
	}{
		"two letters":          {image.Rect(0, 10, 5, 20), image.Rect(7, 10, 12, 20), 1},
		"two that are kerned":  {image.Rect(0, 10, 5, 20), image.Rect(4, 10, 9, 20), 1},
		"an l before a letter": {image.Rect(0, 10, 1, 20), image.Rect(3, 10, 8, 20), 1},
		"an l alone":           {image.Rect(0, 10, 1, 20), image.Rect(50, 10, 55, 20), 0},
		"before a tall mark":   {image.Rect(0, 20, 5, 30), image.Rect(7, 0, 12, 30), 0},
		"two squiggles":        {image.Rect(0, 10, 9, 13), image.Rect(10, 10, 19, 13), 0},
	} {
		if got := len(inLines([]*raster.Component{{Bounds: c.mark}, {Bounds: c.next}}, image.Rectangle.Canon)); got != c.want {
			t.Errorf("%s: %d stand in a line", name, got)
		}
	}
}

func TestOnlyStrokesOutOfLineSpeakAgainstPrint(t *testing.T) {
	print, rng := scenetest.Print(2), rand.New(rand.NewPCG(1, 1))
	drops := make([]int, 40*40)
	for i := range drops {
		drops[i] = rng.IntN(7)
	}
	for name, c := range map[string]struct {
		mark  func(x, y int) bool
		print bool
	}{
		"dashes too short to read": {func(x, y int) bool { return x == y && x < 3 }, true},
		"blots":                    {func(x, y int) bool { return x < 5 && y < 5 }, true},
		"scratches":                {func(x, y int) bool { return x == y && x < 6 }, false},
	} {
		ink := func(x, y int) bool {
			y, cell := y-drops[y/16*40+x/16], y/16
			return cell < 10 && print(x, y+drops[cell*40+x/16]) || cell >= 10 && y/16 == cell && c.mark(x%16, y%16)
		}
		// In black and white it is a page either way, whose type is measured.
		if p := read(scenetest.Inked(640, 640, ink)); p.Letters == 0 || p.mostlyLetters != c.print {
			t.Errorf("among %s: %d letters, print %v", name, p.Letters, p.mostlyLetters)
		}
	}
}

func TestADitherIsAPageThoughLittleOfItIsBare(t *testing.T) {
	// The even rows, on which the tones are probed, are mostly paper.
	img := scenetest.Inked(256, 512, func(x, y int) bool { return y%2 == 1 || x%4 == 0 })
	if read(img) == nil {
		t.Error("it is no page")
	}
}
