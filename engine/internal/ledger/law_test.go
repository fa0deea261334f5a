package ledger

import (
	"math"
	"testing"
)

// weight is each law's definition, up to a constant factor.
func weight(e Entry, outcome float64) float64 {
	z := math.Abs(outcome-e.Value) / e.Scale
	if e.Law == Smooth {
		return 1 / (1 + z*z*z*z)
	}
	return math.Exp(-z)
}

func TestRanksAreTheSumsOfTheWeights(t *testing.T) {
	const reach = 2000
	for law, step := range map[Law]float64{Laplace: 1.0 / 64, Smooth: 1.0 / 64, Geometric: 1} {
		for _, outcome := range []float64{-4, 2, 3, 4, 9} {
			e := Entry{Law: law, Value: 3, Scale: 2.5, Outcome: outcome}
			var below, whole float64
			for x := float64(-reach); x <= reach; x += step {
				whole += weight(e, x)
				if x < outcome {
					below += weight(e, x)
				}
			}
			through := below + weight(e, outcome)
			if law != Geometric {
				below = (below + through) / 2
				through = below
			}
			if low, high := e.Ranks(); math.Abs(low-below/whole) > 1e-5 || math.Abs(high-through/whole) > 1e-5 {
				t.Errorf("%+v has the ranks %v and %v, not %v and %v", e, low, high, below/whole, through/whole)
			}
		}
	}
}

func TestLossIsThatOfTheWorstOutcome(t *testing.T) {
	never := math.Inf(1)
	for name, test := range map[string]struct {
		law  Law
		a, b [2]float64 // value and scale
		want Loss
	}{
		"a shift":             {Laplace, [2]float64{1, 4}, [2]float64{3, 4}, Loss{0.5, 0.5}},
		"rounding alone":      {Laplace, [2]float64{0.3, 0}, [2]float64{0.3 + 1e-16, 0}, Loss{}},
		"no noise":            {Laplace, [2]float64{1, 0}, [2]float64{2, 0}, Loss{never, never}},
		"a private scale":     {Laplace, [2]float64{1, 4}, [2]float64{1, 4.01}, Loss{never, never}},
		"a whole shift":       {Geometric, [2]float64{0.5, 4}, [2]float64{1.5, 4}, Loss{0.25, 0.25}},
		"a shift by a half":   {Geometric, [2]float64{1, 4}, [2]float64{1.5, 4}, Loss{never, never}},
		"a smooth shift":      {Smooth, [2]float64{0, 10}, [2]float64{1, 10.1}, Loss{0.6, 0.6}},
		"a smooth growth":     {Smooth, [2]float64{0, 1}, [2]float64{0, math.E}, Loss{6, 6}},
		"randomized response": {Flip, [2]float64{0, 0.25}, [2]float64{1, 0.25}, Loss{math.Log(3), math.Log(3)}},
		"a rarer coin":        {Flip, [2]float64{0, 0.1}, [2]float64{0, 0.4}, Loss{math.Log(1.5), math.Log(4)}},
		"a sure coin":         {Flip, [2]float64{0, 0}, [2]float64{0, 0.5}, Loss{math.Log(2), never}},
	} {
		got := Between(Entry{Law: test.law, Value: test.a[0], Scale: test.a[1]}, Entry{Law: test.law, Value: test.b[0], Scale: test.b[1]})
		for way, want := range test.want {
			if got[way] != want && !(math.Abs(got[way]-want) < 1e-9) {
				t.Errorf("%s: the loss is %v, not %v", name, got, test.want)
			}
		}
	}
}
