package mech

import (
	"math"
	"testing"

	"github.com/grouprr/grouprr/internal/testenv"
)

// Summed over every (θ, φ), with the coins and the degree's noise replaced by their means, the estimate of
// each pair is exactly 1 for an edge and 0 otherwise.
func TestGRRIsExactlyUnbiasedOverAllHashes(t *testing.T) {
	for _, c := range [][2]int{{16, 5}, {16, 1}, {9, 2}, {12, 4}, {22, 7}, {10, 10}} {
		n := c[0]
		m := testenv.Must(GRR(n, c[1], 0.45))
		for _, neighbors := range []uint{0, 1, 0b101101, 0x5a5a5a % (1 << (n - 1)), 1<<(n-1) - 1} {
			for j := range n - 1 {
				var sum float64
				for coefficients := m.Prime; coefficients < m.Prime*m.Prime; coefficients++ {
					hash := Hash{coefficients / m.Prime, coefficients % m.Prime}
					degree, members := 0, 0
					for u := range n - 1 {
						degree += int(neighbors >> u & 1)
						if m.Position(hash, u) == m.Position(hash, j) {
							members += int(neighbors >> u & 1)
						}
					}
					sum += m.Weight()*float64(m.Threshold(members))/Unit - m.Offset(float64(degree))
				}
				if mean := sum / float64(m.Prime*(m.Prime-1)); math.Abs(mean-float64(neighbors>>j&1)) > 1e-11 {
					t.Fatalf("n=%d s=%d neighbours %b, node %d: mean %v", n, c[1], neighbors, j, mean)
				}
			}
		}
	}
}

func TestMechanismsMatchTheirFormulas(t *testing.T) {
	const epsilon, s = 0.45, 10
	grr, arr := testenv.Must(GRR(4039, s, epsilon)), testenv.Must(ARR(4039, 0.122, epsilon))
	q := 1 / (2 + s*math.Expm1(epsilon))
	omega := s / ((1 - 2*q) * (1 - grr.Collision))
	for name, c := range map[string][2]float64{
		"p": {float64(grr.Prime), 4049}, "m": {float64(grr.Groups), 405}, "ω": {grr.Weight(), omega},
		"grr σ": {grr.Offset(-7), omega*q - 7*grr.Collision/(1-grr.Collision)},
		"arr W": {arr.Weight(), 1 / (0.122 * -math.Expm1(-epsilon))}, "arr σ": {arr.Offset(50), 1 / math.Expm1(epsilon)},
	} {
		if math.Abs(c[0]/c[1]-1) > 1e-7 {
			t.Errorf("%s is %v, want %v", name, c[0], c[1])
		}
	}
}

func TestOneNeighbourChangesABitsOddsByAtMostTheBudget(t *testing.T) {
	for _, epsilon := range []float64{1e-4, 0.05, 0.45, 3, 15, 1000} {
		mechanisms := []Mechanism{testenv.Must(ARR(100, MaxRate(epsilon), epsilon)), testenv.Must(ARR(100, 0.01, epsilon))}
		for _, s := range []int{1, 2, 10, 100} {
			mechanisms = append(mechanisms, testenv.Must(GRR(100, s, epsilon)))
		}
		for _, m := range mechanisms {
			worst := 0.0
			for members := range m.GroupSize {
				without, with := float64(m.Threshold(members)), float64(m.Threshold(members+1))
				worst = max(worst, math.Abs(math.Log(with/without)), math.Abs(math.Log((Unit-without)/(Unit-with))))
			}
			// The bound must also be nearly met, or the mechanism wastes its budget. 2³² limits that to ε < 22.
			if worst > epsilon+1e-14 || epsilon < 20 && worst < 0.99*epsilon && m.Base > 100 {
				t.Errorf("%+v: worst log ratio %v for a budget of %v", m, worst, epsilon)
			}
		}
	}
}

// Rounded Laplace noise of scale b has mean 0 and variance 2b² + 1/12, to within 10⁻⁴ at b = 10. Its fourth
// moment is 24b⁴. Both checks allow five standard errors, a false alarm in a million.
func TestNoisyDegreesAreCentredAndUnclamped(t *testing.T) {
	const users, b = 200000, 10
	keys := NewKeys(1, 0)
	var sum, squares float64
	for i := range users {
		noise := float64(keys.NoisyDegree(i, 2, 1.0/b) - 2)
		sum, squares = sum+noise, squares+noise*noise
	}
	if math.Abs(sum/users) > 5*b*math.Sqrt(2.0/users) || math.Abs(squares/users-2*b*b-1.0/12) > 5*b*b*math.Sqrt(20.0/users) {
		t.Fatalf("mean %v, variance %v", sum/users, squares/users)
	}
}
