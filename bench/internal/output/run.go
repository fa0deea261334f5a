package output

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/grouprr/grouprr/bench"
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

// runTable writes the accuracy and the cost of each algorithm, and then how they compare, in lines of at most width.
func runTable(records []bench.Record, catalog *engine.Catalog, width int) string {
	runs := byAlgorithm(records)
	paragraphs := func(texts ...string) (all string) {
		for _, text := range texts {
			if text != "" {
				all += Wrap(text, width, "")
			}
		}
		return all
	}
	parts := []string{paragraphs(heading(runs[0])...), accuracy(runs).Fit(width, "mean error"), cost(runs, catalog).Fit(width, "publish"), timing(runs).Fit(width)}
	if len(runs) > 1 {
		parts = append(parts, ratios(runs).Fit(width))
	}
	return strings.Join(append(parts, paragraphs(notes(runs)...)), "\n")
}

func heading(first algorithmRun) []string {
	exact, epsilon := "not taken", fmt.Sprint("ε = ", first.Epsilon)
	noun := "count"
	if first.Subgraph == engine.Clustering {
		noun = "coefficient"
	}
	switch {
	case first.Exact != nil:
		exact = units.Count(*first.Exact)
	case first.ExactValue != nil:
		exact = fmt.Sprintf("%.4g", *first.ExactValue)
	}
	if first.Protect == protocol.ProtectEdge {
		epsilon = "edge " + epsilon
	}
	return []string{
		fmt.Sprintf("%s: %s nodes, %s edges", first.Graph, units.Count(first.Nodes), units.Count(first.Edges)),
		fmt.Sprintf("exact %s %s: %s", first.Subgraph, noun, exact),
		fmt.Sprintf("%s, %d trials, seed %d, %s codec, %d workers", epsilon, first.summary.Trials, first.Seed, first.Codec, first.Workers),
	}
}

func accuracy(runs []algorithmRun) *Table {
	table := &Table{
		Header: []string{"algorithm", "guarantee", "mean estimate", "relative RMSE", "absolute RMSE", "mean error", "ℓ2 error", "edge ε"},
		Labels: 1, Prose: []string{"guarantee"},
	}
	for _, run := range runs {
		s, errors := run.summary, ErrorCells(run.summary)
		table.Add(run.Algorithm.String(), string(run.Guarantee), Measure(s.Estimate), errors[0], AbsoluteError(s), errors[1], errors[2], EdgeEpsilon(run.records))
	}
	table.DropIfEmpty("absolute RMSE")
	if slices.Contains(table.Header, "absolute RMSE") {
		table.DropIfEmpty("relative RMSE", "mean error")
	}
	if !slices.ContainsFunc(runs, func(run algorithmRun) bool { return OwnEdgeEpsilon(run.records) }) {
		table.Drop("edge ε")
	}
	return table
}

func cost(runs []algorithmRun, catalog *engine.Catalog) *Table {
	table := &Table{Header: []string{"algorithm", "parameters", "upload", "download", "publish", "count", "wire"}, Labels: 1, Prose: []string{"parameters"}}
	for _, run := range runs {
		s := run.summary
		table.Add(run.Algorithm.String(), cmp.Or(catalog.Describe(run.Settings()), Missing), Bytes(s.Upload, run.SelfReported), Bytes(s.Download, run.SelfReported),
			Time(s.PublishSeconds), Time(s.CountSeconds), Time(s.WireSeconds))
	}
	return table
}

func timing(runs []algorithmRun) *Table {
	table := &Table{Header: []string{"algorithm", "time", "time sd", "fastest", "slowest", "peak memory"}, Labels: 1}
	for _, run := range runs {
		s := run.summary
		table.Add(run.Algorithm.String(), Time(s.TrialSeconds), TimeDeviation(s), units.Seconds(s.TrialSpread.Min), units.Seconds(s.TrialSpread.Max), Memory(s))
	}
	table.DropIfEmpty("time sd", "peak memory")
	return table
}

