package restore

import (
	"math"
	"slices"
	"testing"

	"sprestore/internal/noise"
	"sprestore/internal/raster"
	"sprestore/internal/scenetest"
)

// footage is a moving scene on the 0..255 scale.
type footage func(channel, t int, x, y float64) float64

// panned moves over a test image by so many pixels a frame. It is held inside 20..235, so that nothing is clipped.
func panned(tb testing.TB, name string, dx, dy float64) footage {
	const side = 512
	still := excerpt(tb, name, 0, 0, side, 3)
	return func(channel, t int, x, y float64) float64 {
		x, y = x+160+dx*float64(t), y+90+dy*float64(t)
		u, v := math.Floor(x), math.Floor(y)
		at := func(i, j int) float64 {
			return sampleOf(still, channel, raster.Mirror(int(u)+i, side), raster.Mirror(int(v)+j, side))
		}
		mix := func(a, b, share float64) float64 { return a + (b-a)*share }
		return 20 + mix(mix(at(0, 0), at(1, 0), x-u), mix(at(0, 1), at(1, 1), x-u), y-v)*215/255
	}
}

// clip is five frames, of which tests look at the middle one.
type clip []*raster.Image

const middle, clipWidth, clipHeight = 2, 112, 96

func (f footage) grey() clip { return f.shoot(clipWidth, clipHeight, 1) }

func (f footage) shoot(width, height, channels int) (c clip) {
	for t := range 2*middle + 1 {
		c = append(c, drawn(width, height, channels, func(channel, x, y int) float64 { return f(channel, t, float64(x), float64(y)) }))
	}
	return c
}

// with lays a value over the footage where shown says.
func (f footage) with(value float64, shown func(t int, x, y float64) bool) footage {
	return func(channel, t int, x, y float64) float64 {
		if shown(t, x, y) {
			return value
		}
		return f(channel, t, x, y)
	}
}

// peppered adds salt and pepper, with a seed that grows by step from frame to frame.
func (c clip) peppered(density float64, step int) (noisy clip) {
	for t, img := range c {
		noisy = append(noisy, scenetest.Corrupted(img, noise.Options{Density: density, Seed: uint64(1 + t*step)}))
	}
	return noisy
}

func (c clip) frames(opt Options) (frames []*Frame) {
	for _, img := range c {
		frames = append(frames, NewFrame(new(*img), opt))
	}
	return frames
}

// among restores a frame with up to two neighbours each way.
func among(tb testing.TB, frames []*Frame, t int) (*raster.Image, Result) {
	tb.Helper()
	before := slices.Clone(frames[max(t-middle, 0):t])
	slices.Reverse(before)
	result, err := frames[t].Restore(before, frames[t+1:min(t+middle+1, len(frames))])
	if err != nil {
		tb.Fatal(err)
	}
	return frames[t].img, result
}

// gain is how many decibels the neighbours add to the middle frame.
func gain(tb testing.TB, clean, noisy clip, opt Options) float64 {
	tb.Helper()
	alone, _ := restored(tb, noisy[middle], opt)
	together, _ := among(tb, noisy.frames(opt), middle)
	return decibels(tb, clean[middle], together) - decibels(tb, clean[middle], alone)
}
