package tiff

import (
	"slices"

	"sprestore/internal/codec/frame"
	"sprestore/internal/raster"
)

// convertSamples returns f's image in the plainest layout that holds it, and the tags that its samples need.
func convertSamples(f *frame.Frame) (s *stored, tags directory, warnings []string) {
	m := f.Image
	l := &layout{width: m.Width, height: m.Height, channels: len(m.Planes) + len(m.Extra), colour: minIsBlack,
		coding: coding{compression: deflate, predictor: bySample}, little: true}
	s = &stored{layout: l}
	var noData *uint64
	if l.sample, noData, s.exact = f.Stored(); noData != nil {
		tags = directory{{tag: tagNoData, kind: typeASCII, data: []byte(l.sample.Text(*noData) + "\x00")}}
	}
	switch {
	case f.Indexed && f.Palette.Opaque():
		l.channels, l.sample.Bits, l.colour, l.predictor = 1, 8, indexed, noPredictor
		s.planes = []raster.Plane{f.Palette.Index}
		return s, directory{colourMap(f.Palette)}, nil
	case m.Kind == raster.Float:
		l.predictor = noPredictor
	case m.Max == 1 && l.channels == 1:
		l.sample.Bits, l.predictor = 1, noPredictor
	case m.Kind == raster.Unsigned:
		m, warnings = frame.WholeBytes(name, m)
	}
	switch {
	case f.CMYK:
		l.colour = inks
	case len(m.Planes) == 3:
		l.colour = rgb
	default:
		l.extras = make([]extraSample, len(m.Planes)-1)
	}
	if len(m.Extra) > 0 {
		first := [...]extraSample{frame.Straight: straightAlpha, frame.Premultiplied: premultipliedAlpha, frame.NotAlpha: unspecified}[f.Alpha]
		l.extras = slices.Concat(l.extras, []extraSample{first}, make([]extraSample, len(m.Extra)-1))
	}
	for c, p := range frame.Channels(m) {
		s.planes = append(s.planes, l.flipped(p, c >= len(m.Planes)))
	}
	return s, tags, warnings
}

func colourMap(p *frame.Palette) entry {
	const size = 256
	values := make([]uint64, 3*size)
	for i, colour := range p.Colours {
		for c, v := range colour[:3] {
			values[c*size+i] = uint64(v) * uint64(65535/p.Max)
		}
	}
	return newEntry(tagColourMap, typeShort, values...)
}
