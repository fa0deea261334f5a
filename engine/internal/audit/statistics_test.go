package audit

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/grouprr/grouprr/internal/keyed"
)

func TestTheLeastRateLeavesItsRiskInTheTail(t *testing.T) {
	const runs = 4000
	for _, count := range []int{1, 2, 40, 2000, runs - 1, runs} {
		law, tail := distuv.Binomial{N: runs, P: leastRate(count, runs)}, 0.0
		for k := count; k <= runs; k++ {
			tail += law.Prob(float64(k))
		}
		if tail > sampleRisk/2 || tail < 0.99*sampleRisk/2 {
			t.Errorf("at a rate of %v, %d or more have the probability %v", law.P, count, tail)
		}
	}
	if bound := epsilonBound(0, 0, runs); bound > 0 {
		t.Errorf("an event that never occurs gives a bound of %v", bound)
	}
}

func TestRanksPassOnlyIfTheyAreUniformAndIndependent(t *testing.T) {
	random := keyed.Key(1).Stream()
	var last float64
	for want, draw := range map[string]func(at int) float64{
		"":                        func(int) float64 { return random.Uniform() },
		"do not follow their law": func(int) float64 { return random.Uniform() / 2 },
		"do not have the sizes that their scales name": func(int) float64 {
			z := 0.8 * random.Laplace()
			return 0.5 + math.Copysign(math.Expm1(-math.Abs(z))/2, z)
		},
		"depend on each other": func(at int) float64 {
			if at%2 == 0 {
				last = random.Uniform()
			}
			return last
		},
	} {
		random = keyed.Key(1).Stream()
		ranks := make([]float64, 6400)
		for at := range ranks {
			ranks[at] = draw(at)
		}
		if ratio, what := testRanks(ranks); Violates(ratio) != (want != "") || want != "" && what != want {
			t.Errorf("want %q, got a ratio of %v and %q", want, ratio, what)
		}
	}
}
