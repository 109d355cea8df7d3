package median

import (
	"sprestore/internal/median/defect/cosmic"
	"sprestore/internal/median/defect/lines"
	"sprestore/internal/median/defect/specks"
	"sprestore/internal/median/defect/spots"
	"sprestore/internal/median/detector"
	"sprestore/internal/median/impulse/adaptive"
	"sprestore/internal/median/impulse/levels"
	"sprestore/internal/median/impulse/random"
	"sprestore/internal/median/impulse/smeared"
)

// Mode names a way of telling noise from scene, and the kind of noise that it finds.
type Mode string

// The modes.
const (
	SaltPepper Mode = "salt-pepper"
	Salt       Mode = "salt"
	Pepper     Mode = "pepper"
	Median     Mode = "median"
	Random     Mode = "random"
	Smeared    Mode = "smeared"
	Hot        Mode = "hot"
	Dead       Mode = "dead"
	Cosmic     Mode = "cosmic"
	Specks     Mode = "specks"
	Lines      Mode = "lines"
	Auto       Mode = "auto"
	None       Mode = "none"
)

// Setting is a set of the Options that only some modes use.
type Setting uint8

// The settings.
const (
	Threshold Setting = 1 << iota
	Size
)

// MaxSize is the largest Options.Size.
const MaxSize = 64

type mode struct {
	name Mode
	// detector is nil for a mode that only chooses among the others.
	detector detector.Detector
	uses     Setting
}

// modes has the default first.
var modes = []mode{
	{SaltPepper, nil, 0},
	{Salt, levels.Detector{levels.Salt: true}, 0},
	{Pepper, levels.Detector{levels.Pepper: true}, 0},
	{Median, adaptive.Detector{}, 0},
	{Random, random.Detector{}, Threshold},
	{Smeared, smeared.Detector{}, 0},
	{Hot, spots.Hot, Threshold | Size},
	{Dead, spots.Dead, Threshold | Size},
	{Cosmic, cosmic.Detector{}, Threshold},
	{Specks, specks.Detector{}, Threshold | Size},
	{Lines, lines.Detector{}, Threshold},
	{Auto, nil, 0},
	{None, nil, 0},
}
