package specks

import (
	"cmp"
	_ "embed"
	"image"
	"math"
	"sync"

	"sprestore/internal/median/defect/peak"
	"sprestore/internal/median/defect/segment"
	"sprestore/internal/median/detector"
	"sprestore/internal/network"
	"sprestore/internal/raster"
)

const (
	// DefaultThreshold is about how many sigmas from its background the faintest speck that the network finds lies.
	DefaultThreshold = 4.5
	// fibre is how many times Size a hair or scratch may be long.
	fibre = 3
	// The finest dust is up to finest pixels wide, and shows from faintest grey levels.
	finest, faintest = 4, 12
	// wideArea is that of the finest dust with its rim.
	wideArea = (finest + 1) * (finest + 1)
)

//go:embed weights.bin
var weights string

var trained = sync.OnceValue(func() *segment.Net { return segment.Load(weights) })

// dust flags the specks and hairs of a grey or colour photograph. train/dust.py makes the network and its thresholds.
func dust(in detector.Input, channels []peak.Channel) *raster.Mask {
	net, p := trained(), newPhotograph(in, channels)
	regions := net.Regions(in.Bounds().Size(), p.newFeatures)
	// The more light or dark dust a picture surely has, the likelier a doubtful speck of that shade is dust too.
	sure, onClean, slope, floor := net.Thresholds[1], net.Thresholds[2], net.Thresholds[3], net.Thresholds[4]
	shades := make([]int, len(regions))
	var certain [2]float32
	for i, r := range regions {
		shades[i] = raster.Bit(p.isLight(&r.Component))
		certain[shades[i]] += float32(raster.Bit(r.Peak > sure))
	}
	const fewestPixels = 256 * 256 // so that one glint does not make a small picture dusty
	megapixels := max(float32(in.Image.Width)*float32(in.Image.Height), fewestPixels) / 1e6

	mask, eagerness := raster.NewMask(in.Image.Width, in.Image.Height), segment.Eagerness(in.Threshold, DefaultThreshold)
	for shade, sign := range [...]float32{-1, 1} {
		least := max(onClean-float32(slope*raster.Log2(1+certain[shade]/megapixels/16)), floor) - eagerness
		for i, r := range regions {
			// A wide region may be an eye or a mast, so the wider it is, the less the dust around it lowers its bar.
			wide := r.Area > wideArea && r.Peak <= min(float32(sure/2)*raster.Log2(float32(r.Area)/wideArea), onClean)-eagerness
			if shades[i] == shade && r.Peak > least && !wide && fits(&r.Component, in.Size) && (in.Threshold == 0 || p.sigmas(&r.Component) > float32(in.Threshold)) {
				r.Paint(mask)
			}
		}
		// The network cannot tell the finest dust from glints. Where there is plenty of other dust, lone peaks are dust too.
		if least < onClean/4 {
			size := min(cmp.Or(in.Size, finest), finest)
			mask.Add(peak.Rule{Sign: sign, Threshold: float32(cmp.Or(in.Threshold, DefaultThreshold)), Size: size, Length: fibre * size, Least: faintest / p.gain}.Find(in, channels))
		}
	}
	return mask
}

// fits reports whether a speck is no wider than size, if that is given. Its region has a rim of a pixel.
func fits(c *raster.Component, size int) bool {
	length, width := max(c.Bounds.Dx(), c.Bounds.Dy())-2, min(c.Bounds.Dx(), c.Bounds.Dy())-2
	return size == 0 || length <= size || length <= fibre*size && (width <= size || c.Area <= 4*length)
}

// photograph is a picture whose samples, less low and times gain, run from 0 to 255.
type photograph struct {
	detector.Input
	channels  []peak.Channel
	low, gain float32
}

func newPhotograph(in detector.Input, channels []peak.Channel) photograph {
	if img := in.Image; img.Kind == raster.Unsigned && img.Max <= 255 {
		return photograph{in, channels, 0, 255 / float32(img.Max)}
	}
	// A deep scan seldom fills its range, and its dust lies beyond the scene.
	const headroom = 1.15
	low, high := float32(math.MaxFloat32), float32(-math.MaxFloat32)
	for _, c := range channels {
		low, high = min(low, c.Sensor.Low), max(high, c.Sensor.Low+max(c.Sensor.Span, 64*c.Sensor.Least()))
	}
	return photograph{in, channels, low - float32((high-low)*(headroom-1)/2), 255 / headroom / (high - low)}
}

// isLight reports whether a speck's samples are on the whole lighter than those a few pixels away.
func (p photograph) isLight(c *raster.Component) bool {
	const away = 4
	var sum float32
	plane := p.channels[len(p.channels)/2].Plane
	for at := range c.Points {
		for _, step := range raster.Sides {
			if other := at.Add(step.Mul(away)); other.In(p.Bounds()) && raster.Finite(p.At(plane, at)-p.At(plane, other)) {
				sum += p.At(plane, at) - p.At(plane, other)
			}
		}
	}
	return sum > 0
}

// sigmas returns how far a speck's furthest sample lies from its background.
func (p photograph) sigmas(c *raster.Component) (most float32) {
	centre, radius := c.Bounds.Min.Add(c.Bounds.Max).Div(2), max(c.Bounds.Dx(), c.Bounds.Dy())/2+2
	var w peak.Window
	w.Load(p.Input, p.channels[len(p.channels)/2], raster.Square(centre, radius+2).Intersect(p.Bounds()), 1)
	background := w.Background(centre, radius)
	for at := range c.Points {
		if h := raster.Abs(w.Height(&background, at)); h > most {
			most = h
		}
	}
	return most / background.Sigma
}

// newFeatures repeats features in train/dust.py.
func (p photograph) newFeatures() segment.Features {
	const reach = 2 // of the mean that detail is measured from
	var planes [3]raster.Grid[float32]
	var luma, sums, counts []float32
	return func(dst *network.Tensor, window image.Rectangle) {
		for i, c := range p.channels {
			segment.Read(&planes[i], p.Reader(c.Plane), p.Bounds(), window.Inset(-reach))
			for j, v := range planes[i].Pix {
				planes[i].Pix[j] = min(max((v-p.low)*p.gain, -64), 320)
			}
		}
		last, width := len(p.channels)-1, planes[0].Width
		red, green, blue := planes[0].Pix, planes[last/2].Pix, planes[last].Pix
		luma = luma[:0]
		for i, g := range green {
			luma = append(luma, (red[i]+g+g+blue[i])/4)
		}
		for y := range dst.Height {
			sums, counts = append(sums[:0], make([]float32, width)...), append(counts[:0], make([]float32, width)...)
			for dy := range 2*reach + 1 {
				for x, v := range luma[(y+dy)*width:][:width] {
					if v == v {
						sums[x], counts[x] = sums[x]+v, counts[x]+1
					}
				}
			}
			row := dst.Row(y)
			clear(row)
			for x := range dst.Width {
				at := (y+reach)*width + x + reach
				if v := luma[at]; v == v {
					var sum, count float32
					for dx := range 2*reach + 1 {
						sum, count = sum+sums[x+dx], count+counts[x+dx]
					}
					detail := v - sum/count
					copy(row[x*segment.Inputs:], []float32{(v - 128) / 64, 3 * detail / (raster.Abs(detail) + 24), (red[at] - green[at]) / 64, (blue[at] - green[at]) / 64})
				}
			}
		}
	}
}
