package keyed

import (
	"math"
	"slices"
	"testing"
)

func quarticCDF(z float64) float64 {
	r := math.Sqrt2 * z
	return 0.5 + (math.Log((z*z+r+1)/(z*z-r+1))/2+math.Atan(r+1)+math.Atan(r-1))/(2*math.Pi)
}

func laplaceCDF(z float64) float64 {
	if z < 0 {
		return math.Exp(z) / 2
	}
	return 1 - math.Exp(-z)/2
}

// The first draw of each user's stream is what the protocol uses, so that is what is tested. By the
// Dvoretzky–Kiefer–Wolfowitz inequality a right sampler exceeds the tolerance with probability 10⁻⁶.
func TestDrawsFollowTheirDistributions(t *testing.T) {
	const draws = 400000
	tolerance := math.Sqrt(math.Log(2/1e-6) / (2 * draws))
	for name, c := range map[string]struct {
		draw func(*Stream) float64
		cdf  func(float64) float64
	}{
		"uniform": {(*Stream).Uniform, func(z float64) float64 { return z }},
		"laplace": {(*Stream).Laplace, laplaceCDF},
		"quartic": {(*Stream).Quartic, quarticCDF},
	} {
		values := make([]float64, draws)
		for user := range values {
			stream := New(1, ReleaseNoise).At(user).Stream()
			values[user] = c.draw(&stream)
		}
		slices.Sort(values)
		for i, z := range values {
			if gap := math.Abs(c.cdf(z) - float64(i+1)/draws); gap > tolerance {
				t.Fatalf("%s: the empirical distribution is %g off at %g; tolerance %g", name, gap, z, tolerance)
			}
		}
	}
}

func TestPathsGiveDistinctKeys(t *testing.T) {
	seen := map[Key]bool{}
	for seed := range uint64(20) {
		for purpose := Generator; purpose <= Audit; purpose++ {
			for index := range 200 {
				key := New(seed, purpose).At(index)
				if seen[key] {
					t.Fatalf("seed %d, purpose %d, index %d repeats a key", seed, purpose, index)
				}
				seen[key] = true
			}
		}
	}
}

func TestAddToDrawsAsDrawDoes(t *testing.T) {
	for _, noise := range []Geometric{NewGeometric(1), NewGeometric(0.01).Tabulated(), NewGeometric(1).Tabulated()} {
		one, other, values := New(1, Answer).Stream(), New(1, Answer).Stream(), make([]int32, 20_000)
		for x := range values {
			values[x] = int32(x%7 - 3)
		}
		noise.AddTo(values, &one)
		for x, got := range values {
			if want := float64(x%7-3) + noise.Draw(&other); float64(got) != want {
				t.Fatalf("η = %v: value %d is %v, want %v", noise.eta, x, got, want)
			}
		}
		if one != other {
			t.Errorf("η = %v: the streams end in different places", noise.eta)
		}
	}
}

func TestATableChangesNoDraw(t *testing.T) {
	for _, eta := range []float64{1e-6, 0.01, 0.1, 0.45, 1, 7, 1e4, math.MaxFloat64} {
		plain := NewGeometric(eta)
		quick, one, other := plain.Tabulated(), New(1, Answer).Stream(), New(1, Answer).Stream()
		for range 200_000 {
			if got, want := quick.Draw(&one), plain.Draw(&other); got != want {
				t.Fatalf("η = %v: drew %v in place of %v", eta, got, want)
			}
		}
	}
}
