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
	lumaChroma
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
	if l.ycbcr {
		l.colour = rgb
	}
	listed, own := d.find(tagExtraSamples), 1
	switch l.colour {
	case minIsWhite, minIsBlack, holdout:
	case rgb:
		own = 3
	case inks:
		own = max(1, l.channels-listed.count())
	case indexed:
		if l.channels > 1 || l.sample.Bits > 8 || l.sample.Format != frame.Unsigned {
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
		32844: "LogL", 32845: "LogLuv"}[p]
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

// order returns the file's channel for each of a frame's: the planes, and then the extra ones.
func (p *page) order() []int {
	var planes, extra []int
	for c := range p.channels {
		if p.extra(c) {
			extra = append(extra, c)
		} else {
			planes = append(planes, c)
		}
	}
	return append(planes, extra...)
}

// flip returns the bits that differ between a plane's samples and the file's.
func (l *layout) flip(extra bool) uint16 {
	switch kind, maxValue := l.sample.Plane(); {
	case kind == raster.Signed:
		return raster.SignedBias
	case kind == raster.Unsigned && l.colour == minIsWhite && !extra:
		return uint16(maxValue)
	}
	return 0
}

// widened reports whether the samples are stretched to 0..255 when read.
func (l *layout) widened() bool { return l.sample.Bits == 2 || l.sample.Bits == 4 }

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
		if r.noData != nil {
			f.Palette.NoData = new(float64(*r.noData))
		}
		f.Image, err = f.Palette.Expand(name)
		return err
	}
	m := &raster.Image{Width: r.width, Height: r.height}
	m.Kind, m.Max = r.sample.Plane()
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
	if f.Image, f.Exact = m, s.exact; s.exact != nil {
		inFile := slices.Clone(s.exact.Planes)
		for i, c := range r.order() {
			f.Exact.Planes[i] = inFile[c]
		}
	}
	f.CMYK = r.colour == inks && len(m.Planes) == 4 && r.tags.integer(tagInkSet, 1) == 1
	if r.widened() {
		f.Image, f.PackedBits = frame.Rescale(m, 255), r.sample.Bits
	}
	return nil
}

// palette returns the colour map, in 8 bits if that is what it was made from.
func (p *page) palette() *frame.Palette {
	table, n := p.tags.find(tagColourMap), 1<<p.sample.Bits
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
	if kind, maxValue := r.sample.Plane(); m == nil || m.Kind != kind || m.Max != maxValue || m.Width != r.width || m.Height != r.height {
		return nil
	}
	channels := frame.Channels(m)
	if len(channels) != r.channels || r.sample.Foreign() != (f.Exact != nil) {
		return nil
	}
	s := &stored{layout: &l, planes: make([]raster.Plane, r.channels)}
	if f.Exact != nil {
		s.exact = &frame.Exact{Type: r.sample, NoData: r.noData, Planes: make([][]uint64, r.channels)}
	}
	for i, c := range r.order() {
		if r.extra(c) != (i >= len(m.Planes)) {
			return nil
		}
		if s.planes[c] = l.flipped(channels[i], r.extra(c)); f.Exact != nil {
			s.exact.Planes[c] = f.Exact.Planes[i]
		}
	}
	return s
}

// flipped returns a plane with the file's numbers.
func (l *layout) flipped(p raster.Plane, extra bool) raster.Plane {
	if mask := l.flip(extra); mask != 0 {
		return frame.Flip(p.Clone(), mask)
	}
	return p
}
