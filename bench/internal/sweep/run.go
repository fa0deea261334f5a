package sweep

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/grouprr/grouprr/bench"
	"github.com/grouprr/grouprr/bench/internal/host"
	"github.com/grouprr/grouprr/bench/internal/output"
	"github.com/grouprr/grouprr/engine"
	"github.com/grouprr/grouprr/internal/progress"
)

// Missing returns those of the tasks that have no stored result.
func (r *Results) Missing(tasks []Task) []Task {
	return slices.DeleteFunc(slices.Clone(tasks), func(task Task) bool { _, done := r.Trials[task]; return done })
}

// Tally is what one call of Run did.
type Tally struct{ Ran, Kept, FailedCells int }

// Run runs the shard's trials that dir does not have yet. A cell that fails is reported on notes and passed
// over. A failure to store, or the end of ctx, stops the run; every finished trial stays.
func (s *Sweep) Run(ctx context.Context, dir string, shard Shard, notes io.Writer) (tally Tally, err error) {
	results, err := s.Open(dir)
	if err != nil {
		return tally, err
	}
	for _, damaged := range results.Damaged {
		_, _ = fmt.Fprintln(notes, output.Printable(damaged))
	}
	all := s.Split(shard.Count)[shard.Index]
	tasks := results.Missing(all)
	tally.Kept = len(all) - len(tasks)
	var work float64
	for _, task := range tasks {
		work += s.Jobs[task.Cell].Cost.Work
	}
	meter, journal := progress.New(notes, "", work).Log(), &journal{dir: dir}
	defer func() { meter.Clear(); err = cmp.Or(err, journal.close()) }()

	version, hardware, failed := host.Version(), host.Describe(), -1
	for at, task := range tasks {
		job := s.Jobs[task.Cell]
		if job.Index == failed {
			meter.Add(job.Cost.Work)
			continue
		}
		meter.Label(fmt.Sprintf("trial %d of %d", at+1, len(tasks)))
		record, failure := s.trial(engine.WithProgress(ctx, func(share float64) { meter.Add(share * job.Cost.Work) }), job, task.Trial)
		switch {
		case failure == nil:
			if err := journal.add(Stored{record, job.Index, job.Info.Checksum, s.Spec, version, hardware}); err != nil {
				return tally, err
			}
			tally.Ran++
		case ctx.Err() != nil:
			return tally, ctx.Err()
		default:
			meter.Clear()
			_, _ = fmt.Fprintln(notes, output.Printable(fmt.Sprintf("cell %d failed (%v): %v", job.Index, job.Cell, failure)))
			failed, tally.FailedCells = job.Index, tally.FailedCells+1
		}
		if _, noted := results.Failures[job.Index]; noted || failure != nil {
			if err := journal.mark(job.Index, failure); err != nil {
				return tally, err
			}
		}
	}
	return tally, nil
}

type exactKey struct {
	checksum string
	subgraph engine.Subgraph
}

func (s *Sweep) trial(ctx context.Context, job Job, trial int) (bench.Record, error) {
	if job.Err != nil {
		return bench.Record{}, job.Err
	}
	subject := bench.Subject{Name: job.Info.Name, Graph: job.Graph}
	if key := (exactKey{job.Info.Checksum, job.Subgraph}); s.Spec.Exact {
		if _, known := s.exact[key]; !known {
			count, err := bench.Exact(ctx, job.Graph, job.Subgraph, job.Plan.Config().Workers)
			if err != nil {
				return bench.Record{}, err
			}
			s.exact[key] = count
		}
		subject.Exact = new(s.exact[key])
	}
	return subject.Run(ctx, job.Plan, trial)
}

// Listing returns a table of the cells that have trials in the shard, with their parameters or why they would fail.
func (s *Sweep) Listing(shard Shard) string {
	trials, total := map[int]int{}, 0
	for _, task := range s.Split(shard.Count)[shard.Index] {
		trials[task.Cell]++
		total++
	}
	table := output.Table{Header: []string{"cell", "graph", "nodes", "subgraph", "algorithm", "ε", "communication", "workers", "trials", "parameters"}, Labels: 10}
	for _, job := range s.Jobs {
		workers, parameters := "auto", fmt.Sprint("would fail: ", job.Err)
		if job.Workers != 0 {
			workers = fmt.Sprint(job.Workers)
		}
		if job.Err == nil {
			parameters = output.Parameters(job.Plan.Parameters())
		}
		if trials[job.Index] > 0 {
			table.Add(fmt.Sprint(job.Index), job.Info.Name, fmt.Sprint(job.Info.Nodes), string(job.Subgraph), job.Algorithm.String(),
				fmt.Sprint(job.Epsilon), job.Communication(), workers, fmt.Sprint(trials[job.Index]), parameters)
		}
	}
	return table.Text() + fmt.Sprintf("%d cells, %d trials\n", len(trials), total)
}
