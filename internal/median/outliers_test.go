package median_test

import (
	"slices"
	"testing"

	"sprestore/internal/median"
	"sprestore/internal/raster"
	"sprestore/internal/scenetest"
)

// shrunk halves a picture, and repeats it to fill the same size.
func (d damage) shrunk() damage {
	return func(clean *raster.Image) (_, _ *raster.Image) {
		halve := func(_ int, s shade) shade {
			return func(x, y int) float64 { return (s(2*x, 2*y) + s(2*x+1, 2*y) + s(2*x, 2*y+1) + s(2*x+1, 2*y+1)) / 4 }
		}
		noisy, _ := d(clean)
		return channels(noisy, halve), channels(clean, halve)
	}
}

// framed puts a wide flat margin around a picture once it is noisy.
func (d damage) framed() damage {
	return func(clean *raster.Image) (_, _ *raster.Image) {
		frame := func(_ int, s shade) shade {
			return func(x, y int) float64 { return either(y < 110, 128, s(x, y)) }
		}
		noisy, _ := d(clean)
		return channels(noisy, frame), channels(clean, frame)
	}
}

// Where the default is unsure, the named mode must do the work.
func TestManyValuedImpulses(t *testing.T) {
	struck, _ := scenes(t)
	struck["lawn"] = channels(struck["colour"], func(c int, _ shade) shade {
		camera := scenetest.Load(t, "camera", 0)
		return func(x, y int) float64 { return camera(x+250, y+250)/2 + float64(30+20*c) }
	})
	for _, c := range []struct {
		scene, name string
		damage
		want median.Mode
		gain float64 // dB over the 3x3 median
	}{
		{"photograph", "sparse JPEG", scattered(0.005).and(asJPEG(75)), median.Smeared, 2.2},
		{"photograph", "light JPEG", scattered(0.02).and(asJPEG(90)), median.Smeared, 3},
		{"photograph", "JPEG off its grid", scattered(0.03).and(asJPEG(97)).shifted(), median.Smeared, 4.3},
		{"photograph", "a band", where(0.3, func(_, y int) bool { return y >= 30 && y < 50 }).and(asJPEG(85)), median.Smeared, 4.5},
		{"photograph", "half of it", where(0.02, func(x, _ int) bool { return x > 150 }).and(asJPEG(90)), median.Smeared, 3.2},
		{"photograph", "turned", scattered(0.05).warped(1, 7), median.Smeared, 3.4},
		{"photograph", "enlarged", scattered(0.04).warped(2, 0), median.Smeared, 10.9},
		{"photograph", "shrunk", scattered(0.04).shrunk(), median.Smeared, 1.4},
		{"photograph", "any value", values(0.01, anyValue), median.Random, 11.9},
		{"photograph", "turned, framed", scattered(0.03).warped(1.3, 7).framed(), median.Smeared, -0.3},
		{"photograph", "any value, as JPEG", values(0.05, anyValue).and(asJPEG(75)), median.Smeared, 2.0},
		{"photograph", "any value, under salt and pepper", values(0.05, anyValue).and(scattered(0.3)), median.Random, 7.9},
		{"portrait", "dense", values(0.5, anyValue), median.Random, 4.9},
		{"colour", "strong JPEG", scattered(0.02).and(asJPEG(60)), median.Smeared, 0.3},
		{"colour", "light JPEG", scattered(0.05).and(asJPEG(97)), median.Smeared, 1.7},
		{"colour", "dense JPEG", scattered(0.25).and(asJPEG(85)), median.Smeared, 2.4},
		{"lawn", "strong JPEG", scattered(0.02).and(asJPEG(60)), median.Smeared, 0.5},
		{"lawn", "dense JPEG", scattered(0.25).and(asJPEG(85)), median.Smeared, 5.7},
	} {
		noisy, truth := c.damage(struck[c.scene])
		got, report := outcome(t, noisy, truth)
		if len(report.Found) == 0 {
			got, report = outcome(t, noisy, truth, c.want)
		}
		if got -= decibels(medianFiltered(noisy), truth); !slices.Contains(report.Found, c.want) || got < c.gain {
			t.Errorf("%s, %s: found %v, and gained %.2f dB", c.scene, c.name, report.Found, got)
		}
	}
}
