package report

import (
	"math"
	"slices"

	"github.com/grouprr/grouprr/bench/internal/document"
	"github.com/grouprr/grouprr/bench/internal/partition"
	"github.com/grouprr/grouprr/bench/internal/results"
	"github.com/grouprr/grouprr/bench/internal/spec"
)

// overview is the contests that differ only in their graph. It sets them side by side, for a paper.
type overview struct {
	title, file string
	contests    []contest
}

func overviews(g *grid, contests []contest) (all []overview) {
	along := append(g.tuning(), byGraph, bySize)
	setting := func(c contest) string { return g.place(c.rows[0], along).key() }
	for _, same := range partition.By(partition.Where(contests, contest.contested), setting) {
		var rows []*row
		for _, c := range same {
			rows = append(rows, c.rows...)
		}
		title, file := g.describe(rows, along...)
		all = append(all, overview{title: title, file: file, contests: same})
	}
	return all
}

// roundsAsked returns the rounds within the budgets that were asked for.
func (c contest) roundsAsked() []round {
	asked := distinct(c.rows, func(r *row) float64 { return r.DownloadBudget }) // which leaves out 0
	return partition.Where(c.rounds, func(r round) bool { return slices.Contains(asked, r.Limit) })
}

// largestBudget returns the last round within a budget that was asked for, or else the last of all.
func (c contest) largestBudget() round {
	if asked := c.roundsAsked(); len(asked) > 0 {
		return asked[len(asked)-1]
	}
	last := c.rounds[len(c.rounds)-1]
	last.Limit = math.Inf(1)
	return last
}

// errorMatrices returns the tables for a paper.
func errorMatrices(a *analysis) (matrices []*document.Matrix) {
	for _, o := range first(a.overviews, mostOfAKind) {
		matrices = append(matrices, errorMatrix(a.grid, o))
	}
	if len(a.overviews) > mostOfAKind {
		a.said.note("Only the first %d of %d settings have a table of errors by graph.", mostOfAKind, len(a.overviews))
	}
	return matrices
}

// errorMatrix has a line for each algorithm that is worth one, and a column for each graph.
func errorMatrix(g *grid, o overview) *document.Matrix {
	m := &document.Matrix{
		Name: "errors-" + o.file, Corner: "algorithm", Caption: "Relative RMSE with 95% intervals: " + o.title + ".",
		Title: "Relative RMSE at each algorithm's best setting: " + o.title,
		Key:   "Bold: the best with checked privacy, and those tied with it.",
	}
	var rounds []round
	var limits []string
	var all []*row
	for _, c := range o.contests {
		r := c.largestBudget()
		rounds = append(rounds, r)
		limits = append(limits, r.limitText())
		all = append(all, c.rows...)
		m.Columns = append(m.Columns, g.sizedGraph(c.rows[0]))
	}
	if slices.ContainsFunc(limits, func(limit string) bool { return limit != noLimit }) {
		m.NoteName, _ = limitWords(rounds[0].Basis)
		m.Notes = limits
	}
	hasGaps := false
	for _, same := range partition.By(worthALine(all, rounds), nameOf) {
		mostMarked := slices.MaxFunc(same, func(a, b *row) int { return len(a.marks) - len(b.marks) })
		line := document.MatrixLine{Name: mostMarked.name, Marks: mostMarked.marks}
		for _, r := range rounds {
			line.Cells = append(line.Cells, r.matrixCell(same[0].name))
			hasGaps = hasGaps || r.entrant(same[0].name) == nil
		}
		m.Lines = append(m.Lines, line)
	}
	if hasGaps {
		m.Key += " A dash: not run, or over the limit."
	}
	if slices.ContainsFunc(all, func(r *row) bool { return !errorAxis.has(r) }) {
		m.Key += " Where the exact count is 0, the RMSE is absolute."
	}
	return m
}

// worthALine returns the rows of the algorithms for a matrix: the reader's own, and then the entrants of some rounds
// by merit. Of more than a dozen, it keeps the contenders, the winners and those that the user has named.
func worthALine(all []*row, rounds []round) []*row {
	const mostLines = 12
	var entrants, winners []*row
	for _, r := range rounds {
		entrants = append(entrants, r.Entrants...)
		winners = append(winners, first(r.checked, 1)...)
	}
	if len(distinct(entrants, nameOf)) > mostLines {
		contenders, winning := spec.Contenders(all[0].Subgraph), distinct(winners, nameOf)
		entrants = where(entrants, func(r *row) bool {
			return r.chosen || r.renamed || slices.Contains(contenders, algorithmOf(r)) || slices.Contains(winning, r.name)
		})
	}
	slices.SortStableFunc(entrants, byMerit)
	return append(where(all, isOwn), entrants...)
}

// entrant returns an algorithm's best row in a round, or nil.
func (r round) entrant(name string) *row {
	at := slices.IndexFunc(r.Entrants, func(e *row) bool { return e.name == name })
	if at < 0 {
		return nil
	}
	return r.Entrants[at]
}

// matrixCell gives bold only to checked privacy, since a program that adds no noise would always have it.
func (r round) matrixCell(name string) document.MatrixCell {
	e := r.entrant(name)
	if e == nil {
		return document.MatrixCell{Text: document.Missing, Alone: document.Missing}
	}
	interval := shownError(e)
	cell := document.MatrixCell{Text: twoDigits(interval.Value), Alone: errorValue(e)}
	if interval.High != 0 {
		cell.Low, cell.High = twoDigits(interval.Low), twoDigits(interval.High)
	}
	if e.Checked() && isUseful(e) {
		cell.Bold = e == r.checked[0] || !results.Rank(r.checked[:1]).Beaten(e)
	}
	return cell
}
