package standard

import (
	"gonum.org/v1/gonum/floats"
)

// residuals adds the residuals at x to j, in order.
type residuals func(j *jacobian, x []float64)

// jacobian holds residuals with their derivatives. Each row is one run of neighbouring columns.
type jacobian struct {
	rows     []row
	partials []float64
}

type row struct {
	residual float64
	column   int // of the first partial
	lo, hi   int // the row's place in partials
}

// add appends a residual with its derivatives by x[column], x[column+1], ...
func (j *jacobian) add(residual float64, column int, partials ...float64) {
	j.rows = append(j.rows, row{residual, column, len(j.partials), len(j.partials) + len(partials)})
	j.partials = append(j.partials, partials...)
}

func (j *jacobian) evaluate(r residuals, x []float64) {
	j.rows, j.partials = j.rows[:0], j.partials[:0]
	r(j, x)
}

// times returns the product of a row and v.
func (j *jacobian) times(r row, v []float64) (sum float64) {
	for k, partial := range j.partials[r.lo:r.hi] {
		sum += partial * v[r.column+k]
	}
	return sum
}

// function returns F = ½‖r‖², whose gradient is Jᵀr.
func (r residuals) function() Function {
	var j jacobian
	return func(grad, x []float64) (f float64) {
		j.evaluate(r, x)
		clear(grad)
		for _, row := range j.rows {
			f += row.residual * row.residual / 2
			for k, partial := range j.partials[row.lo:row.hi] {
				grad[row.column+k] += partial * row.residual
			}
		}
		return f
	}
}

// squares is a cg.LeastSquares in float64.
type squares struct {
	*Vectors
	residuals residuals
	now, last jacobian
}

// Structured implements cg.LeastSquares.
func (q *squares) Structured(step float64) float64 {
	q.now.evaluate(q.residuals, q.X)
	q.last.evaluate(q.residuals, q.tried) // since Accept, the point before
	var gJJs, theta float64
	for i, r := range q.now.rows {
		js := step * q.now.times(r, q.D)
		gJJs += q.now.times(r, q.G) * js
		theta += 2 * r.residual * (q.last.rows[i].residual - r.residual + js)
	}
	return gJJs + theta*floats.Dot(q.G, q.D)/(step*floats.Dot(q.D, q.D))
}
