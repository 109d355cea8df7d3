// Package psnr measures how close an image is to a reference: PSNR, SSIM and relative error.
package psnr

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"

	"sprestore/internal/raster"
	"sprestore/internal/tile"
)

// Quality is how close an image is to its reference, over all channels but alpha.
type Quality struct {
	// PSNR is in dB, and infinite for identical images.
	PSNR Figure `json:"psnr"`
	// SSIM is NaN if every window holds a missing sample.
	SSIM Figure `json:"ssim"`
	// RelErr is infinite for a reference of zeros that the image differs from.
	RelErr Figure `json:"relerr"`
	// MSE is in the reference's units.
	MSE Figure `json:"mse"`
}

// Figure is a measurement. JSON has no infinity or NaN, so there those are null.
type Figure float64

// MarshalJSON implements json.Marshaler.
func (f Figure) MarshalJSON() ([]byte, error) {
	if !raster.Finite(float64(f)) {
		return []byte("null"), nil
	}
	return json.Marshal(float64(f))
}

// bandRows is how many rows one goroutine takes at a time.
const bandRows = 128

// Compare measures img against ref. Unsigned images of different depths are compared on the
// reference's scale. A sample that is not finite in either image is left out.
func Compare(ref, img *raster.Image) (Quality, error) {
	if err := match(ref, img); err != nil {
		return Quality{}, err
	}
	peak, bands := peakOf(ref), tile.Count(ref.Height, bandRows)
	parts := make([]sums, len(ref.Planes)*bands)
	tile.Each(len(parts), func(i int) {
		p, y0 := newPair(ref, img, i/bands), i%bands*bandRows
		y1 := min(y0+bandRows, ref.Height)
		parts[i].addErrors(p, y0, y1)
		parts[i].addSimilarity(p, y0, y1, peak)
	})
	var total sums
	for _, p := range parts {
		total = sums{total.samples + p.samples, total.squaredError + p.squaredError, total.energy + p.energy,
			total.windows + p.windows, total.similarity + p.similarity}
	}
	if total.samples == 0 {
		return Quality{}, errors.New("no sample is present in both images")
	}
	mse := total.squaredError / total.samples
	q := Quality{PSNR: Figure(10 * math.Log10(peak*peak/mse)), SSIM: Figure(total.similarity / total.windows), MSE: Figure(mse)}
	if mse > 0 {
		q.RelErr = Figure(math.Sqrt(total.squaredError / total.energy))
	}
	return q, nil
}

// match refuses images whose samples do not pair up.
func match(ref, img *raster.Image) error {
	kinds := [...]string{raster.Unsigned: "unsigned", raster.Signed: "signed", raster.Float: "float"}
	switch {
	case ref.Width != img.Width || ref.Height != img.Height:
		return fmt.Errorf("the reference is %dx%d but the image is %dx%d", ref.Width, ref.Height, img.Width, img.Height)
	case len(ref.Planes) != len(img.Planes):
		return fmt.Errorf("the channels differ: the reference has %d and the image %d", len(ref.Planes), len(img.Planes))
	case ref.Kind != img.Kind:
		return fmt.Errorf("the reference has %s samples but the image has %s ones", kinds[ref.Kind], kinds[img.Kind])
	}
	return nil
}

// peakOf returns the file's own peak. Floats have none, so there it is the range of the samples, or 1 if that is empty.
func peakOf(ref *raster.Image) float64 {
	if ref.Kind != raster.Float {
		return float64(ref.Max)
	}
	low, high := ref.Range()
	if high <= low {
		return 1
	}
	return high - low
}

// sums are the totals over part of an image.
type sums struct {
	samples, squaredError, energy float64
	windows, similarity           float64
}

func (s *sums) addErrors(p *pair, y0, y1 int) {
	for y := y0; y < y1; y++ {
		ref, img := p.rows(y)
		for x, r := range ref {
			if e := img[x] - r; raster.Finite(e) {
				s.samples++
				s.squaredError += e * e
				s.energy += r * r
			}
		}
	}
}
