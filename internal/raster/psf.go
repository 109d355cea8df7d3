package raster

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// MaxPSF is the longest side of a PSF that is given as an image. The time grows with its area.
const MaxPSF = 65

// PSF is a blur, as convolutions to apply in turn. Each has odd sides and sums to 1.
type PSF []*Grid[float32]

// Reach returns how far it spreads a sample, across or down.
func (p PSF) Reach() int {
	across, down := 0, 0
	for _, g := range p {
		across, down = across+g.Width/2, down+g.Height/2
	}
	return max(across, down)
}

// GaussianPSF follows a Gaussian to four deviations. It is nil if that would change nothing.
func GaussianPSF(sigma float64) PSF {
	reach := int(float64(4*sigma) + 0.5)
	if reach == 0 {
		return nil
	}
	taps := make([]float32, 2*reach+1)
	for i := range taps {
		taps[i] = float32(math.Exp(-float64((i-reach)*(i-reach)) / (2 * sigma * sigma)))
	}
	normalise(taps)
	return PSF{{len(taps), 1, taps}, {1, len(taps), taps}}
}

// CheckPSF refuses a size that a PSF cannot have.
func CheckPSF(width, height int) error {
	switch {
	case max(width, height) > MaxPSF:
		return fmt.Errorf("the PSF is %dx%d, and the most is %dx%[3]d; crop it to its middle", width, height, MaxPSF)
	case width%2 == 0 || height%2 == 0:
		return fmt.Errorf("the PSF is %dx%d, but its sides must be odd, so that it has a centre", width, height)
	}
	return nil
}

// NewPSF scales an image to sum to 1.
func NewPSF(img *Image) (PSF, error) {
	if err := CheckPSF(img.Width, img.Height); err != nil {
		return nil, err
	}
	g, row := NewGrid[float32](img.Width, img.Height), make([]float32, img.Width)
	for y := range g.Height {
		img.Planes[0].Floats(g.Row(y), 0, y)
		if slices.ContainsFunc(g.Row(y), func(v float32) bool { return !Finite(v) }) {
			return nil, errors.New("the PSF has a sample that is not finite")
		}
		for _, other := range img.Planes[1:] {
			if other.Floats(row, 0, y); !slices.Equal(row, g.Row(y)) {
				return nil, errors.New("the PSF must be grey")
			}
		}
	}
	for i := range g.Pix {
		g.Pix[i] -= float32(SignedBias * Bit(img.Kind == Signed))
	}
	if !normalise(g.Pix) {
		return nil, errors.New("the PSF is empty: its samples must add up to more than 0, and be mostly positive")
	}
	return PSF{g}, nil
}

func normalise(taps []float32) bool {
	var sum, magnitude float64
	for _, v := range taps {
		sum, magnitude = sum+float64(v), magnitude+math.Abs(float64(v))
	}
	for i, v := range taps {
		taps[i] = float32(float64(v) / sum)
	}
	return 4*sum > magnitude
}
