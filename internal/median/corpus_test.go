package median_test

import (
	"flag"
	"fmt"
	"maps"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"sprestore/internal/median"
	"sprestore/internal/raster"
	"sprestore/internal/restore"
	"sprestore/internal/scene"
	"sprestore/internal/tile"
)

var update = flag.Bool("update", false, "write testdata/corpus.tsv anew")

// A damage returns a noisy copy of a scene, and what a perfect restoration would give.
type damage func(clean *raster.Image) (noisy, truth *raster.Image)

// impulses strikes blocks of a size at a density that depends on the place. salt is the share that are white.
func impulses(width, height int, salt float64, density shade) damage {
	return func(clean *raster.Image) (_, _ *raster.Image) {
		noisy := clean.Clone()
		for c := range noisy.Planes {
			for i, pix := 0, samples(noisy, c); i < len(pix); i++ {
				x, y := i%side, i/side
				if draw := chance(x/width, y/height, 1000+c+10*width) / density(x, y); draw < 1 {
					pix[i] = uint8(either(draw < salt, 255, 0))
				}
			}
		}
		return noisy, clean
	}
}

func samples(img *raster.Image, channel int) []uint8 {
	return img.Planes[channel].(*raster.Grid[uint8]).Pix
}

func even(density float64) shade { return func(int, int) float64 { return density } }

func scattered(density float64) damage { return impulses(1, 1, 0.5, even(density)) }

func where(density float64, inside func(x, y int) bool) damage {
	return impulses(1, 1, 0.5, func(x, y int) float64 { return either(inside(x, y), density, 1e-12) })
}

func (d damage) and(more damage) damage {
	return func(clean *raster.Image) (_, _ *raster.Image) {
		noisy, _ := d(clean)
		noisy, _ = more(noisy)
		return noisy, clean
	}
}

func asJPEG(quality int) damage {
	return func(img *raster.Image) (_, _ *raster.Image) { return compressed(img, quality), img }
}

func (d damage) warped(factor, degrees float64) damage {
	return func(clean *raster.Image) (_, _ *raster.Image) {
		noisy, _ := d(clean)
		return warped(noisy, factor, degrees), warped(clean, factor, degrees)
	}
}

func values(density float64, value func(x, y, channel int, v float64) float64) damage {
	return func(clean *raster.Image) (_, _ *raster.Image) {
		return channels(clean, func(c int, s shade) shade {
			return func(x, y int) float64 { return either(chance(x, y, 2000) < density, value(x, y, c, s(x, y)), s(x, y)) }
		}), clean
	}
}

func anyValue(x, y, c int, _ float64) float64 { return 255 * chance(x, y, 3000+c) }

func band(_, y int) bool { return y >= 70 && y < 110 }

// atLevels are the kinds that leave impulses at black and white.
var atLevels = map[string]damage{
	"0.03%": scattered(3e-4), "0.2%": scattered(0.002), "5%": scattered(0.05), "30%": scattered(0.3), "70%": scattered(0.7), "90%": scattered(0.9),
	"salt": impulses(1, 1, 1, even(0.1)), "pepper": impulses(1, 1, 0, even(0.1)), "dense salt": impulses(1, 1, 1, even(0.8)),
	"band":          where(0.3, band),
	"patch":         where(0.3, func(x, y int) bool { return band(x, y) && x >= 150 && x < 190 }),
	"dense disc":    where(0.9, func(x, y int) bool { return math.Hypot(float64(x-150), float64(y-150)) < 50 }),
	"rows":          where(0.3, func(_, y int) bool { return y%2 == 0 }),
	"whole rows":    where(1, func(_, y int) bool { return y%61 == 7 }),
	"columns":       where(0.4, func(x, _ int) bool { return x%9 == 0 }),
	"border":        where(0.4, func(x, y int) bool { return min(x, y, side-1-x) < 3 }),
	"lattice":       where(1, func(x, y int) bool { return x%4 == 1 && y%4 == 2 }),
	"fade":          impulses(1, 1, 0.5, func(x, _ int) float64 { return 0.8 * float64(x+1) / side }),
	"1x2":           impulses(2, 1, 0.5, even(0.1)),
	"3x3":           impulses(3, 3, 0.5, even(0.1)),
	"7x7":           impulses(7, 7, 0.5, even(0.1)),
	"several sizes": scattered(0.01).and(impulses(2, 2, 0.5, even(0.01))).and(impulses(3, 2, 0.5, even(0.01))),
	"whole pixels":  values(0.05, func(x, y, _ int, _ float64) float64 { return either(chance(x, y, 4000) < 0.5, 255, 0) }),
}

