package random

// These were tuned on crops of Set12 and of scikit-image's pictures, at densities from 1% to 60%.
const (
	// A sample is flagged below this trust.
	leastTrust = 0.4
	// colourRange is the range of the impulses in a colour difference, over that in the brightness.
	colourRange = 1.5
	// sparseRange widens every range for whole pixels, as the density falls to 0.
	sparseRange = 5
	// leastColourless bounds what a colour that fits can say for a pixel whose brightness does not.
	leastColourless = 0.01
	// lineTolerance is how far the samples of a thin line may differ, on a belief's scale.
	lineTolerance = 10
)

// rounds is how often a belief is refined. More gain a few tenths of a decibel at 60% noise.
const rounds = 12
