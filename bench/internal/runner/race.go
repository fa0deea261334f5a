package runner

import (
	"cmp"
	"math"
	"slices"

	"github.com/grouprr/grouprr/bench/internal/accuracy"
	"github.com/grouprr/grouprr/bench/internal/output"
	"github.com/grouprr/grouprr/bench/internal/spec"
	"github.com/grouprr/grouprr/engine"
)

// A race spends trials on the contenders. It has a contest for each download budget, and runs in heats. An entrant
// sits a heat out if every contest that it is in has clearly beaten it, or has no other contender. Each winner then
// gets fresh trials, since the trials that chose it flatter it.

const (
	heats      = 5 // each has four times the trials of the one before
	leastHeat  = spec.LeastHeat
	leastFresh = spec.LeastFresh
	// comparisonTrials is for an entrant that is not private, and so needs only an interval.
	comparisonTrials = 2
	// dropMargin widens the interval by which an entrant must be beaten, since a race looks several times.
	dropMargin = 1.5
	// quickWork is the forecast for a trial of about a second on two cores. A slower winner gets no more fresh trials
	// than its last heat has.
	quickWork = 2e9
)

// entrant is a cell in a race.
type entrant struct {
	index int
	Cell
	history
	quota quota
	rmse  accuracy.RMSE // of the trials in its quota
}

func (e *entrant) private() bool { return e.Algorithm.Guarantee() != engine.NotPrivate }

// builtIn is false of a user's algorithm, which puts no other out of the race, since it may turn out not to be private.
func (e *entrant) builtIn() bool { return e.Code == "" && e.Program == "" }

func (e *entrant) trialsIn(heat int) int {
	trials := e.Trials >> (2 * max(0, heats-1-heat))
	if heat == 0 || trials < leastHeat {
		return 1
	}
	return trials
}

// race is the entrants of one problem.
type race []*entrant

// replay sets the quotas by going through the heats, up to the first for which trials are missing.
func (r race) replay(precision float64) {
	for _, e := range r {
		e.quota.trials = e.trialsIn(0)
		if !e.private() {
			e.quota.trials = comparisonTrials
		}
	}
	// The last heat is repeated until it changes nothing, since it may bring back an entrant that seemed beaten.
	for heat, changed := 1, true; heat < heats || changed; heat++ {
		if !r.measure() {
			return
		}
		changed = false
		for _, contest := range r.contests() {
			for _, e := range contest.undecided() {
				changed = changed || e.trialsIn(heat) > e.quota.trials
				e.quota.trials = e.trialsIn(heat)
			}
		}
	}
	for _, contest := range r.contests() {
		for _, e := range contest.winners() {
			goal := accuracy.Goal{Precision: precision, Least: leastFresh, Most: e.MostTrials}
			e.quota.fresh = goal.Wanted(e.from(firstFresh))
		}
	}
}

// measure brings the errors up to date, and reports whether all quotas are stored.
func (r race) measure() bool {
	for _, e := range r {
		draws := e.from(0)
		if len(draws) < e.quota.trials {
			return false
		}
		e.rmse = accuracy.Of(draws[:e.quota.trials])
	}
	return true
}

// contests returns the private entrants within each budget.
func (r race) contests() (contests []race) {
	private := slices.DeleteFunc(slices.Clone(r), func(e *entrant) bool { return !e.private() })
	var asked, downloads []float64
	for _, e := range private {
		asked = append(asked, e.DownloadBudget)
		if e.download != nil {
			downloads = append(downloads, *e.download)
		}
	}
	for _, budget := range Budgets(asked, downloads) {
		over := func(e *entrant) bool { return !Within(e.download, budget) }
		contests = append(contests, slices.DeleteFunc(slices.Clone(private), over))
	}
	return contests
}

// OverBudget is the factor by which a measured download may exceed a budget, as run allows before it warns.
const OverBudget = 1 + output.BudgetTolerance

// Budgets returns the limits of a problem's contests, in rising order: no download, each budget that was asked for, and
// no limit. If none was asked for, powers of ten that admit the measured downloads stand in.
func Budgets(asked, downloads []float64) []float64 {
	budgets := slices.DeleteFunc(slices.Clone(asked), func(budget float64) bool { return budget == 0 })
	if len(budgets) == 0 {
		for _, download := range downloads {
			budgets = append(budgets, math.Pow(10, math.Ceil(math.Log10(download/OverBudget))))
		}
	}
	budgets = append(budgets, 0, math.Inf(1))
	slices.Sort(budgets)
	return slices.Compact(budgets)
}

// Within reports whether a download meets a budget. One that was not measured meets only that of no limit.
func Within(download *float64, budget float64) bool {
	return math.IsInf(budget, 1) || download != nil && *download <= OverBudget*budget
}

// zeroAnswer returns the error of always answering zero, which takes part in every contest unless it is right.
func (e *entrant) zeroAnswer() accuracy.RMSE {
	if e.exact == 0 {
		return accuracy.Known(math.MaxFloat64)
	}
	return accuracy.Known(e.exact)
}

// undecided returns the entrants of a contest that need more trials.
func (r race) undecided() race {
	contenders := slices.DeleteFunc(slices.Clone(r), func(e *entrant) bool {
		beats := func(other *entrant) bool { return other.builtIn() && other.rmse.BeatsBy(e.rmse, dropMargin) }
		return e.zeroAnswer().BeatsBy(e.rmse, dropMargin) || slices.ContainsFunc(r, beats)
	})
	if len(contenders) == 1 && contenders[0].rmse.BeatsBy(contenders[0].zeroAnswer(), dropMargin) {
		return nil
	}
	return contenders
}

// winners returns a contest's best built-in entrant, and any of the user's that are ahead of it.
func (r race) winners() (winners race) {
	slices.SortStableFunc(r, func(a, b *entrant) int { return cmp.Compare(a.rmse.Value, b.rmse.Value) })
	for _, e := range r {
		if e.rmse.Value >= e.zeroAnswer().Value {
			break
		}
		winners = append(winners, e)
		if e.builtIn() {
			break
		}
	}
	return winners
}
