package network

import "math"

// Load reads the layers that train/export.py wrote, which are trusted.
//
// The file is little-endian 16-bit words. A layer has five for its In, Out, Size, Stride and ReLU, and then its
// bias and its weights as bfloat16, in the order of the kernels.
func Load(file string) (layers []Layer) {
	word := func(i int) uint32 { return uint32(file[2*i]) | uint32(file[2*i+1])<<8 }
	all := make([]float32, len(file)/2)
	for i := range all {
		all[i] = math.Float32frombits(word(i) << 16)
	}
	for at := 0; at < len(all); {
		l := Layer{In: int(word(at)), Out: int(word(at + 1)), Size: int(word(at + 2)), Stride: int(word(at + 3)), ReLU: word(at+4) != 0}
		padded := (l.Out + lanes - 1) / lanes * lanes
		l.bias = all[at+5:][:padded]
		l.weights = all[at+5+padded:][:padded*l.Size*l.Size*l.In]
		layers, at = append(layers, l), at+5+len(l.bias)+len(l.weights)
	}
	return layers
}
