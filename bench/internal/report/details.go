package report

import (
	"cmp"
	"fmt"
	"math"

	"github.com/grouprr/grouprr/bench/internal/document"
	"github.com/grouprr/grouprr/bench/internal/prose"
	"github.com/grouprr/grouprr/bench/internal/render"
	"github.com/grouprr/grouprr/engine"
	"github.com/grouprr/grouprr/internal/units"
)

// This file has the tables that run prints on request.

const detailsKey = "± is one standard error. Mean error is relative, and ℓ2 sums over the trials. " +
	"Publish, count and wire are a trial's phases; measuring the wire is no part of its time."

func details(runs []algorithmRun, catalog *engine.Catalog, width int) []string {
	errors := &document.Table{
		Header: []string{"algorithm", "guarantee", "mean estimate", "mean error", "ℓ2 error"},
		Labels: 1, Prose: []string{"guarantee"},
	}
	phases := &document.Table{
		Header: []string{"algorithm", "parameters", "upload", "publish", "count", "wire"}, Labels: 1, Prose: []string{"parameters"},
	}
	spread := &document.Table{Header: []string{"algorithm", "time sd", "fastest", "slowest", "peak memory"}, Labels: 1}
	for _, run := range runs {
		name, s := run.Algorithm.String(), run.summary
		cells := ErrorCells(s)
		errors.Add(name, string(run.Guarantee), Measure(s.Estimate), cells[1], cells[2])
		phases.Add(name, cmp.Or(catalog.Describe(run.Settings()), document.Missing), Bytes(s.Upload, run.SelfReported),
			Time(s.PublishSeconds), Time(s.CountSeconds), Time(s.WireSeconds))
		spread.Add(name, TimeDeviation(s), units.Seconds(s.TrialSpread.Min), units.Seconds(s.TrialSpread.Max), Memory(s))
	}
	errors.DropIfEmpty("mean error", "ℓ2 error")
	spread.DropIfEmpty("time sd", "peak memory")
	first := runs[0]
	key := prose.Wrap(detailsKey+" The run had the "+first.Codec.String()+" codec and "+prose.Plural(first.Workers, "worker")+". "+
		sampleNote(runs), width, "")
	return []string{render.Table(errors, width), render.Table(phases, width), render.Table(spread, width), key}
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