// rare are the kinds that only some scenes get.
var rare = map[string]damage{
	"pure patch":    where(1, func(x, y int) bool { return band(x, y) && x >= 150 && x < 170 }),
	"whole columns": where(1, func(x, _ int) bool { return x%61 == 7 }),
	"some wider":    scattered(0.05).and(impulses(2, 2, 0.5, even(0.02))),
	"dense pepper":  impulses(1, 1, 0, even(0.8)),
	"inner levels":  values(0.4, func(x, y, c int, _ float64) float64 { return either(chance(x, y, 4000+c) < 0.5, 235, 16) }),
	"crowded sizes": impulses(2, 2, 0.5, even(0.05)).and(impulses(3, 2, 0.5, even(0.05))).and(impulses(1, 3, 0.5, even(0.03))).and(impulses(3, 3, 0.5, even(0.05))),
}

// A scene gets all of atLevels unless only names fewer, and those that also names.
var (
	only = map[string][]string{
		"colour":         {"0.03%", "0.2%", "30%", "70%", "3x3", "band", "several sizes", "whole pixels"},
		"texture":        {"0.2%", "5%", "90%", "patch", "rows", "3x3"},
		"coarse texture": {"0.03%", "dense disc"},
		"negative print": {"5%", "90%"},
	}
	also = map[string][]string{
		"colour":     {"1% of any value", "2%, JPEG 90", "turned"},
		"photograph": {"pure patch"}, "portrait": {"pure patch", "whole columns", "some wider"},
		"clouds": {"inner levels"}, "drawing": {"inner levels"}, "ruled": {"crowded sizes"}, "caption": {"dense pepper"},
	}
)

// manyValued are tried on photographs only.
var manyValued = map[string]damage{
	"0.5%, JPEG 75": scattered(0.005).and(asJPEG(75)), "2%, JPEG 90": scattered(0.02).and(asJPEG(90)), "10%, JPEG 60": scattered(0.1).and(asJPEG(60)),
	"5%, JPEG 97": scattered(0.05).and(asJPEG(97)), "band, JPEG 85": where(0.3, band).and(asJPEG(85)),
	"turned": scattered(0.05).warped(1, 7), "enlarged": scattered(0.04).warped(1.8, 0), "JPEG, shifted": scattered(0.03).and(asJPEG(85)).shifted(),
	"1% of any value": values(0.01, anyValue), "20% of any value": values(0.2, anyValue), "50% of any value": values(0.5, anyValue),
	"any value and 20%": values(0.1, anyValue).and(scattered(0.2)),
	"flipped bits":      values(0.08, func(x, y, c int, v float64) float64 { return float64(int(v) ^ 1<<int(8*chance(x, y, 5000+c))) }),
}

// shifted takes JPEG's blocks off their grid.
func (d damage) shifted() damage {
	return func(clean *raster.Image) (_, _ *raster.Image) {
		shift := func(_ int, s shade) shade { return func(x, y int) float64 { return s(x+2, y+1) } }
		noisy, _ := d(clean)
		return channels(noisy, shift), channels(clean, shift)
	}
}

var photographs = []string{"photograph", "portrait"}

// outcome restores a copy of a noisy image with the given modes.
func outcome(t *testing.T, noisy, truth *raster.Image, modes ...median.Mode) (quality float64, report restore.Report) {
	img, opt := noisy.Clone(), restore.Defaults()
	opt.Detect.Modes = modes
	result, err := restore.Run(img, opt)
	if err != nil {
		t.Error(err)
	}
	return decibels(img, truth), result.Report
}

