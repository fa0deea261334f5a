package grouprr

import (
	"cmp"
	"fmt"
	"math"

	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/engine/internal/grouprr/forecast"
	"github.com/grouprr/grouprr/engine/internal/grouprr/mech"
	"github.com/grouprr/grouprr/engine/internal/ledger"
	"github.com/grouprr/grouprr/engine/internal/meter"
	"github.com/grouprr/grouprr/engine/protocol"
	"github.com/grouprr/grouprr/internal/units"
)

// budgetTolerance is how far a forecast may be from the budget. The promise is a tenth; the rest is left
// for the forecast's own error.
const budgetTolerance = 0.08

// budgetFit searches the parameters whose forecast download meets the budget. All that it knows of the
// graph is the noisy degrees of trial 0, which ε0 pays for; with no ε0 it knows only the number of nodes.
type budgetFit struct {
	protocol.Setting
	algorithm
	forecaster *forecast.Forecaster
	// The sizes that were within reach: the extremes, and the nearest on each side of the budget.
	least, most, under, over float64
}

func (a algorithm) fitBudget(c protocol.Setting, g *csr.Graph) (rates, error) {
	keys, degrees := mech.NewKeys(c.Seed, 0), make([]int32, g.Nodes())
	for i := 0; i < len(degrees) && budget(c, 0) >= leastBudget; i++ {
		random := c.AnswerRandom(0, 0, i) // it only carries the ledger
		degrees[i] = keys.WatchedDegree((*ledger.Source)(&random), i, len(g.Low(i)), budget(c, 0))
	}
	fit := &budgetFit{Setting: c, algorithm: a, forecaster: forecast.New(degrees, c.Codec), least: math.Inf(1), over: math.Inf(1)}
	best, err := a.mechanism.search(fit)
	if best == (rates{}) && fit.betweenSteps() { // the steps may be those of the quick forecast
		fit.forecaster.Refine()
		fit.under, fit.over = 0, math.Inf(1)
		best, err = a.mechanism.search(fit)
	}
	if best == (rates{}) && fit.betweenSteps() { // they are real, so take the one below the budget
		lower := *fit
		lower.DownloadBudget = fit.under
		best, err = a.mechanism.search(&lower)
	}
	reach := &meter.ReachError{Algorithm: a.String(), Budget: c.DownloadBudget, Least: fit.least, Most: fit.most}
	switch {
	case best != rates{}:
		return best, nil
	case fit.most == 0:
		return best, err
	case fit.betweenSteps():
		return best, fmt.Errorf("%w in steps, and the nearest are %s and %s", reach, units.Bytes(fit.under), units.Bytes(fit.over))
	default:
		return best, reach
	}
}

// betweenSteps reports whether sizes on both sides of the budget are within reach.
func (f *budgetFit) betweenSteps() bool { return f.under > 0 && f.over <= f.most }

// miss returns the forecast download over the budget, less 1.
func (f *budgetFit) miss(p rates) (float64, error) {
	agreed, err := f.scheme(f.Setting, p)
	if err != nil {
		return 0, err
	}
	bytes, err := f.forecaster.Download(agreed)
	if err != nil {
		return 0, err
	}
	f.least, f.most = min(f.least, bytes), max(f.most, bytes)
	if bytes < f.DownloadBudget {
		f.under = max(f.under, bytes)
	} else {
		f.over = min(f.over, bytes)
	}
	return bytes/f.DownloadBudget - 1, nil
}

// solve finds the rate whose download meets the budget, or else the end of the range that comes nearest, and
// returns its miss. Rates have three significant digits, so that they can be typed back in.
func (f *budgetFit) solve(lowest, highest float64, with func(rate float64) rates) (rates, float64, error) {
	miss, err := f.miss(with(highest))
	if err != nil || miss <= 0 {
		return with(highest), miss, err
	}
	floor, err := f.miss(with(lowest))
	if err != nil || floor > 0 {
		return with(lowest), floor, err
	}
	// Above its floor the download is nearly a power of the rate, so secant steps on logarithms find it quickly.
	low, high, rate, power := lowest, highest, highest, 1.0
	for math.Abs(miss) > 0.005 && high > 1.02*low {
		next := threeDigits(rate * math.Pow(floor/(floor-miss), 1/power))
		if !(next > low && next < high) {
			next = threeDigits(math.Sqrt(low * high))
		}
		last := miss
		if miss, err = f.miss(with(next)); err != nil {
			break
		}
		power, rate = max(0.3, math.Log((miss-floor)/(last-floor))/math.Log(next/rate)), next
		if miss > 0 {
			high = rate
		} else {
			low = rate
		}
	}
	return with(rate), miss, err
}

func threeDigits(value float64) float64 {
	scale := math.Pow(10, 2-math.Floor(math.Log10(value)))
	return math.Round(value*scale) / scale
}

func (f *budgetFit) searchARRRate() (rates, error) {
	highest, with := mech.MaxRate(budget(f.Setting, 1)), func(rate float64) rates { return rates{arr: rate} }
	lowest := min(highest, 2*leastRate/-math.Expm1(-budget(f.Setting, 1)))
	best, miss, err := f.solve(lowest, highest, with)
	if err == nil && math.Abs(miss) <= budgetTolerance {
		return best, nil
	}
	_, lowErr := f.miss(with(lowest)) // for the range in the message
	return rates{}, cmp.Or(err, lowErr)
}

// degreesAreTooMuch reports whether the noisy degrees alone exceed the budget, at this group size and so at all larger.
func (f *budgetFit) degreesAreTooMuch(p rates) bool {
	p.server = 1
	agreed, err := f.scheme(f.Setting, p)
	return err == nil && f.forecaster.DegreeBytes(agreed) > (1+budgetTolerance)*f.DownloadBudget
}

// searchGroupSize tries every group size up to 33, and then steps of 3%. Where the server samples, each size gets
// the rate that meets the budget, and the least forecast error wins. Otherwise the nearest download does.
func (f *budgetFit) searchGroupSize() (best rates, err error) {
	bestScore, coin := math.Inf(1), f.download.coin
	for size := 1; ; size += 1 + size/33 {
		p := rates{groupSize: size}
		if best.groupSize > 0 && f.degreesAreTooMuch(p) {
			return best, nil
		}
		var miss float64
		if coin {
			p, miss, err = f.solve(leastRate, 1, func(rate float64) rates { return rates{groupSize: size, server: rate} })
		} else {
			miss, err = f.miss(p)
		}
		if err != nil { // the groups have become too large
			return best, err
		}
		if miss < -budgetTolerance && best.groupSize > 0 {
			return best, nil
		}
		score := math.Abs(miss)
		if score > budgetTolerance {
			continue
		}
		if coin {
			agreed, err := f.scheme(f.Setting, p)
			if err != nil {
				return best, err
			}
			score = f.forecaster.SquaredError(agreed)
		}
		if score < bestScore {
			best, bestScore = p, score
		}
	}
}
