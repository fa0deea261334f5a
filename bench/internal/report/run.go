package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/grouprr/grouprr/bench"
	"github.com/grouprr/grouprr/bench/internal/document"
	"github.com/grouprr/grouprr/bench/internal/prose"
	"github.com/grouprr/grouprr/bench/internal/render"
	"github.com/grouprr/grouprr/engine"
	"github.com/grouprr/grouprr/engine/protocol"
	"github.com/grouprr/grouprr/internal/units"
)

// algorithmRun is one algorithm's trials.
type algorithmRun struct {
	bench.Record // the first
	records      []bench.Record
	summary      bench.Summary
}

func byAlgorithm(records []bench.Record) (runs []algorithmRun) {
	for len(records) > 0 {
		end := slices.IndexFunc(records, func(r bench.Record) bool { return r.Algorithm != records[0].Algorithm })
		if end < 0 {
			end = len(records)
		}
		runs, records = append(runs, algorithmRun{records[0], records[:end], bench.Summarize(records[:end])}), records[end:]
	}
	return runs
}

// runTable writes each algorithm's error, bytes and time, and then how they compare, in lines of at most width.
func runTable(records []bench.Record, catalog *engine.Catalog, width int, detailed bool) string {
	runs := byAlgorithm(records)
	parts := []string{paragraphs(heading(runs), width), render.Table(runOverview(runs, width), width)}
	if detailed {
		parts = append(parts, details(runs, catalog, width)...)
	}
	for _, lines := range [][]string{comparison(runs), notes(runs)} {
		if len(lines) > 0 {
			parts = append(parts, paragraphs(lines, width))
		}
	}
	return strings.Join(parts, "\n")
}

// paragraphs wraps each text, and keeps its indent.
func paragraphs(texts []string, width int) (all string) {
	for _, text := range texts {
		rest := strings.TrimLeft(text, " ")
		indent := text[:len(text)-len(rest)]
		all += indent + prose.Wrap(rest, width-len(indent), indent+indent)
	}
	return all
}

func heading(runs []algorithmRun) []string {
	first := runs[0]
	graph := fmt.Sprintf("%s: %s nodes, %s edges", first.Graph, units.Count(first.Nodes), units.Count(first.Edges))
	noun, exact := "count", "not taken"
	if first.Subgraph == engine.Clustering {
		noun = "coefficient"
	}
	switch {
	case first.Exact != nil:
		exact = units.Count(*first.Exact)
	case first.ExactValue != nil:
		exact = fmt.Sprintf("%.4g", *first.ExactValue)
	}
	setting := fmt.Sprint("ε = ", first.Epsilon)
	if first.Protect == protocol.ProtectEdge {
		setting = "edge " + setting
	}
	if !unequalTrials(runs) {
		setting += ", " + prose.Plural(first.summary.Trials, "trial")
	}
	return []string{graph, fmt.Sprintf("exact %s %s: %s", first.Subgraph, noun, exact), fmt.Sprint(setting, ", seed ", first.Seed)}
}

func unequalTrials(runs []algorithmRun) bool {
	return slices.ContainsFunc(runs, func(run algorithmRun) bool { return run.summary.Trials != runs[0].summary.Trials })
}

func runOverview(runs []algorithmRun, width int) *document.Table {
	const relative, absolute, estimate = "error (95% interval)", "absolute error (95% interval)", "mean estimate"
	table := &document.Table{
		Header: []string{"algorithm", estimate, relative, absolute, "trials", "edge ε", "upload", "download", "time"},
		Labels: 1,
	}
	for _, run := range runs {
		s := run.summary
		table.Add(run.Algorithm.String(), Measure(s.Estimate), ErrorCells(s)[0], AbsoluteError(s), units.Count(s.Trials),
			EdgeEpsilon(run.records), Bytes(s.Upload, run.SelfReported), Bytes(s.Download, run.SelfReported),
			Time(s.TrialSeconds))
	}
	table.DropIfEmpty(relative, absolute, "upload", "download")
	table.DropIfConstant("trials")
	if runs[0].Truth() != nil {
		table.Drop(estimate)
	}
	if !slices.ContainsFunc(runs, func(run algorithmRun) bool { return OwnEdgeEpsilon(run.records) }) {
		table.Drop("edge ε")
	}
	for _, spare := range []string{"edge ε", "upload"} { // a warning has the first if it matters, and the details the second
		if len(render.Blocks(table, width, nil)) > 1 {
			table.Drop(spare)
		}
	}
	return table
}

