package functional

import "math"

// The coefficients of a sweep: the mix of the new direction, the step along it, and the model's own.
const (
	kG = iota
	kD
	kP
	kStep
	kModel
	coefficients
)

// The rows of a sweep's lanes: its sums, named as in cg.Trial, and the flux across from the cell before.
const (
	sumF = iota
	sumGG
	sumGP
	sumGD
	sumDD
	sums
	carriedFlux = sums
)

// sweep is what a kernel needs to run over cells. x and u are laid out as a window's pix;
// d, g, p and t are packed, a group for each cell.
type sweep struct {
	cells        []cell
	lead, stride int
	x, u         []float32 // the point, and the point tried
	d, g, p, t   []float32 // the direction; the gradient here, before, and at u
	flux         []float32 // for each column, the flux down from the row before
	k            [coefficients]float32
	// lanes has memory of its own, which the allocator aligns to cache lines.
	lanes *[sums + 1][group]float32
}

// sweepKernel runs over cells [lo, hi), which is never empty.
type sweepKernel func(s *sweep, lo, hi int)

func packed(v []float32, i int) *[group]float32 { return (*[group]float32)(v[i*group:]) }

// move turns the direction and sets u = x + step·d, lead cells ahead of the ones named.
func move(s *sweep, lo, hi int) {
	onG, onD, onP, step := s.k[kG], s.k[kD], s.k[kP], s.k[kStep]
	for i := lo + s.lead; i < hi+s.lead; i++ {
		d, g, p := packed(s.d, i), packed(s.g, i), packed(s.p, i)
		x, u := packed(s.x[s.cells[i].offset:], 0), packed(s.u[s.cells[i].offset:], 0)
		for j := range group {
			v := float32(onG*g[j]) + float32(onD*d[j]) + float32(onP*p[j])
			d[j], u[j] = v, float32(v*step)+x[j]
			s.lanes[sumDD][j] += float32(v * v)
		}
	}
}

// edge sums φ over the pairs of u, and leaves the gradient of twice that in t.
// Each pair's root is taken once, and one division serves a sample's two pairs.
// This is most of the work on processors with no kernel, so it is one loop instead of the steps below.
func edge(s *sweep, lo, hi int) {
	alpha, left, sum := s.k[kModel], s.lanes[carriedFlux][group-1], s.lanes
	for i := lo; i < hi; i++ {
		c := s.cells[i]
		here, below := (*[group + 1]float32)(s.u[c.offset:]), packed(s.u[int(c.offset)+s.stride:], 0)
		above, t, g, d := packed(s.flux[c.column:], 0), packed(s.t, i), packed(s.g, i), packed(s.d, i)
		for j := range group {
			dx, dy := keep(c.across, j, here[j]-here[j+1]), keep(c.down, j, here[j]-below[j])
			px, py := sqrt(float32(dx*dx)+alpha), sqrt(float32(dy*dy)+alpha)
			sum[sumF][j] = sum[sumF][j] + keep(c.across, j, px) + keep(c.down, j, py)
			q := 2 / float32(px*py)
			across, down := float32(float32(dx*py)*q), float32(float32(dy*px)*q)
			v := keep(c.unknown, j, (across+down)-(left+above[j]))
			left, above[j], t[j] = across, down, v
			sum[sumGG][j] += float32(v * v)
			sum[sumGP][j] += float32(v * g[j])
			sum[sumGD][j] += float32(v * d[j])
		}
	}
	s.lanes[carriedFlux][group-1] = left
}

// moveEdge is move and edge in one. As a vector kernel it hides the first's memory traffic behind the second's roots.
func moveEdge(s *sweep, lo, hi int) {
	move(s, lo, hi)
	edge(s, lo, hi)
}

// membrane sums the squared differences of u, and leaves p + k·(half their gradient) in t.
func membrane(s *sweep, lo, hi int) {
	for i := lo; i < hi; i++ {
		dx, dy := s.differences(s.u, &s.cells[i])
		t, p := s.divergence(&s.cells[i], &dx, &dy), packed(s.p, i)
		for j := range group {
			s.lanes[sumF][j] += float32(dx[j]*dx[j]) + float32(dy[j]*dy[j])
			t[j] = float32(t[j]*s.k[kModel]) + p[j]
		}
		s.products(i, t)
	}
}

// secant sums the two parts of edge's structured term for the step from x to u: ϑ/4 as F, and gᵀJᵀJs as GP.
// A pair's residual is r = 2√φ. r_last − r is taken as −ds·chord, which does not cancel in float32.
func secant(s *sweep, lo, hi int) {
	pair := func(j int, t, t0 float32) float32 {
		phi, phi0, ds := s.potential(t), s.potential(t0), t-t0
		root := sqrt(phi)
		slope := t / float32(phi*root)
		chord := float32((t+t0)*2) / float32((phi+phi0)*(root+sqrt(phi0)))
		s.lanes[sumF][j] += float32(float32(root*ds) * (slope - chord))
		return float32(float32(slope*slope) * ds)
	}
	for i := lo; i < hi; i++ {
		dx, dy := s.differences(s.u, &s.cells[i])
		dx0, dy0 := s.differences(s.x, &s.cells[i])
		for j := range group {
			dx[j], dy[j] = pair(j, dx[j], dx0[j]), pair(j, dy[j], dy0[j])
		}
		for j, v := range s.divergence(&s.cells[i], &dx, &dy) {
			s.lanes[sumGP][j] += float32(v * s.g[i*group+j])
		}
	}
}

func (s *sweep) potential(t float32) float32 { return sqrt(float32(t*t) + s.k[kModel]) }

// differences returns the falls to the next sample across and down, or zero where there is no such pair.
func (s *sweep) differences(pix []float32, c *cell) (dx, dy [group]float32) {
	here, below := (*[group + 1]float32)(pix[c.offset:]), packed(pix[int(c.offset)+s.stride:], 0)
	for j := range group {
		dx[j], dy[j] = keep(c.across, j, here[j]-here[j+1]), keep(c.down, j, here[j]-below[j])
	}
	return dx, dy
}

// divergence passes a cell's fluxes on to its neighbours, and returns what flows out of each unknown sample.
func (s *sweep) divergence(c *cell, across, down *[group]float32) (net [group]float32) {
	left, above := s.lanes[carriedFlux][group-1], packed(s.flux[c.column:], 0)
	for j := range group {
		net[j] = keep(c.unknown, j, (across[j]+down[j])-(left+above[j]))
		left, above[j] = across[j], down[j]
	}
	s.lanes[carriedFlux][group-1] = left
	return net
}

// products stores cell i of the new gradient and adds to its inner products.
func (s *sweep) products(i int, t [group]float32) {
	*packed(s.t, i) = t
	g, d := packed(s.g, i), packed(s.d, i)
	for j, v := range t {
		s.lanes[sumGG][j] += float32(v * v)
		s.lanes[sumGP][j] += float32(v * g[j])
		s.lanes[sumGD][j] += float32(v * d[j])
	}
}

// keep returns v if bit j of mask is set and 0 if not, without a branch that noise would defeat.
func keep(mask uint16, j int, v float32) float32 {
	return math.Float32frombits(math.Float32bits(v) & -uint32(mask>>(j&15)&1))
}

func sqrt(v float32) float32 { return float32(math.Sqrt(float64(v))) }
