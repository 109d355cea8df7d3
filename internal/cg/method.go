package cg

import "math"

// Method is a rule for the next search direction.
type Method struct {
	Name    string
	Summary string  // what it is, in a line
	Source  string  // the paper that proposes it; empty for a method that those papers compare with
	Search  *Search // its default line search

	direction  func(v products) Mix
	first      float64 // the first direction is −(1 − first)·g
	structured bool    // direction reads gz
}

// Methods returns every method, the default first.
func Methods() []*Method { return methods }

// products are the inner products that directions are made of. g is the new gradient, p the last
// one, d the last direction, y = g − p, and z the structured secant vector.
type products struct {
	gg, gp, gd, pp, dp, dd float64
	gy, dy, yy, gz         float64
	step                   float64 // the last step was step·d
}

// rmil is R = gᵀy/‖d‖², which most of the family starts from.
func (v products) rmil() float64 { return v.gy / v.dd }

// mrmil is M = (gᵀy − gᵀd)/‖d‖².
func (v products) mrmil() float64 { return (v.gy - v.gd) / v.dd }

// full is D = ‖d‖² − gᵀd, the denominator of RMIL before it is simplified.
func (v products) full() float64 { return v.dd - v.gd }

// rmilPlus is R if 0 ≤ gᵀp ≤ ‖g‖², else 0.
func (v products) rmilPlus() float64 {
	if 0 <= v.gp && v.gp <= v.gg {
		return v.rmil()
	}
	return 0
}

// rmilUpTo is R if 0 ≤ R ≤ limit, else limit.
func (v products) rmilUpTo(limit float64) float64 {
	if r := v.rmil(); 0 <= r && r <= limit {
		return r
	}
	return limit
}

// spectral is −(1 + β·gᵀd/‖g‖²)g + βd, whose slope is −‖g‖² for any β and any line search.
func (v products) spectral(beta float64) Mix { return Mix{G: -1 - beta*v.gd/v.gg, D: beta} }

// twoTerm is −g + βd.
func twoTerm(beta float64) Mix { return Mix{G: -1, D: beta} }

// threeTerm is −g + βd − θy.
func threeTerm(beta, theta float64) Mix { return Mix{G: -1 - theta, D: beta, P: theta} }

// hnbarmil is β = θB + (1 − θ)R with B = ‖y‖²/dᵀy. θ, clipped to [0, 1], makes it the Newton direction.
func hnbarmil(v products) Mix {
	if math.Abs(v.gp) >= 0.2*v.gg {
		return Mix{} // Powell's restart: this does not descend, so the solver restarts and counts it
	}
	b, r := v.yy/v.dy, v.rmil()
	theta := (v.gy - float64(v.step*v.gd) - float64(r*v.dy)) / ((b - r) * v.dy)
	return twoTerm(r + float64(min(max(theta, 0), 1)*(b-r)))
}

// bay is spectral(sign(β)·‖g‖/‖d‖). The paper's β is gᵀy over a positive number, so gᵀy gives the sign.
func bay(v products) Mix {
	if v.gy == 0 {
		return v.spectral(0)
	}
	return v.spectral(math.Copysign(math.Sqrt(v.gg/v.dd), v.gy))
}

// rmilAbs is β = R if |gᵀp| ≤ ‖g‖², else 0.
func rmilAbs(v products) Mix {
	if math.Abs(v.gp) <= v.gg {
		return twoTerm(v.rmil())
	}
	return twoTerm(0)
}

// vrmil is β = (‖g‖² − ‖g‖·gᵀd/‖d‖)/max(μ‖g‖‖d‖, ‖d‖²).
func vrmil(v products) Mix {
	const mu = 1.5
	g, d := math.Sqrt(v.gg), math.Sqrt(v.dd)
	return twoTerm((v.gg - g*v.gd/d) / max(mu*g*d, v.dd))
}

// hagerZhang is β = (gᵀy − 2‖y‖²gᵀd/dᵀy)/dᵀy, held above −1/(‖d‖·min(0.01, ‖p‖)).
func hagerZhang(v products) Mix {
	floor := -1 / (math.Sqrt(v.dd) * min(0.01, math.Sqrt(v.pp)))
	return twoTerm(max((v.gy-2*v.yy*v.gd/v.dy)/v.dy, floor))
}

