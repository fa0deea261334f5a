package report

import (
	"cmp"
	"math"
	"slices"

	"github.com/grouprr/grouprr/bench/internal/document"
	"github.com/grouprr/grouprr/bench/internal/partition"
	"github.com/grouprr/grouprr/bench/internal/prose"
	"github.com/grouprr/grouprr/bench/internal/sweep"
	"github.com/grouprr/grouprr/internal/units"
)

// contest is the private algorithms on one problem.
type contest struct {
	title    string
	facet    []*row // all that ran on it
	rows     []*row // those of them that are private
	frontier []*row
	rounds   []round // by rising budget
}

// round is the outcome within one download budget, which is infinite for no limit.
type round struct {
	budget  float64
	ranked  []*row // each algorithm's best row, the best first
	checked []*row // all rows whose privacy is checked, the best first
	unrun   []*row // the cells that might have won, but failed or were too expensive
}

// central is the baseline that shows the price of local privacy.
const central = "central"

func isCentral(r *row) bool { return algorithmOf(r) == central }

// useful reports whether a row's error is below that of always answering zero.
func (r *row) useful() bool {
	if r.stats.Relative == nil {
		return true
	}
	return r.stats.Relative.Expected.Value < 1 && r.standing.Value < *r.Truth()
}

func (r *row) download() *float64 {
	if r.stats.Download == nil {
		return nil
	}
	return &r.stats.Download.Value
}

// rounds ranks the rows within each budget. No download, and no limit, count as budgets where some row needs them.
func rounds(rows, unrun []*row) (rounds []round) {
	asked := distinct(rows, func(r *row) float64 { return r.DownloadBudget })
	downloads := distinct(where(rows, downloadAxis.has), func(r *row) float64 { return *r.download() })
	admitted := 0
	for _, budget := range sweep.Budgets(asked, downloads) {
		within := where(rows, func(r *row) bool { return sweep.Within(r.download(), budget) })
		if len(within) == 0 || math.IsInf(budget, 1) && len(within) == admitted {
			continue
		}
		admitted = len(within)
		slices.SortStableFunc(within, func(a, b *row) int { return cmp.Compare(a.standing.Value, b.standing.Value) })
		next := round{budget: budget, checked: where(within, (*row).checked)}
		for _, same := range partition.By(within, nameOf) {
			next.ranked = append(next.ranked, same[0])
		}
		next.unrun = where(unrun, func(c *row) bool {
			ran := slices.ContainsFunc(within, func(r *row) bool { return r.name == c.name })
			return !ran && c.DownloadBudget <= budget
		})
		rounds = append(rounds, next)
	}
	return rounds
}

// unrunOn returns the private cells of a row's problem that did not finish, though their settings suit the graph.
func (s *section) unrunOn(r *row) []*row {
	return where(s.cells, func(c *row) bool {
		differs := func(d *dimension) bool { return d.key(c) != d.key(r) }
		gaveUp := (len(c.trials) == 0 || c.withdrawn) && c.status() != "" && c.cause != sweep.Unfit
		return gaveUp && c.private() && !slices.ContainsFunc(problem, differs)
	})
}

// winner returns nil if no algorithm does better than answering zero.
func (r round) winner() *row {
	if !r.ranked[0].useful() {
		return nil
	}
	return r.ranked[0]
}

// tied returns the useful algorithms that the winner does not clearly beat.
func (r round) tied() []*row {
	winner := r.ranked[0]
	return where(r.ranked[1:], func(other *row) bool { return other.useful() && !winner.standing.Beats(other.standing) })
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
		return Interval(errorAxis.bar(r))
	}
	return Interval(absoluteAxis.bar(r)) + " (absolute)"
}

// roughMark stands before an error that may be far off.
const roughMark = "≈"

const roughKey = " " + roughMark + " marks an error from so few trials that it may be a third higher, or more."

// errorValue is errorText with a mark in place of the interval.
func errorValue(r *row) string {
	e := cmp.Or(r.stats.Relative, r.stats.Absolute).Expected
	if e.High < e.Value || e.High > e.Value*4/3 {
		return roughMark + units.Number(e.Value)
	}
	return units.Number(e.Value)
}

// tieMark follows a winner that others are tied with.
const tieMark = "*"

// checkedColumn heads the column beside a winner whose privacy is not checked.
const checkedColumn = "best checked"

// winnersTable has a row for each round of the contests that have several algorithms.
func winnersTable(contests []contest) *document.Table {
	optional := []string{checkedColumn, "tied with", "best of the rest", central, "not run"}
	table := &document.Table{
		Header: append([]string{"problem", "download up to", "winner", "guarantee", "RMSE", "upload", "download"}, optional...),
		Labels: 3, Prose: append([]string{"guarantee"}, optional...),
	}
	for _, c := range contests {
		if len(distinct(c.rows, nameOf)) < 2 {
			continue
		}
		for _, r := range c.rounds {
			cells := r.cells()
			cells["problem"] = c.title
			if at := slices.IndexFunc(c.facet, isCentral); at >= 0 {
				cells[central] = errorValue(c.facet[at])
			}
			table.AddNamed(cells)
		}
	}
	table.DropIfEmpty(optional...)
	return table
}

const noLimit = "no limit"

func (r round) budgetText() string {
	if math.IsInf(r.budget, 1) {
		return noLimit
	}
	return units.Bytes(r.budget)
}

// cells returns a round's part of the table of winners, by column.
func (r round) cells() map[string]string {
	cells := map[string]string{
		"download up to": r.budgetText(), "winner": "none", "not run": prose.List(distinct(r.unrun, nameOf), 3),
	}
	rest := r.ranked
	if winner := r.winner(); winner != nil {
		tied := r.tied()
		rest = where(r.ranked[1:], func(other *row) bool { return !slices.Contains(tied, other) })
		cells["winner"], cells["guarantee"], cells["RMSE"] = winner.name, winner.guarantee(), errorText(winner)
		cells["upload"] = Bytes(winner.stats.Upload, winner.SelfReported)
		cells["download"] = Bytes(winner.stats.Download, winner.SelfReported)
		if len(tied) > 0 {
			cells["winner"] += tieMark
			cells["tied with"] = prose.List(distinct(tied, nameOf), 5)
		}
		if winner.onWordAlone() {
			cells[checkedColumn] = r.bestChecked()
		}
	}
	if len(rest) > 0 {
		cells["best of the rest"] = rest[0].name + ", " + errorValue(rest[0])
	}
	return cells
}
