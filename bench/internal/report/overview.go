package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/grouprr/grouprr/bench/internal/chart"
	"github.com/grouprr/grouprr/bench/internal/document"
	"github.com/grouprr/grouprr/bench/internal/partition"
)

// This file sets the graphs side by side, in one table and one figure for a paper.

// overview is the contests that differ only in their graph.
type overview struct {
	title, file string
	contests    []contest
}

func (s *section) overviews() (all []overview) {
	along := slices.Concat(s.tuning(), []*dimension{byGraph, bySize})
	contested := slices.DeleteFunc(slices.Clone(s.contests), func(c contest) bool { return len(distinct(c.rows, nameOf)) < 2 })
	setting := func(c contest) string { return fmt.Sprint(s.place(c.rows[0], along)) }
	for _, same := range partition.By(contested, setting) {
		var rows []*row
		for _, c := range same {
			rows = append(rows, c.rows...)
		}
		title, file := s.describe(rows, along...)
		all = append(all, overview{title: title, file: file, contests: same})
	}
	return all
}

// planPanels gives each graph a panel of error against bytes.
func (s *section) planPanels(o overview) {
	var rows, frontiers []*row
	for _, c := range o.contests {
		rows, frontiers = append(rows, c.plottable()...), append(frontiers, c.frontier...)
	}
	if len(distinct(rows, s.sizedGraph)) < 2 {
		return
	}
	f := s.addFigure("frontier-by-graph-"+o.file, o.title, frontierTopic)
	f.choose(rows, frontiers)
	for _, c := range o.contests {
		if facet := c.plottable(); len(facet) > 0 {
			s.addFrontier(f, c)
			f.Panels = append(f.Panels, chart.Chart{Title: s.sizedGraph(facet[0]), X: f.X, Y: f.Y, Series: f.Series})
			f.Series = nil
		}
	}
}

// largestBudget returns the last round within a budget that was asked for, or else the last of all.
func (c contest) largestBudget() round {
	for _, r := range slices.Backward(c.rounds) {
		if slices.ContainsFunc(c.rows, func(own *row) bool { return r.budget > 0 && own.DownloadBudget == r.budget }) {
			return r
		}
	}
	last := c.rounds[len(c.rounds)-1]
	last.budget = math.Inf(1)
	return last
}

// errorMatrix has a line for each algorithm and a column for each graph.
func (s *section) errorMatrix(o overview) (m document.Matrix, caption string) {
	var ranked []*row
	var budgets []string
	for _, c := range o.contests {
		ranked, budgets = append(ranked, c.largestBudget().ranked...), append(budgets, c.largestBudget().budgetText())
		m.Columns = append(m.Columns, s.sizedGraph(c.rows[0]))
	}
	if slices.ContainsFunc(budgets, func(budget string) bool { return budget != noLimit }) {
		m.NoteName, m.Notes = "download up to", budgets
	}
	slices.SortStableFunc(ranked, func(a, b *row) int { return cmp.Compare(a.merit(), b.merit()) })
	for _, name := range distinct(ranked, nameOf) {
		line := document.MatrixLine{Name: name}
		for _, c := range o.contests {
			round, cell := c.largestBudget(), document.MatrixCell{Text: document.Missing}
			if at := slices.IndexFunc(round.ranked, func(r *row) bool { return r.name == name }); at >= 0 {
				own := round.ranked[at]
				cell.Text = errorValue(own)
				cell.Bold = round.winner() != nil && (at == 0 || slices.Contains(round.tied(), own))
			}
			line.Cells = append(line.Cells, cell)
		}
		m.Lines = append(m.Lines, line)
	}
	caption = "Relative RMSE of each private algorithm at its best setting: " + o.title +
		". Bold marks the best and those tied with it, unless their error is 1 or more." + roughKey
	if slices.ContainsFunc(ranked, func(r *row) bool { return !errorAxis.has(r) }) {
		caption += " Where the exact count is 0, the RMSE is absolute, and the best is bold whatever its size."
	}
	if unequalPrivacy(ranked) != "" {
		caption += unequalCaption
	}
	return m, caption + fittedKey(ranked)
}
