// Package classify says which kinds of noise a picture has. A small convolutional network describes some tiles,
// chosen where noise would show, and two dense layers judge the picture by them. train/ makes the weights.
package classify

import (
	_ "embed"
	"sync"

	"sprestore/internal/network"
	"sprestore/internal/scene"
	"sprestore/internal/tile"
)

// Kind is a question that the network answers.
type Kind int

// The kinds. Impulses is any of the next four, and Hot includes Cosmic.
const (
	Impulses Kind = iota
	Salt
	Pepper
	Random
	Smeared
	Hot
	Dead
	Cosmic
	Specks
	Lines
	kinds
)

// Verdict has the log-odds of each kind.
type Verdict [kinds]float32

// Possible is the log-odds from which a kind of impulses is sought, in a picture that surely has some.
const Possible = -1

// Likely reports whether a kind deserves advice.
func (v *Verdict) Likely(k Kind) bool { return v[k] > trained().thresholds[k] }

// Certain reports whether impulses are sure enough to be restored unasked.
func (v *Verdict) Certain() bool { return v[Impulses] > trained().thresholds[kinds] }

//go:embed weights.bin
var weights string

type model struct {
	convolutions             []network.Layer
	describe, hidden, output network.Layer
	// thresholds has one for each kind, and then the one for Certain. They were set on pictures that gave no gradient.
	thresholds []float32
}

var trained = sync.OnceValue(func() *model {
	layers := network.Load(weights)
	last := layers[len(layers)-4:]
	return &model{layers[:len(layers)-4], last[0], last[1], last[2], last[3].Apply(nil)}
})

// margin is how far from its threshold a log-odds must be at a glance, to spare the other tiles.
const margin = 3

// Judge looks at a picture. levels has the values of salt and of pepper for each plane.
func Judge(s *scene.Scene, levels [][2]float32) *Verdict {
	var view *View
	steps := [...]func(){func() { view = NewView(s, levels) }, func() { trained() }}
	tile.Each(len(steps), func(i int) { steps[i]() })
	described := make([][]float32, len(view.Tiles))
	if v := view.look(described, true); v.settled() {
		return v
	}
	return view.look(described, false)
}

// settled reports whether every answer that will be used is clear.
func (v *Verdict) settled() bool {
	clear := func(k Kind, threshold float32) bool { return v[k] < threshold-margin || v[k] > threshold+margin }
	thresholds := trained().thresholds
	if v[Impulses] > thresholds[kinds]+margin {
		return clear(Salt, Possible) && clear(Pepper, Possible) && clear(Smeared, Possible)
	}
	for k := range kinds {
		if (k == Impulses || k >= Hot) && v[k] > thresholds[k]-margin {
			return false
		}
	}
	return true
}

// worker is one goroutine's memory.
type worker struct {
	features Features
	tensors  []network.Tensor
}

var workers = sync.Pool{New: func() any { return &worker{tensors: make([]network.Tensor, 1+len(trained().convolutions))} }}

// look judges by all picks, or by those of a glance. It fills in the descriptions that it needs.
func (v *View) look(described [][]float32, glance bool) *Verdict {
	var picks []Pick
	var needed []int
	for _, p := range v.Picks {
		if glance && !p.Glance {
			continue
		}
		if picks = append(picks, p); described[p.Tile] == nil {
			needed, described[p.Tile] = append(needed, p.Tile), []float32{}
		}
	}
	tile.Each(len(needed), func(i int) {
		w := workers.Get().(*worker)
		defer workers.Put(w)
		v.Features(&w.features, v.Tiles[needed[i]])
		described[needed[i]] = w.describe()
	})
	return judge(picks, described, v.Facts)
}

// describe turns the worker's features into a short vector.
func (w *worker) describe() []float32 {
	m, input := trained(), &w.tensors[0]
	input.Reshape(Side, Side, Channels)
	for y := range w.features {
		row := input.Row(y)
		for x := range w.features[y] {
			for c, f := range &w.features[y][x] {
				row[x*Channels+c] = float32(f)
			}
		}
	}
	for i := range m.convolutions {
		m.convolutions[i].Convolve(&w.tensors[i+1], &w.tensors[i])
	}
	last := &w.tensors[len(m.convolutions)]
	var pixels [][]float32
	for i := range last.Width * last.Height {
		pixels = append(pixels, last.Row(i / last.Width)[i%last.Width*last.Channels:][:last.Channels])
	}
	return m.describe.Apply(pool(nil, pixels, last.Channels))
}

func judge(picks []Pick, described [][]float32, facts []float32) *Verdict {
	m := trained()
	var summary []float32
	for g := range groups {
		var own [][]float32
		for _, p := range picks {
			if p.Group == g {
				own = append(own, described[p.Tile])
			}
		}
		summary = pool(summary, own, m.describe.Out)
	}
	return (*Verdict)(m.output.Apply(m.hidden.Apply(append(summary, facts...))))
}

// pool appends the mean and then the maximum of some vectors of n values that are not negative.
func pool(dst []float32, vectors [][]float32, n int) []float32 {
	dst = append(dst, make([]float32, 2*n)...)
	means, maxima := dst[len(dst)-2*n:], dst[len(dst)-n:]
	for _, vector := range vectors {
		for i, v := range vector {
			means[i], maxima[i] = means[i]+v/float32(len(vectors)), max(maxima[i], v)
		}
	}
	return dst
}
