package tiff

import (
	"slices"

	"sprestore/internal/codec/frame"
	"sprestore/internal/raster"
)

type photometric int

const (
	minIsWhite photometric = iota
	minIsBlack
	rgb
	indexed
	holdout
	inks
)

// extraSample is a value of the ExtraSamples tag.
type extraSample = uint64

const (
	unspecified extraSample = iota
	premultipliedAlpha
	straightAlpha
)

func (l *layout) parseColour(d directory) error {
	usual := minIsBlack
	if l.compression.fax() {
		usual = minIsWhite
	} else if l.channels == 3 || l.channels == 4 {
		usual = rgb
	}
	l.colour = photometric(d.integer(tagPhotometric, int(usual)))
	listed, own := d.find(tagExtraSamples), 1
	switch l.colour {
	case minIsWhite, minIsBlack, holdout:
	case rgb:
		own = 3
	case inks:
		own = max(1, l.channels-listed.count())
	case indexed:
		if l.channels > 1 || l.sample.bits > 8 || l.sample.format != unsigned {
			return name.Unsupported("a palette with extra channels or more than 256 colours")
		}
	default:
		return unsupportedColour(l.colour)
	}
	if l.channels < own {
		return name.Malformed("RGB with %d channels", l.channels)
	}
	l.extras = make([]extraSample, l.channels-own)
	for i := range min(len(l.extras), listed.count()) {
		if listed.at(i) <= straightAlpha {
			l.extras[i] = listed.at(i)
		}
	}
	if l.colour == rgb && l.channels == 4 && listed.count() == 0 {
		l.extras[0] = straightAlpha // as OpenCV writes it
	}
	return nil
}

func unsupportedColour(p photometric) error {
	known, ok := map[photometric]string{6: "YCbCr", 8: "CIE L*a*b*", 9: "ICC L*a*b*", 10: "ITU L*a*b*",
		32803: "camera raw (CFA)", 32844: "LogL", 32845: "LogLuv", 34892: "camera raw (linear)"}[p]
	if !ok {
		return name.Unsupported("photometric interpretation %d", p)
	}
	return name.Unsupported("%s colour; save it as RGB or grey", known)
}

// extra reports whether channel c is never noise. A channel of no stated meaning is a band of the
// scene, except beside the colours of an ordinary picture, where editors keep their selections.
func (p *page) extra(c int) bool {
	i := c - (p.channels - len(p.extras))
	return i >= 0 && (p.extras[i] != unspecified || (p.colour == rgb || p.colour == inks) && !p.geographic)
}

// flip returns the bits that differ between a plane's samples and the file's.
func (l *layout) flip(extra bool) uint16 {
	switch kind, maxValue := l.sample.plane(); {
	case kind == raster.Signed:
		return raster.SignedBias
	case kind == raster.Unsigned && l.colour == minIsWhite && !extra:
		return uint16(maxValue)
	}
	return 0
}

// widened reports whether the samples are stretched to 0..255 when read.
func (l *layout) widened() bool { return l.sample.bits == 2 || l.sample.bits == 4 }

// hasPalette reports whether the samples are mere indices. In a microscope's file they are
// intensities, and the colour map only says how to show them.
func (r *record) hasPalette() bool { return r.colour == indexed && !r.file.microscopy }

