package median

import (
	"fmt"
	"strings"

	"sprestore/internal/raster"
)

// Mode is a way of telling noise from scene.
type Mode uint8

const (
	// SaltPepper flags impulses at a high and a low level found from the data, and keeps true black and white.
	SaltPepper Mode = iota
	// Salt is SaltPepper for the high level alone.
	Salt
	// Pepper is SaltPepper for the low level alone.
	Pepper
	// Median is the published rule: the lowest and highest samples that the adaptive median changes.
	Median
	// Random flags impulses of any value.
	Random
	// Hot flags spots of up to 3x3 samples that lie far above their surroundings.
	Hot
	// Dead flags spots of up to 3x3 samples that lie far below their surroundings.
	Dead
	// None flags nothing.
	None
)

var modeNames = [...]string{"salt-pepper", "salt", "pepper", "median", "random", "hot", "dead", "none"}

func (m Mode) String() string { return modeNames[m] }

// ModeNames lists what ParseMode accepts, the default first.
func ModeNames() []string { return modeNames[:] }

// ParseMode returns the mode with the given name, in any letter case.
func ParseMode(name string) (Mode, error) {
	for m, known := range modeNames {
		if strings.EqualFold(name, known) {
			return Mode(m), nil
		}
	}
	return 0, fmt.Errorf("unknown detector %q: use one of %s", name, strings.Join(ModeNames(), ", "))
}

// DefaultMaxWindow is the adaptive median's largest side in the papers.
const DefaultMaxWindow = 39

// Options say how Detect looks for noise. The zero value is the default detector.
type Options struct {
	Mode Mode
	// MaxWindow is the adaptive median's largest side: odd, and 3 or more. Zero means DefaultMaxWindow.
	MaxWindow int
	// Threshold is how many local spreads out a sample must lie for Random, Hot and Dead.
	// Zero means DefaultSpotThreshold for Hot and Dead, and for Random one that follows the noise's density.
	Threshold float64
}

// Level is a value at which impulses were found in one channel.
type Level struct {
	Channel int    `json:"channel"`
	Kind    string `json:"kind"` // "salt" or "pepper"
	// Value is in the file's own units.
	Value float64 `json:"value"`
	// Density is the estimated share of the channel's samples that the noise set to Value.
	Density float64 `json:"density"`
}

// Result is what Detect found.
type Result struct {
	// Masks flag the noisy samples, one for each of the image's planes.
	Masks    []*raster.Mask
	Levels   []Level
	Warnings []string
}
