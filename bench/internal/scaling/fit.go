package scaling

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/grouprr/grouprr/bench"
	"github.com/grouprr/grouprr/bench/internal/output"
)

// PowerLaw is cost = Factor · size^Exponent.
type PowerLaw struct {
	Factor   float64
	Exponent bench.Measure
}

// leastSpan is the ratio of the largest size to the smallest below which an exponent would be mostly noise.
const leastSpan = 1.5

// Fit returns the least-squares line through the logarithms, or nil. The exponent's standard error is the larger of
// what the points' own errors imply and, from three points on, what their scatter about the line does.
func Fit(sizes []float64, costs []bench.Measure) *PowerLaw {
	var xs, ys, errors []float64
	for at, cost := range costs {
		xs, ys = append(xs, math.Log(sizes[at])), append(ys, math.Log(cost.Value))
		errors = append(errors, cost.StdErr/cost.Value)
	}
	if len(xs) < 2 || slices.Max(xs)-slices.Min(xs) < math.Log(leastSpan) {
		return nil
	}
	intercept, slope := stat.LinearRegression(xs, ys, nil, false)
	mean, variance := stat.MeanVariance(xs, nil)
	points := float64(len(xs))
	spread := (points - 1) * variance
	var implied, scatter float64
	for at := range xs {
		pull, residual := (xs[at]-mean)/spread*errors[at], ys[at]-intercept-slope*xs[at]
		implied += pull * pull
		if points > 2 {
			scatter += residual * residual / (points - 2) / spread
		}
	}
	return &PowerLaw{math.Exp(intercept), bench.Measure{Value: slope, StdErr: math.Sqrt(max(implied, scatter))}}
}

func (p *PowerLaw) String() string {
	switch {
	case p == nil:
		return output.Missing
	case p.Exponent.StdErr == 0:
		return fmt.Sprintf("%.2f", p.Exponent.Value)
	default:
		return fmt.Sprintf("%.2f ± %.2f", p.Exponent.Value, p.Exponent.StdErr)
	}
}
