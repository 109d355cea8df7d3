package median_test

import (
	"bytes"
	"image"
	"image/color"
	"image/jpeg"
	"math"
	"math/rand/v2"
	"testing"

	"sprestore/internal/raster"
	"sprestore/internal/scenetest"
)

const side = 256

// shade is a picture of one channel, on the 0..255 scale.
type shade = func(x, y int) float64

func grey(s shade) *raster.Image { return scenetest.Grey(side, side, s) }

func either(is bool, yes, no float64) float64 { return no + (yes-no)*float64(raster.Bit(is)) }

// chance returns a fixed number from 0 to 1 for each sample and seed.
func chance(x, y, seed int) float64 {
	h := uint64(x+1)*0x9e3779b97f4a7c15 ^ uint64(y+1)*0xc2b2ae3d27d4eb4f ^ uint64(seed+1)*0x165667b19e3779f9
	for range 2 {
		h = (h ^ h>>31) * 0xd6e8feb86659fd93
	}
	return float64(h>>11) / (1 << 53)
}

func gauss(x, y, seed int) float64 {
	return math.Sqrt(-2*math.Log(1-chance(x, y, seed))) * math.Cos(2*math.Pi*chance(x, y, seed+100))
}

// cached works each sample out once.
func cached(s shade) shade {
	img := scenetest.Paint(side, side, raster.Float, 0, s)
	return func(x, y int) float64 {
		return scenetest.Sample(img, 0, raster.Mirror(x, side), raster.Mirror(y, side))
	}
}

func blurred(s shade) shade {
	return func(x, y int) (sum float64) {
		for n := range 9 {
			sum += s(max(x+n%3-1, 0), max(y+n/3-1, 0)) * float64((2-(n%3+1)%2)*(2-(n/3+1)%2)) / 16
		}
		return sum
	}
}

func sharpened(s shade) shade {
	return func(x, y int) float64 { return 4*s(x, y) - 3*blurred(s)(x, y) }
}

// diffused spreads each sample's rounding error as Floyd and Steinberg do, with the given step between tones.
func diffused(s shade, step float64) *raster.Image {
	carried := make([]float64, (side+1)*side+2)
	return grey(func(x, y int) float64 {
		i := y*side + x
		want := s(x, y) + carried[i]
		v := min(max(math.Round(want/step)*step, 0), 255)
		for offset, share := range [...]float64{3, 5, 1} {
			carried[i+side-1+offset] += (want - v) * share / 16
		}
		carried[i+1] += (want - v) * 7 / 16
		return v
	})
}

// channels makes an image like img, from a function of each of its channels.
func channels(img *raster.Image, change func(channel int, s shade) shade) *raster.Image {
	var shades []shade
	for c := range img.Planes {
		pix := samples(img, c)
		shades = append(shades, change(c, func(x, y int) float64 {
			if uint(x) < side && uint(y) < side {
				return float64(pix[y*side+x])
			}
			return scenetest.Sample(img, c, raster.Mirror(x, img.Width), raster.Mirror(y, img.Height))
		}))
	}
	return scenetest.Paint(img.Width, img.Height, img.Kind, img.Max, shades...)
}

func compressed(img *raster.Image, quality int) *raster.Image {
	picture := image.NewRGBA(image.Rect(0, 0, side, side))
	for i := range 4 * side * side {
		picture.Pix[i] = uint8(either(i%4 == 3, 255, scenetest.Sample(img, i%4%len(img.Planes), i/4%side, i/4/side)))
	}
	var file bytes.Buffer
	if err := jpeg.Encode(&file, picture, &jpeg.Options{Quality: quality}); err != nil {
		panic(err)
	}
	back, err := jpeg.Decode(&file)
	if err != nil {
		panic(err)
	}
	return channels(img, func(c int, _ shade) shade {
		return func(x, y int) float64 {
			p := color.RGBAModel.Convert(back.At(x, y)).(color.RGBA)
			return float64([...]uint8{p.R, p.G, p.B}[c])
		}
	})
}

