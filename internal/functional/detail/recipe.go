package detail

// recipe holds the constants that suit one density of noise.
type recipe struct {
	upTo float32 // the density

	rounds, steps int // reweightings of the spectrum, and the solver's iterations in each
	passes, light int // over the patches, and how many of the first have small groups

	long, short int // a patch's sides. It lies flat and stands upright in turn, and is quickest if it fills whole lanes.
	overlap     int // of the patches that groups are gathered for
	rim         int // how far past a patch its likeness to others is judged
	members     int // of a group

	noise      float32 // the variance of what is too faint to count as detail
	fade       float32 // how fast the covariance is tapered with distance
	matchTrust float32 // the weight of a clean sample in matching, against 1 for an estimate
	meanTrust  float32 // its extra weight in a group's mean
	focus      float32 // how much a patch's middle is favoured in the blend
	pace       float32 // above 1, a pass overshoots so that fewer are needed
	recency    float32 // the latest pass's share of the result
	slopeGain  float32 // if not 0, the detail is shrunk by hold-out validation, and this multiplies the slope found
}

// The recipes and these constants were tuned for the least time at a given PSNR, on crops of Set12, Hill and
// scikit-image's photographs.
const (
	// sparseUpTo is the density up to which a patch is solved for its unknown samples, and not its clean ones.
	sparseUpTo = 0.4
	// A patch gathers no group if the mean squared change of its unknown samples is below both settledShare of the
	// window's and settledMost.
	settledShare, settledMost = 0.012, 1
	// softness is how fast a member's weight falls with its distance, as a share of the group's mean distance.
	softness = 2.3
	// A light pass has one member for each lane. So few are weighted more evenly, and need a stronger taper.
	lightSoftness, lightFade = 0.5, 1.3
)

// recipeTable holds the recipes for scattered noise, by rising density, and one for scratches and holes.
type recipeTable struct {
	scattered []recipe
	holes     recipe
}

var grey = recipeTable{
	scattered: []recipe{
		// upTo, rounds, steps, passes, light, long, short, overlap, rim, members, noise, fade, matchTrust, meanTrust, focus, pace, recency, slopeGain
		{0.02, 0, 0, 2, 0, 5, 5, 2, 0, 32, 1, 0.028, 2, 0, 0.7, 1, 0.8, 0},
		{0.20, 6, 2, 3, 1, 8, 6, 2, 0, 32, 1.3, 0.032, 3, 0, 0.6, 1.1, 0.65, 0},
		{0.40, 8, 2, 5, 3, 8, 6, 1, 0, 32, 1.1, 0.033, 8, 0, 0.5, 1.25, 0.5, 0},
		{0.60, 9, 2, 5, 3, 8, 6, 0, 0, 32, 1.15, 0.029, 11, 0, 0.5, 1.3, 0.5, 0},
		{0.76, 10, 2, 7, 2, 8, 6, 0, 0, 32, 2.5, 0.028, 18, 0, 0.3, 1.47, 0.4, 0},
		{0.86, 10, 3, 8, 0, 10, 8, 0, 0, 32, 3, 0.034, 50, 0.8, 0.2, 1.5, 0.36, 0},
		{0.93, 12, 4, 10, 0, 11, 11, 0, 0, 48, 3.6, 0.026, 100, 4, 0.3, 1.66, 0.33, 1.1},
		{1.00, 12, 6, 8, 0, 12, 12, 1, 2, 48, 4, 0.028, 100, 8, 0, 1.5, 0.33, 0.9},
	},
	holes: recipe{1, 8, 8, 6, 0, 10, 10, 3, 2, 32, 4, 0.026, 5, 2, 0.5, 1.4, 0.5, 0},
}

// With several channels a patch has more samples, so it is smaller. Trusting one channel's clean sample
// in the mean would pull it away from the other channels.
var colour = recipeTable{
	scattered: []recipe{
		{0.02, 0, 0, 2, 0, 3, 3, 1, 1, 64, 0.2, 0.025, 2, 0, 1, 1, 0.9, 0},
		{0.20, 9, 3, 2, 0, 4, 4, 0, 0, 48, 0.18, 0.022, 3, 0, 0.55, 1.18, 0.76, 0},
		{0.40, 8, 2, 3, 0, 4, 4, 0, 0, 48, 0.25, 0.028, 4, 0, 0.6, 1.15, 0.7, 0},
		{0.60, 8, 3, 4, 0, 5, 5, 0, 0, 32, 0.22, 0.03, 12, 0, 0.65, 1.33, 0.6, 0},
		{0.76, 10, 3, 5, 0, 6, 4, 0, 0, 32, 0.35, 0.022, 35, 0, 0.55, 1.37, 0.48, 0},
		{0.86, 10, 5, 6, 0, 6, 6, 0, 0, 32, 0.63, 0.033, 40, 0, 0.35, 1.4, 0.42, 0},
		{0.93, 10, 7, 7, 0, 8, 6, 0, 0, 48, 1, 0.027, 100, 0.4, 0, 1.45, 0.42, 1.2},
		{1.00, 12, 10, 7, 0, 9, 9, 0, 0, 48, 1, 0.03, 100, 0.5, 0, 1.45, 0.42, 1},
	},
	holes: recipe{1, 8, 8, 4, 0, 6, 6, 1, 3, 32, 1, 0.026, 5, 0, 0.5, 1.4, 0.5, 0},
}

// recipeFor takes the measures of a region.
func recipeFor(channels int, density, crowding float32) *recipe {
	table := &grey
	if channels > 1 {
		table = &colour
	}
	if crowding > density+0.2 {
		return &table.holes
	}
	i := 0
	for table.scattered[i].upTo < density {
		i++
	}
	return &table.scattered[i]
}

// withGrain adapts the recipe to clean samples that have Gaussian noise of the given deviation.
func (r recipe) withGrain(grain float32) *recipe {
	if grain > 0 {
		r.rounds, r.steps, r.passes, r.slopeGain = max(r.rounds, 3), max(r.steps, 3), max(r.passes, 4), 0
		r.overlap = min(r.overlap, 1) // every patch is restored now, not just the few with gaps
		r.light, r.members = 0, min(r.members, 2*lanes)
		r.matchTrust = 1 + float32((r.matchTrust-1)*purity(grain))
	}
	return &r
}

// purity falls from 1 towards 0 as grain makes clean samples no better than estimates.
func purity(grain float32) float32 { return 9 / (9 + float32(grain*grain)) }
