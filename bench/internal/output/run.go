package output

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/grouprr/grouprr/bench"
	"github.com/grouprr/grouprr/engine"
	"github.com/grouprr/grouprr/internal/units"
)

// Missing stands for a figure that was not measured or is not defined.
const Missing = "-"

// Parameters writes the resolved parameters in the paper's symbols.
func Parameters(p engine.Parameters) string {
	switch {
	case p.ARRRate != 0:
		return fmt.Sprintf("μ=%.3g", p.ARRRate)
	case p.ServerRate != 0:
		return fmt.Sprintf("s=%d μc=%.3g", p.GroupSize, p.ServerRate)
	default:
		return fmt.Sprintf("s=%d", p.GroupSize)
	}
}

// Measure writes a value with its standard error, where there is one.
func Measure(m bench.Measure) string {
	if m.StdErr == 0 {
		return units.Number(m.Value)
	}
	value := units.Number(m.Value)
	if point := strings.IndexByte(value, '.'); point >= 0 && !strings.Contains(value, "e") {
		return fmt.Sprintf("%s ± %.*f", value, len(value)-point-1, m.StdErr)
	}
	if math.Abs(m.Value) >= 1 && m.StdErr < 1e15 {
		return value + " ± " + units.Count(int64(math.Round(m.StdErr)))
	}
	return value + " ± " + units.Number(m.StdErr)
}

// Bytes writes a size that may not have been measured.
func Bytes(m *bench.Measure) string {
	if m == nil {
		return Missing
	}
	return units.Bytes(m.Value)
}

// ErrorCells writes the relative RMSE, the mean relative error and the ℓ2 error.
func ErrorCells(s bench.Summary) []string {
	cells := []string{Missing, Missing, Missing}
	if s.Relative != nil {
		cells[0], cells[1] = Measure(s.Relative.RMSE), units.Number(s.Relative.MeanAbs.Value)
	}
	if s.Absolute != nil {
		cells[2] = units.Number(s.Absolute.L2)
	}
	return cells
}

// algorithmRun is one algorithm's trials.
type algorithmRun struct {
	bench.Record // the first
	summary      bench.Summary
}

func byAlgorithm(records []bench.Record) (runs []algorithmRun) {
	for len(records) > 0 {
		end := slices.IndexFunc(records, func(r bench.Record) bool { return r.Algorithm != records[0].Algorithm })
		if end < 0 {
			end = len(records)
		}
		runs, records = append(runs, algorithmRun{records[0], bench.Summarize(records[:end])}), records[end:]
	}
	return runs
}

// runTable writes the accuracy and the cost of each algorithm, and then how they compare.
func runTable(records []bench.Record) string {
	runs := byAlgorithm(records)
	if len(runs) == 0 {
		return ""
	}
	first, exact := runs[0], "not taken"
	if first.Exact != nil {
		exact = units.Count(*first.Exact)
	}
	accuracy := Table{Header: []string{"algorithm", "guarantee", "mean estimate", "relative RMSE", "mean rel. error", "ℓ2 error"}, Labels: 2}
	cost := Table{Header: []string{"algorithm", "parameters", "upload", "download", "publish", "count", "wire"}, Labels: 2}
	notes := "± is one standard error. Bytes are per user, and times per trial. ℓ2 sums over the trials.\n"
	for _, run := range runs {
		s, name, wire := run.summary, run.Algorithm.String(), Missing
		if run.Wire != nil {
			wire = units.Seconds(s.WireSeconds.Value)
		}
		accuracy.Add(append([]string{name, string(run.Guarantee), Measure(s.Estimate)}, ErrorCells(s)...)...)
		cost.Add(name, Parameters(run.Parameters), Bytes(s.Upload), Bytes(s.Download), units.Seconds(s.PublishSeconds.Value), units.Seconds(s.CountSeconds.Value), wire)
		if s.Trials != first.summary.Trials {
			notes += fmt.Sprintf("%s finished only %d trials.\n", name, s.Trials)
		}
	}
	heading := fmt.Sprintf("%s: %s nodes, %s edges\nexact %s count: %s\nε = %g, %d trials, seed %d, %s codec, %d workers\n",
		Printable(first.Graph), units.Count(first.Nodes), units.Count(first.Edges), first.Subgraph, exact,
		first.Epsilon, first.summary.Trials, first.Seed, first.Codec, first.Workers)
	parts := []string{heading, accuracy.Text(), cost.Text()}
	if len(runs) > 1 {
		parts = append(parts, ratios(runs))
	}
	return strings.Join(append(parts, notes+sampleNote(runs)+fairness(runs)), "\n")
}

func ratios(runs []algorithmRun) string {
	base := runs[0].summary
	table := Table{Header: []string{"ratio to " + runs[0].Algorithm.String(), "error", "time", "download"}, Labels: 1}
	for _, run := range runs[1:] {
		s, errors, download := run.summary, Missing, Missing
		if s.Absolute != nil && base.Absolute.RMSE.Value > 0 {
			errors = Measure(s.Absolute.RMSE.Over(base.Absolute.RMSE)) + " ×"
		}
		if s.Download != nil {
			download = units.Number(s.Download.Over(*base.Download).Value) + " ×"
		}
		table.Add(run.Algorithm.String(), errors, Measure(s.TrialSeconds.Over(base.TrialSeconds))+" ×", download)
	}
	return table.Text()
}

func sampleNote(runs []algorithmRun) string {
	fewest, worst := math.MaxInt, 0.0
	for _, run := range runs {
		if run.Wire != nil && run.Sampled {
			fewest = min(fewest, run.DownloadUsers, run.UploadUsers)
			worst = max(worst, run.DownloadStdErr/run.DownloadBytes, run.UploadStdErr/run.UploadBytes)
		}
	}
	if fewest == math.MaxInt {
		return ""
	}
	return fmt.Sprintf("Bytes come from the messages of %s or more sampled users per trial (±%.1f%% at most).\n", units.Count(fewest), 100*worst)
}

// fairness warns where a comparison of errors is not one at equal cost.
func fairness(runs []algorithmRun) string {
	if runs[0].summary.Download == nil {
		return ""
	}
	byDownload := func(a, b algorithmRun) int { return cmp.Compare(a.summary.Download.Value, b.summary.Download.Value) }
	least, most := slices.MinFunc(runs, byDownload), slices.MaxFunc(runs, byDownload)
	factor := most.summary.Download.Value / least.summary.Download.Value
	if factor <= 2 {
		return ""
	}
	return fmt.Sprintf("Warning: %s downloads %s times what %s does, so their errors are not at equal cost.\nCompare them with --download-budget %s.\n",
		most.Algorithm, units.Number(factor), least.Algorithm, strings.ReplaceAll(Bytes(most.summary.Download), " ", ""))
}
