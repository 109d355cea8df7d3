// Package raster holds images and masks in memory. It knows nothing of files or noise.
package raster

import "math/bits"

// Kind is how a file's samples are to be read.
type Kind uint8

const (
	// Unsigned samples run from 0 to Image.Max, in uint8 planes up to 255 and uint16 planes above.
	Unsigned Kind = iota
	// Signed samples are int16, kept in uint16 planes with SignedBias added so that they order as numbers.
	Signed
	// Float samples are kept in float32 planes. NaN marks a missing sample.
	Float
)

// SignedBias is what a plane adds to each sample of a Signed image.
const SignedBias = 1 << 15

// Image is one picture, frame or page, with a plane for each channel.
type Image struct {
	Width, Height int
	Kind          Kind
	// Max is the largest value that a plane may hold: 255, 65535 or a Netpbm maxval. It is 0 for Float.
	Max int
	// Planes are the channels that can be noisy: one for grey, three for RGB.
	Planes []Plane
	// Extra are the channels that are never noise, such as alpha.
	Extra []Plane
}

// New returns an image of zeros with the given number of channels.
func New(width, height, channels int, kind Kind, maxValue int) *Image {
	m := &Image{Width: width, Height: height, Kind: kind, Max: maxValue}
	for range channels {
		m.Planes = append(m.Planes, m.NewPlane())
	}
	return m
}

// NewPlane returns a plane of zeros with the image's size and sample type.
func (m *Image) NewPlane() Plane {
	switch {
	case m.Kind == Float:
		return NewGrid[float32](m.Width, m.Height)
	case m.Max > 255:
		return NewGrid[uint16](m.Width, m.Height)
	}
	return NewGrid[uint8](m.Width, m.Height)
}

// Depth is the number of bits that a sample needs.
func (m *Image) Depth() int {
	if m.Kind == Float {
		return 32
	}
	return bits.Len(uint(m.Max))
}

// Clone returns a copy that shares no samples with m.
func (m *Image) Clone() *Image {
	c := *m
	c.Planes, c.Extra = clonePlanes(m.Planes), clonePlanes(m.Extra)
	return &c
}

func clonePlanes(planes []Plane) []Plane {
	var copies []Plane
	for _, p := range planes {
		copies = append(copies, p.Clone())
	}
	return copies
}
