package median

import (
	"fmt"
	"slices"
	"strings"

	"sprestore/internal/raster"
)

// Options say how Detect looks for noise. The zero value is the default.
type Options struct {
	Modes Modes
	// These are as in detector.Input.
	Threshold       float64
	Size, MaxWindow int
	// Afford, if set, is asked before memory is used that the image's size does not foretell.
	Afford func(bytes int64) bool
	// Preview, which Auto needs, quickly restores what has been found so far.
	Preview func(*Result) *raster.Image
}

// Modes find whatever any of them finds. An empty list is the default mode.
type Modes []Mode

func (ms Modes) orDefault() Modes {
	if len(ms) == 0 {
		return Modes{SaltPepper}
	}
	return ms
}

func (ms Modes) String() string {
	var names []string
	for _, m := range ms.orDefault() {
		names = append(names, string(m))
	}
	return strings.Join(names, ",")
}

// Has reports whether m is among the modes.
func (ms Modes) Has(m Mode) bool { return slices.Contains(ms.orDefault(), m) }

// Use reports whether any of the modes uses a setting.
func (ms Modes) Use(s Setting) bool {
	return slices.ContainsFunc(modes, func(m mode) bool { return m.uses&s != 0 && ms.Has(m.name) })
}

// ModesUsing names the modes that use all of the given settings, the default first.
func ModesUsing(s Setting) (names []string) {
	for _, m := range modes {
		if m.uses&s == s {
			names = append(names, string(m.name))
		}
	}
	return names
}

// ModeNames lists what ParseModes accepts.
func ModeNames() []string { return ModesUsing(0) }

// ParseModes reads names between commas, in any letter case.
func ParseModes(list string) (ms Modes, err error) {
	for name := range strings.SplitSeq(list, ",") {
		m := Mode(strings.ToLower(strings.TrimSpace(name)))
		if !slices.Contains(ModeNames(), string(m)) {
			return nil, fmt.Errorf("unknown detector %q: use one of %s", name, strings.Join(ModeNames(), ", "))
		}
		if !slices.Contains(ms, m) {
			ms = append(ms, m)
		}
	}
	if len(ms) > 1 && ms.Has(None) {
		return nil, fmt.Errorf("%s cannot go with another detector", None)
	}
	return ms, nil
}
