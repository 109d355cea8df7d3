package standard

import "math"

// The least-squares problems of Moré, Garbow and Hillstrom, "Testing unconstrained optimization
// software", ACM TOMS 7(1), 1981. The numbers in the comments are theirs.

// rosenbrock is 1 and, for more than two unknowns, 21.
func rosenbrock(j *jacobian, x []float64) {
	for i := 0; i < len(x); i += 2 {
		j.add(10*(x[i+1]-x[i]*x[i]), i, -20*x[i], 10)
		j.add(1-x[i], i, -1)
	}
}

// freudensteinRoth is 2.
func freudensteinRoth(j *jacobian, x []float64) {
	a, b := x[0], x[1]
	j.add(a-13+((5-b)*b-2)*b, 0, 1, (10-3*b)*b-2)
	j.add(a-29+((b+1)*b-14)*b, 0, 1, (3*b+2)*b-14)
}

// jennrichSampson is 6, with ten residuals.
func jennrichSampson(j *jacobian, x []float64) {
	for i := 1.0; i <= 10; i++ {
		a, b := math.Exp(i*x[0]), math.Exp(i*x[1])
		j.add(2+2*i-a-b, 0, -i*a, -i*b)
	}
}

// bard is 8.
func bard(j *jacobian, x []float64) {
	for i, y := range [...]float64{.14, .18, .22, .25, .29, .32, .35, .39, .37, .58, .73, .96, 1.34, 2.10, 4.39} {
		u := float64(i + 1)
		v := 16 - u
		w := min(u, v)
		q := v*x[1] + w*x[2]
		j.add(y-x[0]-u/q, 0, -1, u*v/(q*q), u*w/(q*q))
	}
}

// kowalikOsborne is 15.
func kowalikOsborne(j *jacobian, x []float64) {
	y := [...]float64{.1957, .1947, .1735, .1600, .0844, .0627, .0456, .0342, .0323, .0235, .0246}
	for i, u := range [...]float64{4, 2, 1, .5, .25, .167, .125, .1, .0833, .0714, .0625} {
		p, q := u*(u+x[1]), u*(u+x[2])+x[3]
		j.add(y[i]-x[0]*p/q, 0, -p/q, -x[0]*u/q, x[0]*p*u/(q*q), x[0]*p/(q*q))
	}
}

// powellSingular is 13 and, for more than four unknowns, 22.
func powellSingular(j *jacobian, x []float64) {
	root5, root10 := math.Sqrt(5), math.Sqrt(10)
	for i := 0; i < len(x); i += 4 {
		a, b := x[i+1]-2*x[i+2], x[i]-x[i+3]
		j.add(x[i]+10*x[i+1], i, 1, 10)
		j.add(root5*(x[i+2]-x[i+3]), i+2, root5, -root5)
		j.add(a*a, i+1, 2*a, -4*a)
		j.add(root10*b*b, i, 2*root10*b, 0, 0, -2*root10*b)
	}
}

// broydenTridiagonal is 30.
func broydenTridiagonal(j *jacobian, x []float64) {
	for i, v := range x {
		r, slope := (3-2*v)*v+1, 3-4*v
		switch i {
		case 0:
			j.add(r-2*x[i+1], i, slope, -2)
		case len(x) - 1:
			j.add(r-x[i-1], i-1, -1, slope)
		default:
			j.add(r-x[i-1]-2*x[i+1], i-1, -1, slope, -2)
		}
	}
}

// linearFullRank is 32, with twice as many residuals as unknowns.
func linearFullRank(j *jacobian, x []float64) {
	n, sum := len(x), 0.0
	for _, v := range x {
		sum += v
	}
	partials := make([]float64, n)
	for i := range 2 * n {
		r := -sum/float64(n) - 1
		for k := range partials {
			partials[k] = -1 / float64(n)
		}
		if i < n {
			r += x[i]
			partials[i]++
		}
		j.add(r, 0, partials...)
	}
}
