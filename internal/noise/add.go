// Package noise adds blur, grain, impulses and faults to images.
package noise

import (
	"fmt"
	"math"
	"math/bits"
	"math/rand/v2"
	"strings"

	"sprestore/internal/raster"
	"sprestore/internal/tile"
)

// Kind says which values and shapes the added impulses take.
type Kind uint8

const (
	// SaltPepper impulses are the lowest or the highest value, equally often.
	SaltPepper Kind = iota
	// Random impulses are uniform between the lowest and the highest value.
	Random
	// JPEG is SaltPepper that was saved as a JPEG afterwards.
	JPEG
	// Hot and Dead are bright and dark pixels of many values, some in small clusters.
	Hot
	Dead
	// Cosmic is bright hits and straight tracks.
	Cosmic
	// Dust is light and dark specks and fibres.
	Dust
	// Lines are stuck rows and columns, and dropouts along a row.
	Lines
)

var kindNames = [...]string{"salt-pepper", "random", "jpeg", "hot", "dead", "cosmic", "specks", "lines"}

// KindNames lists what ParseKind accepts.
func KindNames() []string { return kindNames[:] }

// UsualDensity is a density at which the kind looks as it does in real files.
func (k Kind) UsualDensity() float64 {
	switch k {
	case SaltPepper, Random:
		return 0.3
	case JPEG:
		return 0.05
	}
	return 0.005
}

// ParseKind returns the kind with the given name, in any letter case.
func ParseKind(name string) (Kind, error) {
	for k, known := range kindNames {
		if strings.EqualFold(name, known) {
			return Kind(k), nil
		}
	}
	return 0, fmt.Errorf("unknown kind of noise %q: use one of %s", name, strings.Join(kindNames[:], ", "))
}

// Options say what Add does.
type Options struct {
	Kind Kind
	// Density is the share of samples that become impulses, from 0 to 1.
	Density float64
	// Sigma is the deviation of Gaussian noise that is added first, on the 0..255 scale.
	Sigma float64
	// PSF, if set, blurs the image before anything else.
	PSF  raster.PSF
	Seed uint64
}

// Validate reports an option that is out of range.
func (o Options) Validate() error {
	if !(o.Density >= 0 && o.Density <= 1) {
		return fmt.Errorf("density must be from 0 to 1, not %g (30%% is 0.3)", o.Density)
	}
	if !(o.Sigma >= 0) || math.IsInf(o.Sigma, 0) {
		return fmt.Errorf("sigma must be a finite number, 0 or more, not %g", o.Sigma)
	}
	return nil
}

// Add corrupts img in place: each channel independently, or whole pixels for the kinds from Hot on. Alpha and NaN samples stay.
//
// Impulses span what the file can hold, or the finite samples' range in a float image. The result
// depends only on the image and the options, and a seed puts impulses in the same places whatever
// sigma, and for SaltPepper, Random and JPEG alike.
func Add(img *raster.Image, opt Options) {
	blur(img, opt.PSF)
	a := adder{Options: opt, high: float64(img.Max), whole: img.Kind != raster.Float}
	span := a.high
	if img.Max > 255 || !a.whole {
		low, high := finiteRange(img)
		switch img.Kind {
		case raster.Float:
			a.low, a.high, span = low, high, high-low
		case raster.Signed:
			span = high - low
		default: // 12-bit data in a 16-bit file spans 4095.
			span = min(span, float64(uint(1)<<max(8, bits.Len(uint(high)))-1))
		}
	}
	a.Sigma *= span / 255
	for channel, p := range img.Planes {
		switch g := p.(type) {
		case *raster.Grid[uint8]:
			addTo(g, channel, a)
		case *raster.Grid[uint16]:
			addTo(g, channel, a)
		case *raster.Grid[float32]:
			addTo(g, channel, a)
		}
		if opt.Kind == JPEG {
			compress(p, a.low, a.high)
		}
	}
	if opt.Kind >= Hot {
		addFaults(img, a, span)
	}
}

// adder is Options in an image's own units.
type adder struct {
	Options
	low, high float64
	whole     bool // samples are integers
}

func addTo[T raster.Sample](g *raster.Grid[T], channel int, a adder) {
	tile.Rows(g.Height, 64, func(_, y0, y1 int) {
		for y := y0; y < y1; y++ {
			stream := uint64(channel)<<40 | uint64(y)<<1
			if a.Sigma > 0 {
				addGaussian(g.Row(y), a, rand.New(source(a.Seed, stream|1)))
			}
			if a.Kind < Hot {
				addImpulses(g.Row(y), a, source(a.Seed, stream))
			}
		}
	})
}

// source returns one of a seed's independent streams.
func source(seed, stream uint64) *rand.PCG {
	return rand.NewPCG(scramble(seed), scramble(scramble(seed)+stream))
}

// scramble is the output function of SplitMix64, so that neighbouring seeds share nothing.
func scramble(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

func addGaussian[T raster.Sample](row []T, a adder, rng *rand.Rand) {
	for x, v := range row {
		u := float64(v) + float64(a.Sigma*rng.NormFloat64())
		if a.whole {
			u = min(max(math.Round(u), a.low), a.high)
		}
		row[x] = T(u)
	}
}

func addImpulses[T raster.Sample](row []T, a adder, rng *rand.PCG) {
	limit := uint64(a.Density * (1 << 32))
	for x, v := range row {
		draw := rng.Uint64()
		if draw>>32 < limit && !math.IsNaN(float64(v)) {
			row[x] = T(a.impulse(float64(uint32(draw)) / (1 << 32)))
		}
	}
}

// impulse maps u, uniform in [0, 1), to an impulse's value.
func (a adder) impulse(u float64) float64 {
	switch {
	case a.Kind == Random && a.whole:
		return math.Floor(u * (a.high + 1))
	case a.Kind == Random:
		return a.low + float64(u*(a.high-a.low))
	case u < 0.5:
		return a.low
	}
	return a.high
}

// finiteRange returns the lowest and highest finite sample, widened to take in 0 and 1 if they are equal.
func finiteRange(img *raster.Image) (low, high float64) {
	if low, high = img.Range(); low >= high {
		return min(low, 0), max(high, 1)
	}
	return low, high
}
