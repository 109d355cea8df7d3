package frames

// These were tuned for PSNR at 2 to 90% salt and pepper, on five filmed and drawn clips, a photograph that
// pans, turns and fades, a clip with grain, and unrelated pages. Variances are on the 0..255 scale.

// Finding motion.
const (
	// Patches lie this far apart in the picture. Under lighter noise they lie further apart, to keep the time in
	// proportion to that of a frame alone. From the closest to the middle step costs 0.4 dB.
	closeStep, middleStep, wideStep, heavyNoise, lightNoise = side / 2, 12, 15, 0.5, 0.1
	// In the pyramid's other levels they do not overlap.
	coarseStep = side
	// topSide is the most that the pyramid's last level measures, and topReach how far it is searched.
	topSide, topReach = 3 * side, 6
	// maxDescent is how many pixels a patch may move from the best motion that was suggested.
	maxDescent = 8
	// estimateWeight is that of a restored sample in a match, against 1 more for a reading.
	estimateWeight = 0.1
	// A step to a fraction of a pixel is shortened to pace, and damped by a share of the gradient's energy and by a floor.
	pace, damping, dampingFloor = 0.8, 0.02, 0.05
	// Brightness is compared over about so many patches, of which fewPatches must have the variance contrast.
	brightnessPatches, fewPatches, contrast = 128, 8, 10
	// maxGain bounds a change of exposure.
	maxGain = 16
	// A patch is found if the match leaves less than this share of its variance.
	// Under exactShare, the search for it ends.
	foundShare, exactShare = 0.35, 0.01
	// A patch moves with another companyReach patches away if they differ by no more than companySlack pixels.
	companyReach, companySlack = 4, 3
	// A match is usual if it leaves less than usualCost times what the median one does, plus leastCost.
	usualCost, leastCost = 4, 4
)

// Weighing guesses.
const (
	// A patch that stays where it is counts as a second guess, unless its cost is this many times the best.
	stillCost = 1.6
	// The deviations of the blurs with no noise: for a guess's level, for its variance,
	// for the level of the mean guess, and for what the frame predicts alone.
	levelBlur, varianceBlur, meanBlur, aloneBlur = 1.37, 1.67, 0.5, 0.65
	// A level is drawn towards the whole frame's with this weight: for a guess, the mean guess, and the frame alone.
	levelDoubt, meanDoubt, aloneDoubt = 1, 0.06, 0.001
	// A neighbour's restored sample has missFloor of a reading's weight in measuring a miss, and voteFloor in the vote.
	missFloor, voteFloor = 0.2, 1e-4
	// A guess's local variance is at least leastVariance, and counts priorMiss besides the misses that were seen.
	leastVariance, priorMiss = 1, 0.3
	// halfSupport is the share of the votes that must come from readings for the mean guess to count as half of one.
	halfSupport = 0.1
	// varianceFloor keeps the ratio of two variances steady on flat ground.
	varianceFloor = 0.1
	// The anchor's weight is pullRate for each time that the neighbours predict better than the frame alone, beyond par.
	// Where no neighbour shows the same scene, it takes chancePar.
	pullRate, par, chancePar = 0.25, 1, 4
	// A hole holds a square of flags that scattered noise would make with less than this chance.
	holeChance = 1e-7
	// holePull is the anchor's weight in a hole, at a sample that the neighbours hold readings of.
	holePull = 1
	// A patch takes its motion from those beside it if a hole covers this share of it.
	blindShare = 0.3
)
