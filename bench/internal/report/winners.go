package report

import (
	"cmp"
	"math"
	"slices"

	"github.com/grouprr/grouprr/bench/internal/output"
	"github.com/grouprr/grouprr/internal/units"
)

// contest is the private algorithms on one problem.
type contest struct {
	title    string
	rows     []*row
	frontier []*row
	rounds   []round // by rising budget
}

// round is the outcome within one download budget, which is infinite for no limit.
type round struct {
	budget  float64
	ranked  []*row // each algorithm's best row, the winner first
	checked []*row // all rows whose privacy is checked, the best first
}

// overBudget is the factor by which a measured download may exceed a budget, as run allows before it warns.
const overBudget = 1 + output.BudgetTolerance

// rounds ranks the rows within each budget that was asked for, or else within each power of ten that admits further
// rows. No download, and no limit, count as budgets where some row needs them.
func rounds(rows []*row) (rounds []round) {
	budgets := distinct(rows, func(r *row) float64 { return r.DownloadBudget })
	if len(budgets) == 0 {
		budgets = distinct(where(rows, downloadAxis.has), func(r *row) float64 {
			return math.Pow(10, math.Ceil(math.Log10(r.stats.Download.Value/overBudget)))
		})
	}
	slices.Sort(budgets)
	admitted := 0
	for _, budget := range slices.Concat([]float64{0}, budgets, []float64{math.Inf(1)}) {
		within := where(rows, func(r *row) bool {
			return math.IsInf(budget, 1) || downloadAxis.has(r) && r.stats.Download.Value <= overBudget*budget
		})
		if len(within) == 0 || math.IsInf(budget, 1) && len(within) == admitted {
			continue
		}
		admitted = len(within)
		slices.SortStableFunc(within, absoluteAxis.compare)
		next := round{budget: budget, checked: where(within, (*row).checked)}
		for _, same := range groupBy(within, nameOf) {
			next.ranked = append(next.ranked, same[0])
		}
		rounds = append(rounds, next)
	}
	return rounds
}

// tied returns the algorithms whose error is above the winner's by at most two standard errors of the difference.
// A single trial has no standard error, and so settles nothing.
func (r round) tied() []*row {
	winner := r.ranked[0]
	return where(r.ranked[1:], func(other *row) bool {
		best, own := absoluteAxis.of(winner), absoluteAxis.of(other)
		single := min(winner.stats.Trials, other.stats.Trials) < 2
		return single || own.Value-best.Value <= 2*math.Hypot(best.StdErr, own.StdErr)
	})
}

// bestChecked names the best algorithm whose privacy is checked, with its error.
func (r round) bestChecked() string {
	if len(r.checked) == 0 {
		return "none"
	}
	return r.checked[0].name + ", " + errorText(r.checked[0])
}

// errorText writes a row's relative RMSE, or else its absolute one.
func errorText(r *row) string {
	if errorAxis.has(r) {
		return output.Measure(*errorAxis.of(r))
	}
	return output.Measure(*absoluteAxis.of(r)) + " (absolute)"
}

// tieMark follows a winner that others are tied with.
const tieMark = "*"

// checkedColumn heads the column beside a winner whose privacy is not checked.
const checkedColumn = "best checked"

// winnersTable has a row for each round of the contests that have several algorithms.
func winnersTable(contests []contest) *output.Table {
	table := &output.Table{
		Header: []string{
			"problem", "download up to", "winner", "guarantee", "RMSE", "upload + download", checkedColumn, "tied with",
			"best of the rest",
		},
		Labels: 3, Prose: []string{"guarantee", checkedColumn, "tied with", "best of the rest"},
	}
	for _, c := range contests {
		if len(distinct(c.rows, nameOf)) < 2 {
			continue
		}
		for _, r := range c.rounds {
			table.Add(append([]string{c.title}, r.cells()...)...)
		}
	}
	table.DropIfEmpty(checkedColumn, "tied with", "best of the rest")
	return table
}

// cells returns a round's row of the table of winners, after its problem.
func (r round) cells() []string {
	winner, tied := r.ranked[0], r.tied()
	budget, name, checked, rest := "no limit", winner.name, output.Missing, output.Missing
	if !math.IsInf(r.budget, 1) {
		budget = units.Bytes(r.budget)
	}
	if len(tied) > 0 {
		name += tieMark
	}
	if winner.onWordAlone() {
		checked = r.bestChecked()
	}
	if others := where(r.ranked[1:], func(other *row) bool { return !slices.Contains(tied, other) }); len(others) > 0 {
		rest = others[0].name + ", " + units.Number(cmp.Or(errorAxis.of(others[0]), absoluteAxis.of(others[0])).Value)
	}
	return []string{
		budget, name, winner.guarantee(), errorText(winner), output.Bytes(bytesAxis.of(winner), winner.SelfReported),
		checked, cmp.Or(output.List(distinct(tied, nameOf), 5), output.Missing), rest,
	}
}
