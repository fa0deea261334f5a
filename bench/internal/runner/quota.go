package runner

import (
	"iter"

	"github.com/grouprr/grouprr/bench/internal/accuracy"
	"github.com/grouprr/grouprr/bench/internal/axes"
	"github.com/grouprr/grouprr/bench/internal/partition"
	"github.com/grouprr/grouprr/bench/internal/spec"
)

// This file says which trials each cell should have. Under a precision or in a race that depends on the trials so far,
// but on nothing else, so a run, a resumed run and a report all come to the same answer.

// firstFresh is the number of a winner's first fresh trial, beyond any that a heat can have.
const firstFresh = spec.MostTrials

// quota is the trials that a cell should have by now: so many from number 0, and so many from firstFresh.
type quota struct{ trials, fresh int }

func (q quota) numbers() iter.Seq[int] {
	return func(yield func(int) bool) {
		for at := range q.trials + q.fresh {
			number := at
			if at >= q.trials {
				number = firstFresh + at - q.trials
			}
			if !yield(number) {
				return
			}
		}
	}
}

func (q quota) has(number int) bool {
	return number < q.trials || number >= firstFresh && number < firstFresh+q.fresh
}

// history is what decides a quota, of one cell's stored trials.
type history struct {
	draws    map[int]accuracy.Draw // by the trials' numbers
	exact    float64
	download *float64 // in trial 0
}

// histories is kept by a run in place of the stored trials, which would swell its peak memory.
type histories map[identity]history

func (all histories) add(id identity, t axes.Trial) {
	h := all[id]
	if h.draws == nil {
		h.draws = map[int]accuracy.Draw{}
	}
	if exact := t.Truth(); exact != nil {
		h.exact = *exact
	}
	if t.Trial == 0 && t.Wire != nil {
		h.download = new(t.DownloadBytes)
	}
	h.draws[t.Trial] = accuracy.NewDraw(t.Result, h.exact)
	all[id] = h
}

func (r *Results) histories() histories {
	all := histories{}
	for id, trials := range r.trials {
		for _, t := range trials {
			all.add(id, t)
		}
	}
	return all
}

// from returns the draws from a number up to the first that is missing.
func (h history) from(first int) (draws []accuracy.Draw) {
	for {
		draw, stored := h.draws[first+len(draws)]
		if !stored {
			return draws
		}
		draws = append(draws, draw)
	}
}

// groups returns the cells whose quotas are decided together: in a race those of one problem, and otherwise each alone.
func (m *Manifest) groups() [][]int {
	cells := make([]int, len(m.Cells))
	for at := range cells {
		cells[at] = at
	}
	if !m.Spec.Race {
		return partition.By(cells, m.identity)
	}
	along := axes.Contest()
	return partition.By(cells, func(at int) string {
		id := m.identity(at)
		// A graph counts by its content, whatever its name. A program has no codec, and meets those with the default.
		t := id.Setting.Trial()
		t.Graph, t.SelfReported = id.Checksum, false
		return axes.Key(&t, along)
	})
}

// quotas returns the quota of each cell of a group. A race goes on without the cells that have halted.
func (m *Manifest) quotas(group []int, stored histories, halted func(cell int) bool) map[int]quota {
	quotas := map[int]quota{}
	var field race
	for _, at := range group {
		c, h := m.Cells[at], stored[m.identity(at)]
		switch {
		case !m.Spec.Adapts() || c.Trials == 0:
			quotas[at] = quota{trials: c.Trials}
		case !m.Spec.Race:
			goal := accuracy.Goal{Precision: m.Spec.Precision, Least: c.Trials, Most: c.MostTrials}
			quotas[at] = quota{trials: goal.Wanted(h.from(0))}
		case halted(at):
			quotas[at] = quota{trials: len(h.from(0)) + 1}
		default:
			field = append(field, &entrant{index: at, Cell: c, history: h})
		}
	}
	field.replay(m.Spec.Precision)
	for _, e := range field {
		quotas[e.index] = e.quota
	}
	return quotas
}

// quotas returns the quota of every cell of a manifest, as the folder's trials and verdicts stand.
func (r *Results) quotas(m *Manifest) []quota {
	all, stored, verdicts := make([]quota, len(m.Cells)), r.histories(), r.verdictsByDigest()
	halted := func(cell int) bool { return verdicts[m.identity(cell).digest()].outcome != "" }
	for _, group := range m.groups() {
		for cell, q := range m.quotas(group, stored, halted) {
			all[cell] = q
		}
	}
	return all
}
