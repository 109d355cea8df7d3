// Package specks finds dust and dirt on prints, film and scanned pages.
package specks

import (
	"cmp"

	"sprestore/internal/median/defect/peak"
	"sprestore/internal/median/detector"
	"sprestore/internal/raster"
)

// The settings for a photograph, unless the user gives others. Tuned on an old print, and on made dust.
const (
	DefaultThreshold = 4.5
	DefaultSize      = 9
	// fibre is how many times Size a hair or scratch may be long.
	fibre = 3
	// For each unit of the threshold, a speck is alone times higher than the detail about it, and
	// visible times the picture's range of brightness.
	alone, visible = 0.62, 0.02
)

// Detector finds specks, light or dark.
type Detector struct{}

// Detect flags, on a page, the small marks that are no part of the print. On a photograph it flags
// the peaks of either sign that stand out of the grain and the texture, however soft they are.
func (Detector) Detect(in detector.Input) (found detector.Finding) {
	if p := in.Page(); p != nil && len(in.Image.Planes) <= 3 {
		dirt, _ := p.Dirt(in.Size)
		for range in.Image.Planes {
			found.Masks = append(found.Masks, dirt.Clone())
		}
		return found
	}
	threshold := float32(cmp.Or(in.Threshold, DefaultThreshold))
	return peak.ByPixel(in, func(channels []peak.Channel) *raster.Mask {
		blur := channels[len(channels)/2].Sensor.Blur
		size := cmp.Or(in.Size, int(DefaultSize*blur))
		rule := peak.Rule{Sign: 1, Blur: blur, Threshold: threshold, Size: size, Length: fibre * size, Alone: alone * threshold}
		for _, c := range channels {
			rule.Least = max(rule.Least, visible*threshold*c.Sensor.Span)
		}
		mask := rule.Find(in, channels)
		rule.Sign = -1
		mask.Add(rule.Find(in, channels))
		return mask
	})
}