// decibels stops at 60, above which single samples decide.
func decibels(img, truth *raster.Image) float64 {
	sum := 0
	for c := range img.Planes {
		want := samples(truth, c)
		for i, v := range samples(img, c) {
			sum += (int(v) - int(want[i])) * (int(v) - int(want[i]))
		}
	}
	return min(10*math.Log10(255*255*float64(side*side*len(img.Planes))/float64(sum)), 60)
}

func TestCleanScenesStayAsTheyAre(t *testing.T) {
	struck, spared := scenes(t)
	maps.Copy(spared, struck)
	// The classifier takes these for noise. Mending its training data should shorten the list.
	mistaken := []string{"caption", "coloured caption", "clouds that clip one band", "posterised", "random dither"}
	for name, img := range spared {
		if found := median.Detect(scene.New(img, nil), median.Options{}); len(found.Found)+len(found.Levels)+len(found.Warnings) > 0 != slices.Contains(mistaken, name) {
			t.Errorf("%s: found %v at %v, with warnings %q", name, found.Found, found.Levels, found.Warnings)
		}
	}
}

// TestCorpus crosses the scenes with the kinds of noise. No result may fall below the one on record, and
// on an ordinary photograph none may fall below a plain filter's, unless it is left with advice.
func TestCorpus(t *testing.T) {
	const path, slack = "testdata/corpus.tsv", 0.1
	struck, _ := scenes(t)
	var cases [][2]string
	for _, scene := range slices.Sorted(maps.Keys(struck)) {
		kinds := only[scene]
		if kinds == nil {
			kinds = slices.Sorted(maps.Keys(atLevels))
		}
		kinds = slices.Concat(kinds, also[scene])
		if slices.Contains(photographs, scene) {
			kinds = append(kinds, slices.Sorted(maps.Keys(manyValued))...)
		}
		for _, kind := range kinds {
			cases = append(cases, [2]string{scene, kind})
		}
	}
	file, _ := os.ReadFile(path)
	recorded, rows := strings.Split(string(file), "\n"), make([]string, len(cases))
	tile.Each(len(cases), func(i int) {
		scene, kind := cases[i][0], cases[i][1]
		spoil, atLevel := atLevels[kind]
		for _, kinds := range []map[string]damage{manyValued, rare} {
			if spoil == nil {
				spoil = kinds[kind]
			}
		}
		noisy, truth := spoil(struck[scene])
		got, report := outcome(t, noisy, truth)
		name := fmt.Sprintf("%s\t%s\t%v\t", scene, kind, report.Found)
		rows[i] = fmt.Sprintf("%s%.2f\n", name, got)
		var want float64
		if !*update {
			if _, err := fmt.Sscan(strings.TrimPrefix(recorded[min(i, len(recorded)-1)], name), &want); err != nil || got < want-slack {
				t.Errorf("got %q, but the record is %q", rows[i], recorded[min(i, len(recorded)-1)])
			}
		}
		if scene != "photograph" || report.Noisy == 0 && report.Suggest != "" {
			return
		}
		if atLevel {
			want, _ = outcome(t, noisy, truth, median.Median)
			want -= 0.5
		} else {
			want = decibels(medianFiltered(noisy), truth)
		}
		if got < want {
			t.Errorf("%s: %.2f dB, and a plain filter's is %.2f", name, got, want)
		}
	})
	if *update {
		if err := os.WriteFile(path, []byte(strings.Join(rows, "")), 0o666); err != nil {
			t.Fatal(err)
		}
	}
}

func medianFiltered(img *raster.Image) *raster.Image {
	return channels(img, func(_ int, s shade) shade {
		return func(x, y int) float64 {
			var window [9]float32
			for n := range window {
				window[n] = float32(s(x+n%3-1, y+n/3-1))
			}
			return float64(raster.Nth(window[:], 4))
		}
	})
}
