package schedule

import (
	"math"
	"testing"
	"time"

	"github.com/grouprr/grouprr/bench/internal/experiments"
	"github.com/grouprr/grouprr/bench/internal/spec"
	"github.com/grouprr/grouprr/internal/testenv"
)

const (
	googlePlusNodes = 107_614
	smooth, clip    = "grr-css-smooth", "grr-css-clip"
)

// simulate plans the built-in study for two cores on which, at the size of Google+, a trial takes the given seconds,
// smooth's 15 times as many, and the graph with its exact count 6 times as many.
func simulate(limit, seconds float64) (reached map[string]int, spent float64) {
	asked := testenv.Must(spec.Parse(nil, "scaling", testenv.Must(experiments.Spec(experiments.Scaling, 2))))
	study := Study{Spec: asked, Limit: time.Duration(limit * float64(time.Second))}
	h := History{trials: map[string][]timing{}, out: map[string]bool{}, workers: 2}
	reached = map[string]int{}
	for number := 0; ; number++ {
		next, _ := study.Step(number)
		allotments := study.Plan(h, next)
		if allotments == nil {
			return reached, h.Spent
		}
		size := float64(next.nodes()) / googlePlusNodes
		overhead := 6 * seconds * math.Pow(size, 1.1)
		h.Spent += overhead
		for _, a := range allotments {
			trial := seconds * math.Pow(size, 1.2)
			if a.algorithm == smooth {
				trial = 15 * seconds * math.Pow(size, 1.6)
			}
			switch {
			case next.variesWorkers():
				h.Spent += 3 * trial * float64(a.trials)
			case a.trials == 0:
				h.out[a.algorithm] = true
			default:
				h.Spent += trial * float64(a.trials)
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
	if reached[smooth] < googlePlusNodes || reached[clip] <= reached[smooth] {
		t.Errorf("smooth should reach Google+ and then drop out: %v", reached)
	}
	if reached, _ := simulate(DefaultLimit.Seconds(), 3); reached[clip] < googlePlusNodes {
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