// warped enlarges and turns an image, with linear interpolation.
func warped(img *raster.Image, factor, degrees float64) *raster.Image {
	sin, cos := math.Sincos(degrees * math.Pi / 180)
	return channels(img, func(_ int, s shade) shade {
		return func(x, y int) float64 {
			u, v := (cos*float64(x)+sin*float64(y))/factor, (cos*float64(y)-sin*float64(x))/factor
			i, j, a, b := int(math.Floor(u)), int(math.Floor(v)), u-math.Floor(u), v-math.Floor(v)
			return (1-b)*((1-a)*s(i, j)+a*s(i+1, j)) + b*((1-a)*s(i, j+1)+a*s(i+1, j+1))
		}
	})
}

// scenes returns the pictures that noise is added to, and those that only have to stay as they are.
func scenes(t testing.TB) (struck, spared map[string]*raster.Image) {
	halved := func(name string, channel int) shade {
		s := scenetest.Load(t, name, channel)
		return func(x, y int) float64 { return (s(2*x, 2*y) + s(2*x+1, 2*y) + s(2*x, 2*y+1) + s(2*x+1, 2*y+1)) / 4 }
	}
	camera, portrait, whole, text := halved("camera", 0), halved("astronaut", 1), scenetest.Load(t, "camera", 0), scenetest.Load(t, "text", 0)
	lawn := func(x, y int) float64 { return whole(x+side, y+side) }
	ink, rng := scenetest.Print(2), rand.New(rand.NewPCG(7, 8))
	starry := func(sigma, sky, grain float64) *raster.Image {
		stars := scenetest.StarField(side, 250, sigma)
		return grey(func(x, y int) float64 { return sky + grain*gauss(x, y, 1) + 400*stars(x, y) })
	}
	drawing := func(x, y int) float64 {
		return [...]float64{60, 255, 130, 0, 190, 130}[min(int(math.Hypot(float64(x-100), float64(y-140))/30), 5)]
	}
	clouds := blurred(cached(blurred(func(x, y int) float64 {
		return either(chance(x, y, 2) < 0.06*math.Sin(float64(x)/23)*math.Sin(float64(y)/31), 3000*math.Pow(chance(x, y, 3), 3), 0)
	})))
	struck = map[string]*raster.Image{
		"photograph": grey(func(x, y int) float64 { return scenetest.Softened(camera(x, y)) }),
		"portrait":   grey(portrait),
		"colour":     scenetest.Paint(side, side, raster.Unsigned, 255, halved("astronaut", 0), portrait, halved("astronaut", 2)),
		"texture": grey(func(x, y int) float64 {
			return 128 + 60*blurred(func(x, y int) float64 { return gauss(x, y, 4) })(x, y)
		}),
		"clipped": grey(func(x, y int) float64 { return scenetest.Clipped(camera(x, y)) }),
		"print":   scenetest.Inked(side, side, ink),
		"drawing": grey(drawing),
		"caption": grey(func(x, y int) float64 { return either(ink(x, y) && y < 120, either(y < 60, 0, 255), camera(x, y)) }),
		"ruled": grey(func(x, y int) float64 {
			return either(x == 0 || y == side-1 || x == 200 && y > 40, 0, either(y/2 == 50 && x > 10 && x < 190, 255, scenetest.Softened(camera(x, y))))
		}),
		"clouds":         grey(func(x, y int) float64 { return lawn(x, y)/2 + clouds(x, y) - clouds(x+2, y+3)/8 }),
		"stars on 0":     starry(0.8, 0, 0),
		"negative print": grey(func(x, y int) float64 { return either(ink(x, y), 255, 0) }),
		"coarse texture": grey(func(x, y int) float64 { return min(max(128+35*gauss(x, y, 16), 30), 225) + 10*chance(x, y, 17) }),
	}
	thermal := func(x, y int) float64 { return 7000 + 1300*gauss(x, y, 5) }
	counts := func(mean float64) *raster.Image {
		return scenetest.Paint(side, side, raster.Unsigned, 65535, func(x, y int) float64 { return scenetest.Poisson(rng, mean*camera(x, y)/128) })
	}
	cell, stars := scenetest.Load(t, "cell", 0), scenetest.StarField(side, 700, 0.6)
	slope := func(x, y int) float64 {
		return math.Abs(whole(x+3, y+2)-whole(x+1, y+2)) + math.Abs(whole(x+2, y+3)-whole(x+2, y+1))
	}
	spared = map[string]*raster.Image{
		"sharpened":        grey(sharpened(camera)),
		"sharpened lawn":   grey(sharpened(lawn)),
		"sharpened clouds": channels(warped(struck["clouds"], 1.1, 5), func(_ int, s shade) shade { return sharpened(s) }),
		"sharpened text":   grey(sharpened(text)),
		"aliased":          grey(func(x, y int) float64 { return whole(3*x, 3*y) }),
		"grain":            grey(func(x, y int) float64 { return camera(x, y) + 20*gauss(x, y, 6) }),
		"heavy grain":      grey(func(x, y int) float64 { return portrait(x, y) + 40*gauss(x, y, 7) }),
		"dark grain":       grey(func(x, y int) float64 { return 6 + 4*gauss(x, y, 8) }),
		"fixed pattern":    scenetest.Paint(side, side, raster.Unsigned, 65535, thermal),
		"stars":            starry(0.8, 12, 3),
		"sharp stars":      starry(0.4, 12, 3),
		"wide stars":       starry(1.3, 12, 3),
		"few counts":       counts(0.3),
		"counts":           counts(5),
		"scaled counts":    grey(func(x, y int) float64 { return 40 * scenetest.Poisson(rng, camera(x, y)/40) }),
		"hits on 0":        scenetest.Paint(side, side, raster.Unsigned, 65535, func(x, y int) float64 { return either(chance(x, y, 9) < 0.1, 900*rng.ExpFloat64(), 0) }),
		"diffused":         diffused(camera, 255),
		"light diffusion":  diffused(func(x, y int) float64 { return 250 }, 255),
		"diffused palette": diffused(portrait, 51),
		"diffused JPEG":    compressed(diffused(camera, 255), 85),
		"random dither":    grey(func(x, y int) float64 { return either(scenetest.Softened(camera(x, y)) > 255*chance(x, y, 10), 255, 0) }),
		"dithered palette": grey(func(x, y int) float64 { return 85 * math.Floor(portrait(x, y)/85+chance(x, y, 11)) }),
		"posterised":       grey(func(x, y int) float64 { return 85 * math.Floor(lawn(x, y)/64) }),
		"thresholded":      grey(func(x, y int) float64 { return either(lawn(x, y) > 135, 255, 0) }),
		"dirty print": scenetest.Inked(side, side, func(x, y int) bool {
			return ink(x, y) || chance(x, y, 12) < 5e-4 || chance(x/2, y, 13) < 4e-4 || chance(x/2, y/2, 14) < 6e-4
		}),
		"print as JPEG": compressed(struck["print"], 50),
		"coloured caption": grey(func(x, y int) float64 {
			return either(ink(x, y), either(y%64 < 32, 10, 240), scenetest.Softened(camera(x, y)))
		}),
		"dotted grid": grey(func(x, y int) float64 {
			return either(x%32 == 0 && y%3 == 0 || y%32 == 0 && x%3 == 0, 255, camera(x, y))
		}),
		"dotted plot": scenetest.Grey(200, 200, func(x, y int) float64 {
			return either(x%50 == 14 && y%2 == 0 || y%50 == 27 && x%2 == 0 || y == int(80+100*math.Sin(float64(x)/40)), 0, 255)
		}),
		"dotted paper":          grey(func(x, y int) float64 { return either(x%20 == 7 && y%20 == 7, 0, 255) }),
		"dot leaders":           grey(func(x, y int) float64 { return either(y%20 == 7 && (x+y)%6 == 0, 0, 230) }),
		"square markers":        grey(func(x, y int) float64 { return either(chance(x/3, y/3, 15) < 0.01, 0, 230) }),
		"stripes":               grey(func(x, y int) float64 { return either(x%2 == 0, 0, 255) }),
		"chessboard":            grey(func(x, y int) float64 { return either((x+y)%2 == 0, 0, 255) }),
		"marks on a background": grey(func(x, y int) float64 { return either(ink(x, y), camera(x, y)/2, 255) }),
		"no-data":               scenetest.Paint(side, side, raster.Float, 0, func(x, y int) float64 { return either(x+y < 150, -9999, camera(x, y)) }),
		"edges": grey(func(x, y int) float64 {
			return either(slope(x, y) > max(40, min(max(slope(x-1, y), slope(x+1, y)), max(slope(x, y-1), slope(x, y+1)))), 255, 0)
		}),
		"screened text": grey(func(x, y int) float64 {
			return either(text(x, y) > 127+63*(math.Cos(0.7*float64(x+y))+math.Cos(0.7*float64(x-y))), 255, 0)
		}),
		"diffused lawn":   diffused(lawn, 255),
		"diffused cell":   diffused(cell, 255),
		"four tones":      grey(func(x, y int) float64 { return 85 * math.Floor(camera(x, y)/64) }),
		"one glint":       grey(func(x, y int) float64 { return either(x == 90 && y == 20, 255, camera(x, y)/2) }),
		"markers on grey": grey(func(x, y int) float64 { return either(x < 9, 255, either(chance(x/3, y/3, 15) < 0.01, 0, 128)) }),
		"stippled map": grey(func(x, y int) float64 {
			return either(x < 9, 0, either(x > 250, 255, either(chance(x, y, 15) < 0.01, 85, 170)))
		}),
		"burnt-out stars": grey(func(x, y int) float64 {
			return 20000*stars(x, y) - 30 + math.Sqrt(100+20000*stars(x, y))*gauss(x, y, 1)
		}),
		"icon":       scenetest.Grey(7, 9, func(x, y int) float64 { return either(x == 3 && y != 2, 0, 255) }),
		"one sample": scenetest.Grey(1, 1, func(x, y int) float64 { return 255 }),
	}
	spared["sharp stars on 0"] = grey(func(x, y int) float64 { return 1500*stars(x, y) - 30 + math.Sqrt(100+1500*stars(x, y))*gauss(x, y, 1) })
	// Small clouds with their shadows beside them, and then a blue band that clips wherever there is any.
	puff := cached(func(x, y int) (sum float64) {
		for n := range 9 {
			u, v := x+n%3, y+n/3
			sum += either(chance(u, v, 18) < 0.02, 420*math.Pow(chance(u, v, 19), 2)*either(n == 4, 1, 0.5*chance(x, y, 20+n)), 0)
		}
		return sum
	})
	sea := func(x, y int) float64 {
		return 60 + gauss(x, y, 30) + puff(x, y) - either(puff(x, y) < 10 && puff(x+1, y+1) > 60, 45+10*chance(x, y, 31), 0)
	}
	spared["clouds with shadows"] = grey(sea)
	glint := func(gain float64) shade {
		return func(x, y int) float64 {
			return lawn(x, y)/8 + either(chance(x, y, 32) < 0.01, gain*(100+80*chance(x, y, 33)), 0)
		}
	}
	spared["clouds that clip one band"] = scenetest.Paint(side, side, raster.Unsigned, 255, glint(1), glint(1.1), glint(3))
	for name, dots := range scenetest.Halftones(side, side, portrait) {
		spared["halftone, "+name] = scenetest.Inked(side, side, dots)
		spared["scanned halftone, "+name] = channels(spared["halftone, "+name], func(_ int, s shade) shade { return blurred(s) })
	}
	return struck, spared
}
