package detail

// cut is how an image is cut into patches.
type cut struct {
	side int
	step int // between the patches that groups are gathered for
	rim  int // how far past a patch its likeness to others is judged
}

// recipe holds the constants for one level of noise.
type recipe struct {
	upTo float32 // the density that it serves

	rounds, steps         int     // reweightings of the spectrum, and solver iterations in each
	firstFloor, lastFloor float32 // of the spectrum's weights

	grey, colour    cut
	passes, members int
	matchTrust      float32 // the weight of a clean sample in matching, against 1 for an estimate
	meanTrust       float32 // its extra weight in a group's mean
	level           float32 // how much of a difference in brightness matching forgives
	softness        float32 // how fast a member's weight falls with its distance
	fade, nugget    float32 // of the taper: its decay with distance, and what it adds to the diagonal
	noise           float32 // the variance allowed to clean samples
	focus           float32 // the window's power
	pace, lastPace  float32 // over-relaxation

	calm, loo, maxLeverage, prior float32
}

var tune = struct{ bias, chroma, chromaFloor, fit, precondition, grainNoise, back float32 }{0.01, 0.5, 1, 1, 1, 1, 0.1}

var recipes = []recipe{
	{0.2, 0, 8, 10, 2, cut{6, 4, 0}, cut{4, 3, 1}, 2, 32, 2, 0, .7, 2, .04, .005, 4, .5, 1, 1, 4, 1, .8, 4},
	{0.4, 3, 6, 10, 2, cut{7, 5, 0}, cut{4, 4, 1}, 3, 32, 3, 0, .7, 2, .04, .005, 4, .5, 1, 1, 4, 1, .8, 4},
	{0.6, 4, 6, 10, 2, cut{8, 6, 0}, cut{5, 5, 1}, 3, 32, 4, 0, .7, 2, .04, .005, 4, .5, 1, 1, 4, 1, .8, 4},
	{0.76, 6, 8, 10, 2, cut{8, 6, 0}, cut{6, 6, 1}, 4, 32, 5, 0, .7, 2, .05, .005, 4, .5, 1, 1, 4, 1, .8, 4},
	{0.85, 6, 8, 10, 2, cut{9, 6, 0}, cut{6, 6, 1}, 5, 32, 10, 3, .7, 1.5, .05, .005, 4, .3, 1.4, 1.2, 4, 1, .8, 4},
	{1, 6, 8, 10, 2, cut{10, 7, 0}, cut{8, 7, 1}, 6, 48, 20, 10, .7, 1, .04, .005, 4, 0, 1.7, 1.5, 4, 1, .8, 4},
}

var holes = recipe{1, 6, 8, 10, 2, cut{10, 6, 0}, cut{6, 5, 2}, 4, 32, 5, 3, .7, 2, .05, .005, 4, .5, 1, 1, 4, 1, .8, 4}

var grainy = []recipe{
	{0.5, 4, 6, 10, 2, cut{7, 5, 1}, cut{4, 4, 1}, 2, 32, 1, 0, .7, 2, .04, .005, 1, .5, 1, 1, 4, 0, .8, 4},
	{1, 6, 8, 10, 2, cut{8, 6, 1}, cut{6, 6, 1}, 3, 32, 2, 0, .7, 2, .04, .005, 1, .5, 1, 1, 4, 0, .8, 4},
}

func recipeFor(density, crowding float32, grain bool) *recipe {
	list := recipes
	if grain {
		list = grainy
	} else if crowding > density+0.2 {
		return &holes
	}
	i := 0
	for list[i].upTo < density {
		i++
	}
	return &list[i]
}
