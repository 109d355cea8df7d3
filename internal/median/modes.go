package median

import (
	"slices"

	"sprestore/internal/median/classify"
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

// Missing is no mode. It stands in Result.Found for the samples whose value means no reading.
const Missing Mode = "missing"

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
	// kind is the classifier's for the mode's noise, and fault is how the advice words that.
	kind  classify.Kind
	fault string
	// coveredBy lists the modes that remove this one's noise too.
	coveredBy Modes
}

// OneSided reports whether a mode's noise could be stars, counts or print, so that the default leaves it.
func (m Mode) OneSided() bool { return slices.Contains(Modes{Hot, Dead, Cosmic, Specks, Lines}, m) }

// modes has the default first.
var modes = []mode{
	{name: SaltPepper},
	{Salt, levels.Detector(levels.Salt), 0, classify.Salt, "white dots", nil},
	{Pepper, levels.Detector(levels.Pepper), 0, classify.Pepper, "black dots", nil},
	{name: Median, detector: adaptive.Detector{}},
	{Random, random.Detector{}, Threshold, classify.Random, "dots of many shades", nil},
	{Smeared, smeared.Detector{}, 0, classify.Smeared, "smeared dots", nil},
	{Hot, spots.Hot, Threshold | Size, classify.Hot, "bright spots", Modes{Cosmic, Specks}},
	{Dead, spots.Dead, Threshold | Size, classify.Dead, "dark spots", Modes{Specks}},
	{Cosmic, cosmic.Detector{}, Threshold, classify.Cosmic, "hits and tracks like cosmic rays", nil},
	{Specks, specks.Detector{}, Threshold | Size, classify.Specks, "specks of dust or dirt", nil},
	{Lines, lines.Detector{}, Threshold, classify.Lines, "bad lines", nil},
	{name: Auto},
	{name: None},
}