func notes(runs []algorithmRun) (notes []string) {
	switch truth := runs[0].Truth(); {
	case truth == nil:
		notes = append(notes, "± is one standard error. Bytes are per user, and time is per trial.")
	case *truth == 0:
		notes = append(notes, fmt.Sprintf("The graph has no %s, so the errors are absolute. Bytes are per user.",
			runs[0].Subgraph.Plural()))
	default:
		notes = append(notes, "Error is the RMSE over the exact value. Bytes are per user, and time per trial.")
	}
	var spenders []Spender
	unproven := map[engine.Guarantee][]string{}
	for _, run := range runs {
		spenders = append(spenders, Spender{run.Algorithm.String(), run.records})
		unproven[run.Guarantee] = append(unproven[run.Guarantee], run.Algorithm.String())
	}
	for _, caveat := range []struct {
		engine.Guarantee
		text string
	}{
		{engine.AsPublished, "As published, with a gap in the proof of privacy: "},
		{engine.Claimed, "Privacy claimed by an outside author: "},
		{engine.NotPrivate, "Not locally private: "},
	} {
		if names := unproven[caveat.Guarantee]; len(names) > 0 {
			notes = append(notes, caveat.text+prose.List(names, len(names))+".")
		}
	}
	if slices.ContainsFunc(runs, func(run algorithmRun) bool { return Fitted(run.Record) }) {
		notes = append(notes, FittedNote)
	}
	untimed := func(r bench.Record) bool { return r.Untimed }
	if slices.ContainsFunc(runs, func(run algorithmRun) bool { return slices.ContainsFunc(run.records, untimed) }) {
		notes = append(notes, UntimedNote)
	}
	for _, warning := range []string{UnequalPrivacy(spenders), unequalCost(runs), UnequalForms(spenders)} {
		if warning != "" {
			notes = append(notes, "Warning: "+warning)
		}
	}
	return notes
}

// UnequalForms returns a warning if the time of a literal form stands beside that of a fast one, and otherwise "".
func UnequalForms(all []Spender) string {
	var literal []string
	fast := false
	for _, s := range all {
		fast = fast || !s.Records[0].Literal && !s.Records[0].SelfReported
		if s.Records[0].Literal && !slices.Contains(literal, s.Name) {
			literal = append(literal, s.Name)
		}
	}
	if len(literal) == 0 || !fast {
		return ""
	}
	return "the time of " + prose.List(literal, 4) + " is that of a literal form, which builds every message. " +
		"The others have fast forms, which do not, so the times do not compare."
}

// unequalCost warns where a comparison of errors is not one at equal download.
func unequalCost(runs []algorithmRun) string {
	runs = slices.DeleteFunc(slices.Clone(runs), func(run algorithmRun) bool {
		return run.summary.Download == nil || run.Guarantee == engine.NotPrivate && run.summary.Download.Value == 0
	})
	if len(runs) < 2 || runs[0].Truth() == nil {
		return ""
	}
	byDownload := func(a, b algorithmRun) int { return cmp.Compare(a.summary.Download.Value, b.summary.Download.Value) }
	least, most := slices.MinFunc(runs, byDownload), slices.MaxFunc(runs, byDownload)
	switch low, high := least.summary.Download.Value, most.summary.Download.Value; {
	case high <= 2*low:
		return ""
	case low == 0:
		return fmt.Sprintf("%s downloads %s and %s nothing, so their errors are not at equal cost.", most.Algorithm, units.Bytes(high), least.Algorithm)
	default:
		return fmt.Sprintf("%s downloads %s times what %s does, so their errors are not at equal cost.", most.Algorithm, units.Number(high/low), least.Algorithm)
	}
}
