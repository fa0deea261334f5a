package planner

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// Thinning is how a published number hints at the length of a list. Of a user's neighbours, a random share are
// counted in the number, which then gets geometric noise, and another random share are in the list.
//
// Degrees, numbers and lengths are all rungs of the Ladder here.
type Thinning struct {
	most        int32    // published numbers are held to this
	smallRungs  []uint16 // RungOf, for the numbers that most users publish
	likelihoods []band   // for each published number, its probability under each degree
	lengths     []band   // for each degree, the distribution of the list's length
}

// band is weights on the rungs from first on. Those of all other rungs are negligible.
type band struct {
	first   int
	weights []float64
}

// of returns the part of some values, one for each rung, that the band covers.
func (b band) of(values []float64) []float64 { return values[b.first : b.first+len(b.weights)] }

// trim returns the weights that matter, without copying them.
func trim(weights []float64) band {
	least, first, end := 1e-6*floats.Max(weights), 0, len(weights)
	for weights[first] < least {
		first++
	}
	for weights[end-1] < least {
		end--
	}
	return band{first, weights[first:end]}
}

// NewThinning prepares for published numbers with noise G(η), of which any above most say no more than most does.
func NewThinning(toldShare, listShare, eta float64, most int32) *Thinning {
	t := &Thinning{most: max(0, most), smallRungs: make([]uint16, min(1024, max(0, most)))}
	for number := range t.smallRungs {
		t.smallRungs[number] = uint16(RungOf(float64(number)))
	}
	top := float64(t.most)
	points, degrees := RungOf(top)+1, RungOf((top+3*math.Sqrt(top)+3)/toldShare)+1
	noisy := make([]band, degrees)
	for clean := range noisy {
		noisy[clean] = withNoise(math.Floor(Middle(clean)), eta, points)
	}
	likelihoods, told := make([]float64, points*degrees), make([]float64, points)
	for degree := range degrees {
		clear(told)
		clean := thin(degree, toldShare)
		for x, chance := range clean.weights {
			spread := noisy[clean.first+x]
			floats.AddScaled(spread.of(told), chance, spread.weights)
		}
		for point, chance := range told {
			likelihoods[point*degrees+degree] = chance
		}
		t.lengths = append(t.lengths, thin(degree, listShare))
	}
	for point := range points {
		t.likelihoods = append(t.likelihoods, trim(likelihoods[point*degrees:][:degrees]))
	}
	return t
}

// overRungs returns a distribution on the first rungs, given the chance of at least each whole number. The first and
// the last rung hold the tails. Numbers beyond reach of the centre are taken not to occur.
func overRungs(rungs int, centre, reach float64, atLeast func(number float64) float64) band {
	first, last := min(rungs-1, RungOf(centre-reach)), min(rungs-1, RungOf(centre+reach))
	weights, above := make([]float64, last+1-first), 0.0
	for rung := last; rung > first; rung-- {
		chance := atLeast(Ladder[rung])
		weights[rung-first], above = chance-above, chance
	}
	weights[0] = 1 - above
	return band{first, weights}
}

// withNoise returns the distribution of a number plus G(η).
func withNoise(clean, eta float64, rungs int) band {
	scale := 1 / (1 + math.Exp(-eta))
	return overRungs(rungs, clean, beliefReach/eta, func(number float64) float64 {
		if number > clean {
			return scale * math.Exp(-eta*(number-clean))
		}
		return 1 - scale*math.Exp(-eta*(clean-number+1))
	})
}

// thin returns the distribution of how many of a degree's neighbours fall in a share. That is binomial, or nearly
// normal where they are many.
func thin(degree int, share float64) band {
	const many, deviations = 20, 5
	if share == 1 {
		return band{degree, []float64{1}}
	}
	all, width := math.Floor(Middle(degree)), share*(Ladder[degree+1]-Ladder[degree]-1)
	mean := share * all
	deviation := math.Sqrt(mean*(1-share) + width*width/12)
	if mean > many {
		return overRungs(degree+1, mean, deviations*deviation+1, func(number float64) float64 {
			return math.Erfc((number-0.5-mean)/(math.Sqrt2*deviation)) / 2
		})
	}
	weights, chance, rung := make([]float64, degree+1), math.Pow(1-share, all), 0
	for number := 0.0; number <= min(all, mean+deviations*(deviation+1)); number++ {
		if number == Ladder[rung+1] {
			rung++
		}
		weights[rung] += chance
		chance *= (all - number) / (number + 1) * share / (1 - share)
	}
	return trim(weights)
}

// Point returns the rung of a published number.
func (t *Thinning) Point(number int32) int {
	number = max(0, min(number, t.most))
	if int(number) < len(t.smallRungs) {
		return int(t.smallRungs[number])
	}
	return RungOf(float64(number))
}

// Degree returns a whole number in the middle of a rung.
func (*Thinning) Degree(rung int) int { return int(Middle(rung)) }

// ThinnedBelief is what some users' published numbers say about the lengths of their lists.
type ThinnedBelief struct {
	*Thinning
	users []float64
	Prior []float64 // the estimated number of users whose true degree is on each rung
}

// thinnedRounds is the rounds of expectation-maximisation. A flat start needs more than beliefRounds.
const thinnedRounds = 40

// Believe estimates the distribution of the degrees behind the numbers.
func (t *Thinning) Believe(numbers []int32) *ThinnedBelief {
	b := &ThinnedBelief{Thinning: t, users: make([]float64, len(t.lengths)), Prior: make([]float64, len(t.lengths))}
	for _, number := range numbers {
		b.users[t.Point(number)]++
	}
	floats.AddConst(1, b.Prior)
	gains := make([]float64, len(b.Prior))
	for range thinnedRounds {
		clear(gains)
		for point, like := range t.likelihoods {
			if users := b.users[point]; users > 0 {
				floats.AddScaled(like.of(gains), users/floats.Dot(like.of(b.Prior), like.weights), like.weights)
			}
		}
		floats.Mul(b.Prior, gains)
	}
	return b
}

// Published returns how many users published a number on each rung.
func (b *ThinnedBelief) Published() []float64 { return b.users }

// Posterior returns the probabilities of the list's length, from the rung first on, for a user who published a
// number on the given rung.
func (b *ThinnedBelief) Posterior(point int) (first int, weights []float64) {
	like := b.likelihoods[point]
	prior := like.of(b.Prior)
	total := floats.Dot(prior, like.weights)
	possible := b.lengths[like.first:][:len(like.weights)]
	first, end := len(b.lengths), 0
	for _, lengths := range possible {
		first = min(first, lengths.first)
		end = max(end, lengths.first+len(lengths.weights))
	}
	weights = make([]float64, end-first)
	for x, lengths := range possible {
		covered := weights[lengths.first-first:][:len(lengths.weights)]
		floats.AddScaled(covered, prior[x]*like.weights[x]/total, lengths.weights)
	}
	kept := trim(weights)
	return first + kept.first, kept.weights
}
