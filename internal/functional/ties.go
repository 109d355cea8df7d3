package functional

// clamp brings v into [low, high], and NaN to low.
func clamp(v, low, high float32) float32 {
	if v > low {
		return min(v, high)
	}
	return low
}

// tie turns a row of an Anchor's targets and weights into ties, in place.
func tie(target, pull, stretch []float32, unknown []uint64, low, gain float32) {
	for i := range target {
		w := keep(uint16(unknown[i>>6]>>(i&48)), i, clamp(pull[i], 0, maxWeight))
		target[i], pull[i] = clamp((target[i]-low)*gain, -farOut, farOut), w+w
		stretch[i] = 1 / sqrt(pull[i]+1)
	}
}

// lean moves each sample to where its pull balances hold.
func lean(pix, target, pull []float32, hold float32) {
	for i, u := range pix {
		pix[i] = float32((target[i]-u)*(pull[i]/(pull[i]+hold))) + u
	}
}

// stride is move for stretched variables: u = x + step·s·d.
func stride(s *sweep, t *ties, lo, hi int) {
	onG, onD, onP, step := s.k[kG], s.k[kD], s.k[kP], s.k[kStep]
	for i := lo; i < hi; i++ {
		at, d, g, p := s.cells[i].offset, packed(s.d, i), packed(s.g, i), packed(s.p, i)
		x, u, stretch := packed(s.x[at:], 0), packed(s.u[at:], 0), packed(t.stretch[at:], 0)
		for j := range group {
			d[j] = float32(onG*g[j]) + float32(onD*d[j]) + float32(onP*p[j])
			u[j] = float32(float32(d[j]*step)*stretch[j]) + x[j]
			s.lanes[sumDD][j] += float32(d[j] * d[j])
		}
	}
}

// tug follows edge. It sums half the anchor's term, adds that term's gradient to t, and stretches the result.
func tug(s *sweep, t *ties, lo, hi int) {
	for i := lo; i < hi; i++ {
		c, gradient := s.cells[i], *packed(s.t, i)
		u, target := packed(s.u[c.offset:], 0), packed(t.target[c.offset:], 0)
		pull, stretch := packed(t.pull[c.offset:], 0), packed(t.stretch[c.offset:], 0)
		for j := range group {
			miss := keep(c.unknown, j, u[j]-target[j])
			force := float32(miss * pull[j])
			s.lanes[sumF][j] += float32(float32(force*miss) * 0.25)
			gradient[j] = (force + gradient[j]) * stretch[j]
		}
		s.products(i, gradient)
	}
}
