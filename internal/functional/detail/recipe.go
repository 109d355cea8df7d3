package detail

// recipe holds the constants that suit one density of noise.
type recipe struct {
	upTo float32 // the density

	rounds, steps int // reweightings of the spectrum, and the solver's iterations in each
	passes        int // over the patches

	side    int // of a patch
	step    int // between the patches that groups are gathered for
	rim     int // how far past a patch its likeness to others is judged
	members int // of a group

	noise      float32 // the variance of what is too faint to count as detail
	matchTrust float32 // the weight of a clean sample in matching, against 1 for an estimate
	meanTrust  float32 // its extra weight in a group's mean
	focus      float32 // how much a patch's middle is favoured in the blend
	pace       float32 // above 1, a pass overshoots so that fewer are needed
	recency    float32 // the latest pass's share of the result
	slopeGain  float32 // if not 0, the detail is shrunk by hold-out validation, and this multiplies the slope found
}

// sparseUpTo is the density up to which a patch is solved for its unknown samples, and not its clean ones.
const sparseUpTo = 0.4

// A patch gathers no group if the mean squared change of its unknown samples is below both settledShare of the
// window's and settledMost. This and the recipes were tuned for the least time at a given PSNR, on crops of
// Set12, Hill and scikit-image's photographs.
const settledShare, settledMost = 0.012, 1

// recipeTable holds the recipes for scattered noise, by rising density, and one for scratches and holes.
type recipeTable struct {
	scattered []recipe
	holes     recipe
}

var grey = recipeTable{
	scattered: []recipe{
		// upTo, rounds, steps, passes, side, step, rim, members, noise, matchTrust, meanTrust, focus, pace, recency, slopeGain
		{0.02, 0, 0, 2, 5, 3, 0, 32, 1, 2, 0, 0.7, 1, 0.8, 0},
		{0.20, 4, 2, 3, 6, 5, 0, 32, 1.5, 3, 0, 0.6, 1, 0.7, 0},
		{0.40, 6, 2, 4, 7, 6, 0, 32, 1.5, 12, 0, 0.5, 1.15, 0.6, 0},
		{0.60, 7, 2, 4, 7, 7, 0, 32, 2, 15, 0, 0.5, 1.15, 0.58, 0},
		{0.76, 7, 3, 6, 8, 8, 0, 32, 2.5, 30, 0, 0.3, 1.2, 0.45, 0},
		{0.86, 7, 4, 7, 9, 9, 0, 48, 4, 50, 1, 0.3, 1.4, 0.4, 0},
		{0.93, 9, 6, 9, 11, 11, 0, 48, 4, 100, 5, 0.3, 1.7, 0.3, 1.1},
		{1.00, 9, 7, 7, 12, 11, 2, 48, 4, 100, 8, 0, 1.5, 0.3, 0.9},
	},
	holes: recipe{1, 6, 8, 6, 10, 7, 2, 32, 4, 5, 2, 0.5, 1.4, 0.5, 0},
}

// With several channels a patch has more samples, so it is smaller. Trusting one channel's clean sample
// in the mean would pull it away from the other channels.
var colour = recipeTable{
	scattered: []recipe{
		{0.02, 0, 0, 2, 3, 2, 1, 64, 0.2, 2, 0, 1, 1, 0.9, 0},
		{0.20, 10, 2, 2, 4, 4, 0, 48, 0.3, 2, 0, 0.8, 1.2, 0.8, 0},
		{0.40, 7, 2, 3, 4, 4, 0, 48, 0.3, 4, 0, 0.6, 1.15, 0.7, 0},
		{0.60, 8, 3, 4, 5, 5, 0, 32, 0.3, 10, 0, 0.5, 1.2, 0.6, 0},
		{0.76, 7, 4, 5, 5, 5, 0, 32, 0.4, 20, 0, 0.5, 1.3, 0.5, 0},
		{0.86, 6, 7, 6, 6, 6, 0, 32, 0.6, 40, 0, 0.3, 1.3, 0.4, 0},
		{0.93, 6, 10, 7, 7, 7, 0, 48, 1, 100, 0.5, 0, 1.3, 0.35, 1.2},
		{1.00, 6, 12, 6, 9, 9, 0, 48, 1, 100, 0.5, 0, 1.3, 0.35, 1},
	},
	holes: recipe{1, 6, 8, 4, 6, 5, 3, 32, 1, 5, 0, 0.5, 1.4, 0.5, 0},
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
		r.step = max(r.step, r.side-1) // every patch is restored now, not just the few with gaps
		r.members = min(r.members, 2*lanes)
		r.matchTrust = 1 + float32((r.matchTrust-1)*purity(grain))
	}
	return &r
}

// purity falls from 1 towards 0 as grain makes clean samples no better than estimates.
func purity(grain float32) float32 { return 9 / (9 + float32(grain*grain)) }