func ratios(runs []algorithmRun) *Table {
	base := runs[0].summary
	over := func(m, base bench.Measure) string {
		if base.Value == 0 {
			return Missing
		}
		return Measure(m.Over(base)) + " ×"
	}
	table := &Table{Header: []string{"ratio to " + runs[0].Algorithm.String(), "error", "time", "download"}, Labels: 1}
	for _, run := range runs[1:] {
		s, errors, download := run.summary, Missing, Missing
		if s.Absolute != nil && base.Absolute != nil {
			errors = over(s.Absolute.Expected.Measure, base.Absolute.Expected.Measure)
		}
		if s.Download != nil && base.Download != nil {
			download = over(bench.Measure{Value: s.Download.Value}, bench.Measure{Value: base.Download.Value})
		}
		table.Add(run.Algorithm.String(), errors, over(s.TrialSeconds, base.TrialSeconds), download)
	}
	return table
}

func notes(runs []algorithmRun) []string {
	notes := []string{"± is one standard error. Bytes are per user. Time is publish plus count, per trial. Mean error is relative, and ℓ2 sums over the trials."}
	if first := runs[0]; first.Truth() != nil && *first.Truth() == 0 {
		notes[0] = "± is one standard error. Bytes are per user. Time is publish plus count, per trial. ℓ2 sums over the trials."
		notes = append(notes, fmt.Sprintf("The graph has no %s, so the errors are absolute.", first.Subgraph.Plural()))
	}
	var spenders []Spender
	for _, run := range runs {
		name := run.Algorithm.String()
		spenders = append(spenders, Spender{name, run.records})
		if run.summary.Trials != runs[0].summary.Trials {
			notes = append(notes, fmt.Sprintf("%s finished only %d trials.", name, run.summary.Trials))
		}
	}
	if slices.ContainsFunc(runs, func(run algorithmRun) bool { return run.Guarantee == engine.Claimed }) {
		notes = append(notes, Guarantees([]engine.Guarantee{engine.Claimed}))
	}
	if slices.ContainsFunc(runs, func(run algorithmRun) bool { return run.SelfReported }) {
		notes = append(notes, SelfReportedKey)
	}
	if slices.ContainsFunc(runs, func(run algorithmRun) bool { return Fitted(run.Record) }) {
		notes = append(notes, FittedNote)
	}
	untimed := func(r bench.Record) bool { return r.Untimed }
	if slices.ContainsFunc(runs, func(run algorithmRun) bool { return slices.ContainsFunc(run.records, untimed) }) {
		notes = append(notes, UntimedNote)
	}
	notes = append(notes, sampleNote(runs))
	for _, warning := range []string{UnequalPrivacy(spenders), unequalCost(runs)} {
		if warning != "" {
			notes = append(notes, "Warning: "+warning)
		}
	}
	return notes
}

func sampleNote(runs []algorithmRun) string {
	fewest, worst := math.MaxInt, 0.0
	for _, run := range runs {
		if run.Wire == nil || !run.Sampled {
			continue
		}
		for _, direction := range []struct {
			users         int
			bytes, stdErr float64
		}{{run.UploadUsers, run.UploadBytes, run.UploadStdErr}, {run.DownloadUsers, run.DownloadBytes, run.DownloadStdErr}} {
			if direction.bytes > 0 {
				fewest, worst = min(fewest, direction.users), max(worst, direction.stdErr/direction.bytes)
			}
		}
	}
	if fewest == math.MaxInt {
		return ""
	}
	return fmt.Sprintf("Bytes come from %s or more sampled users per trial (±%.1f%% at most).", units.Count(fewest), 100*worst)
}

// unequalCost warns where a comparison of errors is not one at equal download.
func unequalCost(runs []algorithmRun) string {
	runs = slices.DeleteFunc(slices.Clone(runs), func(run algorithmRun) bool { return run.summary.Download == nil })
	if len(runs) < 2 {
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
