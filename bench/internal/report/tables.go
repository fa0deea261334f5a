package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/grouprr/grouprr/bench/internal/document"
	"github.com/grouprr/grouprr/bench/internal/partition"
	"github.com/grouprr/grouprr/bench/internal/prose"
	"github.com/grouprr/grouprr/engine"
	"github.com/grouprr/grouprr/engine/protocol"
	"github.com/grouprr/grouprr/internal/units"
)

// This file makes the tables of rows for people. Each format chooses its own columns.

// variedWords returns a row's values along those of some dimensions in which the section's rows differ.
func (s *section) variedWords(r *row, dimensions ...*dimension) string {
	return strings.Join(distinct(dimensions, func(d *dimension) string {
		if !s.varied[d] && !s.mixed[d] {
			return ""
		}
		return d.words(r)
	}), ", ")
}

// asGiven stands for a reduction or a budget where parameters were set in their place.
const asGiven = "as given"

// communication says what set a row's download.
func (s *section) communication(r *row) string {
	if words := byCommunication.words(r); words != "" {
		return words
	}
	if p, err := s.catalog.Find(algorithmOf(r)); err == nil && p.Reduce != nil ||
		slices.ContainsFunc(s.parameters, func(d *dimension) bool { return r.pinned[d] != "" }) {
		return asGiven
	}
	return "own size"
}

// columns returns a row's text in every column that a table can have.
func (s *section) columns(r *row) map[string]string {
	stats, parts := r.stats, []string{document.Missing, document.Missing, document.Missing}
	if e := stats.Relative; e != nil && !e.Undivided {
		parts = []string{units.Number(e.Sampling.Value), units.Number(e.Bias.Value), units.Number(e.Noise.Value)}
	}
	errors := ErrorCells(stats)
	return map[string]string{
		"source":         r.source,
		"graph":          r.graph,
		"nodes":          units.Count(r.Nodes),
		"edges":          units.Count(r.Edges),
		"subgraph":       string(r.Subgraph),
		"ε":              fmt.Sprint(r.Epsilon),
		"edge ε":         EdgeEpsilon(r.records),
		"algorithm":      r.name,
		"guarantee":      r.guarantee(),
		"communication":  s.communication(r),
		"parameters":     cmp.Or(s.catalog.Describe(r.values), document.Missing),
		"workers":        cmp.Or(byWorkers.key(r), document.Missing),
		"trials":         fmt.Sprint(stats.Trials),
		"other settings": s.variedWords(r, minor...),
		"RMSE":           errors[0],
		"mean error":     errors[1],
		"ℓ2":             errors[2],
		"absolute RMSE":  AbsoluteError(stats),
		"sampling":       parts[0],
		"bias":           parts[1],
		"noise":          parts[2],
		"upload":         Bytes(stats.Upload, r.SelfReported),
		"download":       Bytes(stats.Download, r.SelfReported),
		"time":           Time(stats.TrialSeconds),
		"time sd":        TimeDeviation(r.timeStats()),
		"peak memory":    Memory(stats),
		"timed":          fmt.Sprint(r.timed),
	}
}

// table returns rows under the given headers, without the columns that only some results need.
func (s *section) table(rows []*row, labels, figures []string) *document.Table {
	table := &document.Table{
		Header: slices.Concat(labels, figures), Labels: len(labels),
		Prose: []string{"guarantee", "parameters", "other settings", "source"},
	}
	for _, r := range rows {
		table.AddNamed(s.columns(r))
	}
	table.DropIfEmpty("absolute RMSE", "other settings", "peak memory", "time sd")
	if !slices.ContainsFunc(rows, func(r *row) bool { return OwnEdgeEpsilon(r.records) }) {
		table.Drop("edge ε")
	}
	if !slices.ContainsFunc(rows, (*row).partlyTimed) {
		table.Drop("timed")
	}
	if len(distinct(rows, func(r *row) string { return r.source })) < 2 {
		table.Drop("source")
	}
	return table
}

// compact returns rows with just the labels that tell them apart, and the settings that it leaves out in words.
func (s *section) compact(rows []*row, figures ...string) (table *document.Table, shared string) {
	labels := []string{
		"graph", "subgraph", "nodes", "edges", "ε", "algorithm", "communication", "workers", "other settings", "source",
	}
	figures = slices.Clone(figures)
	if s.varies(s.parameters...) {
		labels = append(labels, "parameters")
		figures = slices.DeleteFunc(figures, func(name string) bool { return name == "parameters" })
	}
	table = s.table(rows, labels, append([]string{"trials"}, figures...))
	var words []string
	first := s.columns(rows[0])
	for _, column := range []struct{ name, words string }{
		{"graph", first["graph"]},
		{"subgraph", rows[0].Subgraph.Plural()},
		{"nodes", first["nodes"] + " nodes"},
		{"ε", byEpsilon.words(rows[0])},
		{"communication", first["communication"]},
		{"other settings", first["other settings"]},
		{"trials", prose.Plural(len(rows[0].trials), "trial")},
	} {
		if _, constant := table.Constant(column.name); !constant {
			continue
		}
		table.Drop(column.name)
		if column.words != asGiven {
			words = append(words, column.words)
		}
	}
	size := func(r *row) string { return r.graph + bySize.words(r) }
	if len(distinct(rows, size)) == len(distinct(rows, func(r *row) string { return r.graph + bySize.key(r) })) {
		table.Drop("edges")
	}
	if !s.varied[bySize] && slices.Contains(table.Header, "graph") {
		table.Drop("nodes")
	}
	if !slices.ContainsFunc(rows, func(r *row) bool { return r.repeat }) {
		table.Drop("source")
	}
	if rows[0].Protect == protocol.ProtectEdge && !s.varied[byProtect] {
		words = append(words, byProtect.words(rows[0]))
	}
	if workers := distinct(rows, byWorkers.words); len(workers) < 2 {
		table.Drop("workers")
		if s.varied[byWorkers] || slices.ContainsFunc(rows, (*row).partlyTimed) {
			words = append(words, workers...)
		}
	}
	table.DropIfEmpty(figures...)
	shortenCommunication(table, rows)
	return table, strings.Join(words, ", ")
}

