package planner

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/grouprr/grouprr/internal/keyed"
)

// Users have one of two degrees. Among those who published little, and among the rest, the belief must give the mean
// and the mean square of the lists' lengths. The tolerance allows for rungs that are 7% wide.
func TestThinnedBeliefPredictsTheLists(t *testing.T) {
	const users, tolerance = 20000, 0.1
	for _, c := range []struct {
		few, many       int
		told, list, eta float64
	}{{3, 40, 0.25, 0.25, 0.5}, {20, 600, 0.9, 0.03, 0.125}, {200, 300, 0.2, 0.2, 2}, {4, 90, 1, 1, 0.1}} {
		stream := keyed.New(1, keyed.Calibration).Stream()
		random, noise := rand.New(&stream), keyed.NewGeometric(c.eta)
		numbers, lengths := make([]int32, users), make([]float64, users)
		for i := range users {
			for range []int{c.few, c.many}[i%2] {
				if random.Float64() < c.told {
					numbers[i]++
				}
				if random.Float64() < c.list {
					lengths[i]++
				}
			}
			numbers[i] += int32(noise.Draw(&stream))
		}
		b := NewThinning(c.told, c.list, c.eta, slices.Max(numbers)).Believe(numbers)
		for _, power := range []float64{1, 2} {
			var got, want [2]float64
			for i, number := range numbers {
				side := min(1, int(max(0, 2*float64(number)/c.told))/(c.few+c.many))
				want[side] += math.Pow(lengths[i], power)
				first, weights := b.Posterior(b.Point(number))
				for x, weight := range weights {
					got[side] += weight * math.Pow(Middle(first+x), power)
				}
			}
			for side := range got {
				if math.Abs(got[side]/want[side]-1) > power*tolerance {
					t.Errorf("%+v, power %v: believed %.0f, true %.0f", c, power, got, want)
				}
			}
		}
	}
}
