package runner

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Task is one trial of one cell.
type Task struct{ Cell, Trial int }

// Shard is one of Count parts of a sweep, counted from 0. The zero value is the whole sweep.
type Shard struct{ Index, Count int }

// MostShards is above the size of job array that clusters allow.
const MostShards = 100_000

// UnmarshalText reads "I/N".
func (s *Shard) UnmarshalText(text []byte) error {
	index, count, _ := strings.Cut(string(text), "/")
	var indexErr, countErr error
	s.Index, indexErr = strconv.Atoi(index)
	s.Count, countErr = strconv.Atoi(count)
	if indexErr != nil || countErr != nil || s.Index < 0 || s.Index >= s.Count || s.Count > MostShards {
		return fmt.Errorf("a shard is I/N, with I from 0 to N-1 and N at most %d", MostShards)
	}
	return nil
}

// Split deals all trials to count shards: the costliest first, each to the shard with the least work so far. A
// program's trials have no forecast, and go to the shards in turn. The split depends on the spec and the graphs
// alone, not on what has been run, so shards need not talk to each other. So where trials depend on those before, a
// whole group of cells goes to one shard.
func (s *Sweep) Split(count int) [][]Task {
	if s.Spec.Adapts() {
		return s.splitGroups(count)
	}
	work := func(job Job) float64 { return max(1, job.Cost.Work) }
	jobs := slices.Clone(s.Jobs)
	slices.SortStableFunc(jobs, func(a, b Job) int { return cmp.Compare(work(b), work(a)) })
	shards, loads := make([][]Task, max(1, count)), make([]float64, max(1, count))
	turn, dealt := 0, map[identity]bool{}
	for _, job := range jobs {
		// Two cells share their trials where two of the spec's graphs turn out to be the same.
		if dealt[s.identity(job.Index)] {
			continue
		}
		dealt[s.identity(job.Index)] = true
		for trial := range job.Trials {
			to := slices.Index(loads, slices.Min(loads))
			if job.program != nil {
				to, turn = turn%len(shards), turn+1
			}
			shards[to], loads[to] = append(shards[to], Task{job.Index, trial}), loads[to]+work(job)
		}
	}
	for _, tasks := range shards {
		slices.SortFunc(tasks, func(a, b Task) int { return cmp.Or(a.Cell-b.Cell, a.Trial-b.Trial) })
	}
	return shards
}

func (s *Sweep) splitGroups(count int) [][]Task {
	work := func(group []int) (sum float64) {
		for _, cell := range group {
			sum += float64(s.Jobs[cell].Trials) * max(1, s.Jobs[cell].work())
		}
		return sum
	}
	groups := s.groups()
	slices.SortStableFunc(groups, func(a, b []int) int { return cmp.Compare(work(b), work(a)) })
	shards, loads := make([][]Task, max(1, count)), make([]float64, max(1, count))
	for _, group := range groups {
		to := slices.Index(loads, slices.Min(loads))
		loads[to] += work(group)
		for _, cell := range group {
			for trial := range s.Jobs[cell].Trials {
				shards[to] = append(shards[to], Task{cell, trial})
			}
		}
	}
	return shards
}

// Missing returns those of a shard's tasks that have no stored result. Where the spec adapts, it returns those that
// the shard's cells need next.
func (s *Sweep) Missing(results *Results, tasks []Task) (missing []Task) {
	if !s.Spec.Adapts() {
		return slices.DeleteFunc(slices.Clone(tasks), func(task Task) bool {
			_, done := results.trials[s.identity(task.Cell)][task.Trial]
			return done
		})
	}
	own, stored := byCell(tasks), results.histories()
	for _, group := range s.groups() {
		if slices.ContainsFunc(group, func(cell int) bool { return len(own[cell]) > 0 }) {
			missing = append(missing, s.due(group, stored, nil)...)
		}
	}
	return missing
}

// due returns the trials that a group's quotas have and the folder lacks, apart from those of halted cells.
func (s *Sweep) due(group []int, stored histories, halted map[int]bool) (tasks []Task) {
	quotas := s.quotas(group, stored, func(cell int) bool { return halted[cell] })
	dealt := map[identity]bool{}
	for _, cell := range group {
		id := s.identity(cell)
		for number := range quotas[cell].numbers() {
			if _, done := stored[id].draws[number]; !done && !halted[cell] && !dealt[id] {
				tasks = append(tasks, Task{cell, number})
			}
		}
		dealt[id] = true
	}
	return tasks
}