// shortenCommunication moves the word "reduction" or "budget" to the column's header, if no row has the other.
func shortenCommunication(table *document.Table, rows []*row) {
	column := slices.Index(table.Header, "communication")
	reduced := slices.ContainsFunc(rows, func(r *row) bool { return r.Reduction != 0 })
	budgeted := slices.ContainsFunc(rows, func(r *row) bool { return r.DownloadBudget != 0 })
	if column < 0 || reduced == budgeted {
		return
	}
	word := "reduction"
	if budgeted {
		word = "budget"
	}
	table.Header[column] = word
	for _, cells := range table.Rows {
		cells[column] = strings.TrimPrefix(cells[column], word+" ")
	}
}

// mainColumns is the columns of the main table.
var mainColumns = []string{
	"guarantee", "RMSE", "absolute RMSE", "upload", "download", "edge ε", "parameters", "time", "time sd",
	"peak memory", "timed",
}

// What the tables mean.
const (
	errorsKey = "RMSE is the root-mean-square error over the exact count; " +
		"brackets and the bars in plots are 95% intervals. Bytes are per user. " +
		"Time is the mean of publish plus count per trial, and time sd its standard deviation."
	partsKey = "Mean error is relative too, and ℓ2 sums over the trials (the paper has 10). " +
		"Sampling, bias and noise are the error's sources: round 1, clipping, and the release."
	winnersKey = "The winner is the private algorithm with the lowest RMSE among the cells whose measured download " +
		"is at most a tenth over the budget. " +
		tieMark + " marks a tie: the 95% interval of the difference from another's RMSE includes zero. " +
		"An error of 1 or more never wins, since answering zero has that." + roughKey
	checkedKey = " Beside a winner whose privacy is only its author's word, such as a program, " +
		"stands the best algorithm that is proven or has passed the audit."
	exponentsKey = "The cost grows as the nodes, the edges or the pairs of low neighbours to this power: " +
		"the slope of a least-squares line through the logarithms."
	speedUpsKey = "Speed-up is over the fewest workers, and efficiency is the speed-up divided by the rise in workers."
)

// marksKey explains the guarantees and the marks that some rows have.
func marksKey(rows []*row) string {
	text := Guarantees(distinct(rows, func(r *row) engine.Guarantee { return r.Guarantee }))
	if slices.ContainsFunc(rows, func(r *row) bool { return r.SelfReported }) {
		text += " " + SelfReportedKey
	}
	return text + fittedKey(rows)
}

// fittedKey is a sentence to append to the key of rows, if some were fitted to a budget.
func fittedKey(rows []*row) string {
	if slices.ContainsFunc(rows, func(r *row) bool { return Fitted(r.Record) }) {
		return " " + FittedNote
	}
	return ""
}

// extra is a table that only some sections have, with a column "problem" first.
type extra struct {
	name, heading, key string
	*document.Table
}

const winnersName = "winners"

func (s *section) extras() []extra {
	winners, key := winnersTable(s.contests), winnersKey
	if slices.Contains(winners.Header, checkedColumn) {
		key += checkedKey
	}
	return slices.DeleteFunc(append(s.study.extras(), []extra{
		{winnersName, "Winners", key, winners},
		{"exponents", "Fitted exponents", exponentsKey, exponentsTable(s.growths)},
		{"speedup", "Speed-up", speedUpsKey, speedUpTable(s.speedUps)},
	}...), func(e extra) bool { return len(e.Rows) == 0 })
}

// byProblem splits the table by its first column, which becomes the title of each part.
func (e extra) byProblem() (titles []string, parts []*document.Table) {
	for _, rows := range partition.By(e.Rows, func(row []string) string { return row[0] }) {
		part := &document.Table{Header: slices.Clone(e.Header[1:]), Labels: e.Labels - 1, Prose: e.Prose}
		for _, row := range rows {
			part.Add(slices.Clone(row[1:])...)
		}
		part.DropIfEmpty(e.Prose...)
		titles, parts = append(titles, rows[0][0]), append(parts, part)
	}
	return titles, parts
}