var methods = []*Method{
	{Name: "srmil", Summary: "spectral RMIL; descends with any line search", Source: "Cai 2026", Search: armijo,
		direction: func(v products) Mix { return v.spectral(v.rmil()) }},
	{Name: "smrmil", Summary: "spectral MRMIL; descends with any line search", Source: "Cai 2026", Search: armijo,
		direction: func(v products) Mix { return v.spectral(v.mrmil()) }},
	{Name: "srmilcg", Summary: "structured RMIL, for least squares", Source: "Yunus 2025", Search: nonmonotone,
		direction: func(v products) Mix { return twoTerm(v.gz / v.dd) }, structured: true},
	{Name: "irmil", Summary: "improved three-term RMIL", Source: "Idalisa 2023", Search: strongWolfe,
		direction: func(v products) Mix { return Mix{G: -1, D: v.gy / v.full(), P: v.gd / v.full()} }, first: 0.3},
	{Name: "hnbarmil", Summary: "Newton-weighted hybrid of BA and RMIL", Source: "Mellal 2025", Search: strongWolfe,
		direction: hnbarmil},
	{Name: "bay", Summary: "spectral, with the last direction rescaled", Source: "Bay 2026", Search: armijo,
		direction: bay},

	{Name: "rmil", Summary: "Rivaie, Mustafa, Ismail and Leong's rule", Search: strongWolfe,
		direction: func(v products) Mix { return twoTerm(v.rmil()) }},
	{Name: "rmil-full", Summary: "RMIL with its unsimplified denominator", Search: strongWolfe,
		direction: func(v products) Mix { return twoTerm(v.gy / v.full()) }},
	{Name: "rmil+", Summary: "RMIL, or the gradient when gradients oppose or shrink", Search: strongWolfe,
		direction: func(v products) Mix { return twoTerm(v.rmilPlus()) }},
	{Name: "rmil-abs", Summary: "RMIL*: RMIL while gradients stay nearly orthogonal", Search: strongWolfe,
		direction: rmilAbs},
	{Name: "mrmil", Summary: "modified RMIL", Search: strongWolfe,
		direction: func(v products) Mix { return twoTerm(v.mrmil()) }},
	{Name: "vrmil", Summary: "RMIL variant with a bounded, non-negative coefficient", Search: strongWolfe,
		direction: vrmil},
	{Name: "ttrmil", Summary: "three-term RMIL", Search: strongWolfe,
		direction: func(v products) Mix { return threeTerm(v.rmil(), v.gd/v.dd) }},
	{Name: "ttmrmil", Summary: "three-term MRMIL", Search: strongWolfe,
		direction: func(v products) Mix { return threeTerm(v.mrmil(), v.gd/v.dd) }},
	{Name: "3krmil", Summary: "three-term RMIL with the unsimplified denominator", Search: strongWolfe,
		direction: func(v products) Mix { return threeTerm(v.gy/v.full(), v.gd/v.full()) }},
	{Name: "3srmil+", Summary: "RMIL+ with a third term along the last gradient", Search: strongWolfe,
		direction: func(v products) Mix { return Mix{G: -1, D: v.rmilPlus(), P: v.gd / v.dd} }},
	{Name: "3tnrmil", Summary: "RMIL damped by the overlap of successive gradients", Search: strongWolfe,
		direction: func(v products) Mix { return twoTerm(v.rmil() * (1 - v.gp/v.pp)) }},
	{Name: "rmil-fr", Summary: "hybrid of RMIL and Fletcher-Reeves", Search: strongWolfe,
		direction: func(v products) Mix { return twoTerm(v.rmilUpTo(v.gg / v.pp)) }},
	{Name: "rmil-hsm", Summary: "hybrid of RMIL and HSM", Search: strongWolfe,
		direction: func(v products) Mix { return twoTerm(v.rmilUpTo((v.gg + v.gp) / v.dd)) }},

	{Name: "hz", Summary: "Hager-Zhang, the direction of CG_DESCENT", Search: strongWolfe,
		direction: hagerZhang},
	{Name: "fr", Summary: "Fletcher-Reeves", Search: strongWolfe,
		direction: func(v products) Mix { return twoTerm(v.gg / v.pp) }},
	{Name: "prp", Summary: "Polak-Ribiere-Polyak", Search: strongWolfe,
		direction: func(v products) Mix { return twoTerm(v.gy / v.pp) }},
	{Name: "hs", Summary: "Hestenes-Stiefel", Search: strongWolfe,
		direction: func(v products) Mix { return twoTerm(v.gy / v.dy) }},
	{Name: "dy", Summary: "Dai-Yuan", Search: strongWolfe,
		direction: func(v products) Mix { return twoTerm(v.gg / v.dy) }},
	{Name: "cd", Summary: "Fletcher's conjugate descent", Search: strongWolfe,
		direction: func(v products) Mix { return twoTerm(-v.gg / v.dp) }},
	{Name: "ls", Summary: "Liu-Storey", Search: strongWolfe,
		direction: func(v products) Mix { return twoTerm(-v.gy / v.dp) }},
	{Name: "wyl", Summary: "Wei-Yao-Liu", Search: strongWolfe,
		direction: func(v products) Mix { return twoTerm((v.gg - float64(v.gp*math.Sqrt(v.gg/v.pp))) / v.pp) }},
	{Name: "ba", Summary: "Al-Bayati and Al-Assady", Search: strongWolfe,
		direction: func(v products) Mix { return twoTerm(v.yy / v.dy) }},
}