// interpret sets f's image from the stored samples, which it takes over.
func (r *record) interpret(s *stored, f *frame.Frame) (err error) {
	if r.hasPalette() {
		if f.Palette = r.palette(); f.Palette == nil {
			return name.Malformed("the colour map is missing or has a wrong length")
		}
		f.Palette.Index, f.Palette.RGB = s.planes[0].(*raster.Grid[uint8]), f.ICC != nil
		if v, ok := r.storedNoData(); ok {
			f.Palette.NoData = &v
		}
		f.Image, err = f.Palette.Expand(name)
		return err
	}
	m := &raster.Image{Width: r.width, Height: r.height}
	m.Kind, m.Max = r.sample.plane()
	for c, plane := range s.planes {
		if mask := r.flip(r.extra(c)); mask != 0 {
			frame.Flip(plane, mask)
		}
		if !r.extra(c) {
			m.Planes = append(m.Planes, plane)
		} else if m.Extra = append(m.Extra, plane); len(m.Extra) == 1 {
			f.Alpha = [...]frame.Alpha{frame.NotAlpha, frame.Premultiplied, frame.Straight}[r.extras[c-r.channels+len(r.extras)]]
		}
	}
	f.Image, r.exact = m, s.exact
	f.CMYK = r.colour == inks && len(m.Planes) == 4 && r.tags.integer(tagInkSet, 1) == 1
	if r.widened() {
		f.Image, f.PackedBits = frame.Rescale(m, 255), r.sample.bits
	}
	return nil
}

// palette returns the colour map, in 8 bits if that is what it was made from.
func (p *page) palette() *frame.Palette {
	table, n := p.tags.find(tagColourMap), 1<<p.sample.bits
	if table.count()%3 != 0 || table.count() < 3*n {
		return nil
	}
	repeated, shifted, low := true, true, true
	for i := range table.count() {
		v := table.at(i)
		repeated, shifted, low = repeated && v%257 == 0, shifted && v%256 == 0, low && v < 256
	}
	palette, shift := &frame.Palette{Colours: make([]frame.Colour, n), Max: 255}, 0
	if repeated || shifted {
		shift = 8
	} else if !low {
		palette.Max = 65535
	}
	for i := range palette.Colours {
		for c := range 3 {
			palette.Colours[i][c] = uint16(table.at(c*table.count()/3+i)) >> shift
		}
		palette.Colours[i][3] = uint16(palette.Max)
	}
	return palette
}

// repack is the inverse of interpret. It returns nil if f no longer fits the page's layout.
func (r *record) repack(f *frame.Frame) *stored {
	l, m := r.layout, f.Image
	if r.hasPalette() {
		if index := f.Palette.Reindex(m); index != nil {
			return &stored{layout: &l, planes: []raster.Plane{index}}
		}
		return nil
	}
	if r.widened() {
		m = f.Repacked()
	}
	if kind, maxValue := r.sample.plane(); m == nil || m.Kind != kind || m.Max != maxValue || m.Width != r.width || m.Height != r.height {
		return nil
	}
	s, planes, extra := &stored{layout: &l, exact: r.exact}, m.Planes, m.Extra
	for c := range r.channels {
		from := &planes
		if r.extra(c) {
			from = &extra
		}
		if len(*from) == 0 {
			return nil
		}
		s.add((*from)[0], r.extra(c))
		*from = (*from)[1:]
	}
	if len(planes)+len(extra) > 0 {
		return nil
	}
	return s
}

func (s *stored) add(p raster.Plane, extra bool) {
	if mask := s.flip(extra); mask != 0 {
		p = frame.Flip(p.Clone(), mask)
	}
	s.planes = append(s.planes, p)
}

// store returns f's image in the plainest layout that holds it.
func store(f *frame.Frame) (s *stored, warnings []string) {
	m := f.Image
	l := &layout{width: m.Width, height: m.Height, channels: len(m.Planes) + len(m.Extra), colour: minIsBlack,
		coding: coding{compression: deflate, predictor: bySample}, little: true}
	switch {
	case m.Kind == raster.Float:
		l.sample, l.predictor = sampleType{floating, 32}, noPredictor
	case m.Kind == raster.Signed:
		l.sample = sampleType{signed, 16}
	case m.Max == 1 && l.channels == 1:
		l.sample, l.predictor = sampleType{unsigned, 1}, noPredictor
	default:
		m, warnings = frame.WholeBytes(name, m)
		l.sample = sampleType{unsigned, m.Depth()}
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
	s = &stored{layout: l}
	for c, p := range frame.Channels(m) {
		s.add(p, c >= len(m.Planes))
	}
	return s, warnings
}
