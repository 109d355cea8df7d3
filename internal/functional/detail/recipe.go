package detail

// cut is how an image is cut into groups of patches.
type cut struct {
	side    int
	step    int     // between the patches that groups are gathered for
	rim     int     // how far past a patch its likeness to others is judged
	members int     // of a group
	noise   float32 // the variance allowed to a clean sample
}

// recipe holds the constants for one level of noise.
type recipe struct {
	upTo float32 // the density that it serves

	rounds, steps         int     // reweightings of the spectrum, and solver iterations in each
	firstFloor, lastFloor float32 // of the spectrum's weights

	grey, colour  cut
	passes        int
	matchTrust    float32 // the weight of a clean sample in matching, against 1 for an estimate
	meanTrust     float32 // its extra weight in a group's mean
	level         float32 // how much of a difference in brightness matching forgives
	softness      float32 // how fast a member's weight falls with its distance
	fade, nugget  float32 // of the taper: its decay with distance, and what it adds to the diagonal
	focus         float32 // the window's power
	pace, recency float32 // over-relaxation

	calm, audited float32
}

var tune = struct{ chroma, chromaFloor, fit, grainNoise, back, slack, deep, shallow, every, spread, prior, pool, when, gain, gtrust, gpasses, grounds float32 }{0.5, 1, 1, 1, 0.05, 0, 14, 3, 10, .45, .8, 5, 3, 16, 5, 3, 3}

var recipes = []recipe{
	{0.02, 0, 4, 10, 2, cut{6, 4, 0, 32, 4}, cut{4, 3, 1, 48, 1}, 1, 2, 0, .7, 2, .025, .002, .5, 1, 1, 4, 0},
	{0.2, 0, 4, 10, 2, cut{6, 4, 0, 32, 4}, cut{4, 4, 1, 48, 1}, 2, 2, 0, .7, 2, .025, .002, .5, 1, .8, 4, 0},
	{0.4, 3, 4, 10, 2, cut{7, 5, 0, 32, 4}, cut{4, 4, 1, 48, 1}, 3, 4, 0, .7, 2, .025, .002, .5, 1, .7, 4, 0},
	{0.6, 4, 4, 10, 2, cut{8, 7, 0, 32, 4}, cut{5, 5, 1, 48, 1}, 4, 10, 0, .7, 2, .025, .002, .5, 1.2, .6, 4, 0},
	{0.76, 6, 5, 10, 2, cut{8, 7, 0, 32, 4}, cut{6, 6, 1, 48, 1}, 6, 30, 1, .7, 2, .025, .002, .5, 1.3, .5, 10, 0},
	{0.86, 6, 6, 10, 2, cut{9, 8, 1, 32, 4}, cut{7, 7, 1, 48, 1}, 7, 50, 3, .5, 2, .03, .002, .3, 1.5, .4, 20, 0},
	{0.93, 6, 8, 10, 2, cut{11, 10, 1, 48, 4}, cut{8, 8, 1, 48, 1}, 9, 100, 8, .3, 2, .04, .002, 0, 1.7, .3, 50, 1.1},
	{1, 6, 8, 10, 2, cut{12, 11, 2, 64, 4}, cut{10, 10, 1, 64, 1}, 7, 100, 8, .3, 2, .04, .002, 0, 1.5, .3, 50, 0.9},
}

var holes = recipe{1, 6, 8, 10, 2, cut{10, 7, 2, 32, 4}, cut{6, 5, 2, 32, 1}, 6, 5, 2, .7, 2, .05, .002, .5, 1.4, .5, 4, 0}

func recipeFor(density, crowding float32) *recipe {
	if crowding > density+0.2 {
		return &holes
	}
	i := 0
	for recipes[i].upTo < density {
		i++
	}
	return &recipes[i]
}

// withGrain adapts the recipe to clean samples that have Gaussian noise of the given deviation.
func (r recipe) withGrain(grain float32) *recipe {
	if grain > 0 {
		variance := float32(grain * grain)
		r.rounds, r.passes, r.audited = max(r.rounds, int(tune.grounds)), max(r.passes, int(tune.gpasses)), 0
		r.grey.noise, r.colour.noise = max(r.grey.noise, variance*tune.grainNoise), max(r.colour.noise, variance*tune.grainNoise)
		r.matchTrust = 1 + (r.matchTrust-1)/(1+variance/(tune.gtrust*tune.gtrust))
	}
	return &r
}
