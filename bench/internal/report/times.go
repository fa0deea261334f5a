package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/grouprr/grouprr/bench"
	"github.com/grouprr/grouprr/bench/internal/axes"
	"github.com/grouprr/grouprr/bench/internal/partition"
	"github.com/grouprr/grouprr/bench/internal/prose"
)

// This file keeps apart the times and the memory of trials that ran under different conditions, such as another
// kernel or another machine. Their errors are pooled.

func conditionsOf(t axes.Trial) string { return axes.Key(&t, axes.Conditions) }

// circumstancesOf leaves out the conditions that a trial's cell or its algorithm chose, so that it can be equal
// in all rows.
func circumstancesOf(t axes.Trial) string {
	var asked axes.Trial
	if t.Setting != nil {
		asked = t.Setting.Trial()
	}
	chosen := func(a *axes.Axis) bool { return a.Automatic || a.Value(&asked) != "" }
	return axes.Key(&t, slices.DeleteFunc(slices.Clone(axes.Conditions), chosen))
}

// summarize gives each row its statistics. Where a row's trials ran under several conditions, its times come from
// those that the most rows have, so that rows compare wherever they can.
func (s *section) summarize() {
	parts := map[*row][][]axes.Trial{}
	rowsWith, trialsWith := map[string]int{}, map[string]int{}
	for _, c := range s.cells {
		parts[c] = partition.By(c.timedTrials(), conditionsOf)
		for _, part := range parts[c] {
			rowsWith[circumstancesOf(part[0])]++
			trialsWith[circumstancesOf(part[0])] += len(part)
		}
	}
	commoner := func(a, b []axes.Trial) int {
		first, second := circumstancesOf(a[0]), circumstancesOf(b[0])
		return cmp.Or(rowsWith[first]-rowsWith[second], trialsWith[first]-trialsWith[second],
			strings.Compare(first, second), len(a)-len(b))
	}
	for _, c := range s.cells {
		c.summarize()
		if len(parts[c]) > 0 {
			c.takeTimesFrom(slices.MaxFunc(parts[c], commoner))
		}
	}
}

func (r *row) timedTrials() []axes.Trial {
	return slices.DeleteFunc(slices.Clone(r.trials), func(t axes.Trial) bool { return t.Untimed })
}

func (r *row) takeTimesFrom(trials []axes.Trial) {
	var records []bench.Record
	for _, t := range trials {
		records = append(records, t.Record)
	}
	timed := bench.Summarize(records)
	r.Trial, r.timed = trials[0], len(trials)
	r.stats.PublishSeconds = timed.PublishSeconds
	r.stats.CountSeconds = timed.CountSeconds
	r.stats.WireSeconds = timed.WireSeconds
	r.stats.TrialSeconds = timed.TrialSeconds
	r.stats.TrialSpread = timed.TrialSpread
	r.stats.PeakMemoryBytes = timed.PeakMemoryBytes
}

// timeStats returns the row's statistics as if it had only the trials that its times come from.
func (r *row) timeStats() bench.Summary {
	stats := r.stats
	stats.Trials = r.timed
	return stats
}

func (r *row) partlyTimed() bool { return r.timed < len(r.trials) }

// differences names the values along each of some dimensions in which rows differ, as in "1 worker and 2 workers".
func differences(rows []*row, dimensions []*dimension) string {
	var parts []string
	for _, d := range dimensions {
		if values := distinct(rows, d.words); len(values) > 1 {
			parts = append(parts, prose.List(values, 4))
		}
	}
	return strings.Join(parts, "; ")
}

// warnOfConditions tells of rows whose times leave trials out, and of rows whose times do not compare.
func (s *section) warnOfConditions() {
	if slices.ContainsFunc(s.rows, func(r *row) bool { return len(r.timedTrials()) < len(r.trials) }) {
		s.note(UntimedNote)
	}
	partial := where(s.rows, func(r *row) bool { return r.timed < len(r.timedTrials()) })
	if len(partial) > 0 {
		var all []*row
		for _, part := range partition.By(partial[0].trials, conditionsOf) {
			all = append(all, &row{Trial: part[0]})
		}
		s.warn("the trials of %s ran under different conditions%s. Errors use all trials, but a cell's time and memory "+
			"use only those of one set of conditions, which the column \"timed\" counts.",
			prose.Plural(len(partial), "cell"), unlessZero(" (%s)", differences(all, conditions)))
	}
	unplanned := slices.DeleteFunc(slices.Clone(conditions), func(d *dimension) bool {
		return d.Automatic || s.varied[d]
	})
	for _, same := range partition.By(where(s.rows, timeAxis.has), graphOf) {
		if text := differences(same, unplanned); text != "" {
			s.warn("the cells ran under different conditions (%s), so their times and memory do not compare.", text)
			return
		}
	}
}

// timedAlike keeps, of each algorithm's rows, the most that ran under the same conditions, apart from along some
// dimensions. A curve or a fit through the others would show their conditions and not their setting.
func (s *section) timedAlike(facet []*row, along []*dimension) []*row {
	others := slices.DeleteFunc(without(conditions, along...), func(d *dimension) bool { return d.Automatic })
	key := func(r *row) (key string) {
		for _, d := range others {
			key += d.key(r) + "\n"
		}
		return key
	}
	kept := map[string]string{}
	for _, same := range partition.By(facet, nameOf) {
		parts := partition.By(same, key)
		kept[same[0].name] = key(slices.MaxFunc(parts, func(a, b []*row) int { return len(a) - len(b) })[0])
		if len(parts) > 1 {
			s.note("A curve or a fit of time or memory leaves out the cells that ran under other conditions than the " +
				"rest of it.")
		}
	}
	return where(facet, func(r *row) bool { return key(r) == kept[r.name] })
}

// noteOrigins says which builds and machines the trials ran on.
func (s *section) noteOrigins() {
	var trials []axes.Trial
	for _, r := range s.rows {
		for _, part := range partition.By(r.trials, conditionsOf) {
			if part[0].Version != "" {
				trials = append(trials, part[0])
			}
		}
	}
	origins := partition.By(trials, func(t axes.Trial) string { return t.Version + t.Build + axes.Machine.Value(&t) })
	for _, same := range origins {
		first := same[0]
		workers := prose.List(distinct(same, func(t axes.Trial) string { return axes.Workers.Words(&t) }), 8)
		text := fmt.Sprintf("Run by grouprr %s%s on %v", first.Version, unlessZero(" with %s", workers), first.Hardware)
		if len(origins) > 1 {
			names := distinct(axes.With(axes.Origin), func(a *axes.Axis) string { return a.Words(&first) })
			text += unlessZero(" (%s)", strings.Join(names, ", "))
		}
		s.note("%s.", text)
	}
}
