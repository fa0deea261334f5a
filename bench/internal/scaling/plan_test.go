package scaling

import (
	"math"
	"testing"

	"github.com/grouprr/grouprr/bench/internal/experiments"
	"github.com/grouprr/grouprr/bench/internal/report"
	"github.com/grouprr/grouprr/bench/internal/spec"
	"github.com/grouprr/grouprr/internal/testenv"
)

const googlePlusNodes = 107_614

// simulate plans the built-in study for two cores on which, at the size of Google+, a trial takes the given seconds,
// smooth's 15 times as many, and the graph with its exact count 6 times as many.
func simulate(limit, seconds float64) (reached map[string]int, spent float64) {
	spec := testenv.Must(spec.Parse(nil, "scaling", testenv.Must(experiments.Spec(experiments.Scaling, 2))))
	h := history{trials: map[string][]timing{}, out: map[string]bool{}, workers: 2}
	reached = map[string]int{}
	for number := 0; ; number++ {
		next, _ := stepAt(spec, number)
		allotments := h.plan(spec, next, limit)
		if allotments == nil {
			return reached, h.spent
		}
		size := float64(next.nodes()) / googlePlusNodes
		overhead := 6 * seconds * math.Pow(size, 1.1)
		h.spent += overhead
		for _, a := range allotments {
			trial := seconds * math.Pow(size, 1.2)
			if a.algorithm == report.Smooth {
				trial = 15 * seconds * math.Pow(size, 1.6)
			}
			switch {
			case next.variesWorkers():
				h.spent += 3 * trial * float64(a.trials)
			case a.trials == 0:
				h.out[a.algorithm] = true
			default:
				h.spent += trial * float64(a.trials)
				h.trials[a.algorithm] = append(h.trials[a.algorithm], timing{next.nodes(), trial})
				reached[a.algorithm] = next.nodes()
			}
		}
		if !next.variesWorkers() {
			h.overheads = append(h.overheads, timing{next.nodes(), overhead})
		}
	}
}

func TestTheDefaultLimitPassesGooglePlus(t *testing.T) {
	reached, _ := simulate(DefaultLimit.Seconds(), 1)
	if reached[report.Smooth] < googlePlusNodes || reached[report.Clip] <= reached[report.Smooth] {
		t.Errorf("smooth should reach Google+ and then drop out: %v", reached)
	}
	if reached, _ := simulate(DefaultLimit.Seconds(), 3); reached[report.Clip] < googlePlusNodes {
		t.Errorf("on a machine three times as slow: %v", reached)
	}
}

func TestAPlanUsesItsLimitAndKeepsIt(t *testing.T) {
	for limit := 5.0; limit < 1e4; limit *= 1.3 {
		if _, spent := simulate(limit, 1); spent > limit || spent < limit/3 {
			t.Errorf("%.1f s spent of %.1f", spent, limit)
		}
	}
}
