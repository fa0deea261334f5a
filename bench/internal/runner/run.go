package runner

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/grouprr/grouprr/bench"
	"github.com/grouprr/grouprr/bench/internal/axes"
	"github.com/grouprr/grouprr/bench/internal/partition"
	"github.com/grouprr/grouprr/bench/internal/schedule"
	"github.com/grouprr/grouprr/bench/internal/store"
	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/engine"
)

// Tally is what one call of Run did.
type Tally struct{ Ran, Kept, FailedCells, SkippedCells int }

// Open makes dir the sweep's folder, and returns it. It refuses a graph that has changed.
func (s *Sweep) Open(dir string) (*store.Folder, error) { return s.open(dir, s.Manifest) }

// open is Open for a folder that may list other cells beside the sweep's own.
func (s *Sweep) open(dir string, whole store.Manifest) (*store.Folder, error) {
	if err := store.Claim(dir, whole); err != nil {
		return nil, err
	}
	folder, err := store.Open(dir)
	if err != nil {
		return nil, err
	}
	if err := folder.CheckGraphs(s.Graphs); err != nil {
		return nil, err
	}
	if s.options.Submitted {
		s.expectSubmittedCode(&folder.Manifest)
		_, err := schedule.Upgrade(folder)
		return folder, err
	}
	for _, algorithm := range folder.Adopt(&whole) {
		s.options.Note(fmt.Sprintf("the stored trials of %s have no checksum of all its code, "+
			"so they are taken to be of the present code", algorithm))
	}
	if err := folder.Replace(whole); err != nil {
		return nil, err
	}
	decisions, err := schedule.Upgrade(folder)
	for _, d := range decisions {
		err = cmp.Or(err, folder.Decide(d))
	}
	return folder, cmp.Or(err, folder.Close())
}

// Run runs the shard's trials that dir does not have yet. A cell that fails or is skipped is reported on notes and
// passed over. A failure to store, or the end of ctx, stops the run; every finished trial stays.
func (s *Sweep) Run(ctx context.Context, dir string, shard schedule.Shard, notes io.Writer) (Tally, error) {
	folder, err := s.Open(dir)
	if err != nil {
		return Tally{}, err
	}
	return s.runInto(ctx, folder, shard, notes)
}

// run is the state of one call of Run. It is the loop's client.
type run struct {
	*Sweep
	Tally
	loop     loop
	folder   *store.Folder
	shard    schedule.Shard
	here     axes.Trial // what all trials of this process have in common
	programs programs

	exact   map[store.ExactKey]engine.Truth
	audited map[axes.Setting]bool // in this run
	told    map[string]bool       // the notes on audits
}

func (s *Sweep) runInto(ctx context.Context, folder *store.Folder, shard schedule.Shard, notes io.Writer) (Tally, error) {
	here, err := axes.Here()
	if err != nil {
		return Tally{}, err
	}
	groups, err := schedule.Part(&s.Manifest, folder, shard)
	if err != nil {
		return Tally{}, err
	}
	r := &run{
		Sweep: s, folder: folder, shard: shard, here: here,
		exact: map[store.ExactKey]engine.Truth{}, audited: map[axes.Setting]bool{}, told: map[string]bool{},
	}
	r.loop = loop{client: r, jobs: s.jobs, watchdog: s.watchdog, notes: notes}
	r.programs = programs{dir: s.options.SpecDir, note: r.loop.note, timeLimit: s.Spec.TimeLimit}
	r.loop.start(groups, s.Spec.Adapts())
	defer r.loop.meter.Clear()
	r.tellLeftOut()
	for _, g := range groups {
		r.Kept += g.Kept
	}
	for _, g := range r.inOrder(groups) {
		err = r.loop.group(ctx, g)
		if err != nil {
			break
		}
	}
	err = cmp.Or(err, r.closePrograms(ctx), folder.Close())
	return r.Tally, err
}

// tellLeftOut names the stored trials that do not count, and the cells that no machine runs.
func (r *run) tellLeftOut() {
	if r.folder.Steps == nil { // each step of a study would repeat these
		for _, note := range slices.Concat(r.folder.Unused(), r.folder.Damage()) {
			r.loop.note(note)
		}
	}
	for at, j := range r.jobs {
		switch {
		case j.Skipped == "" || r.shard.Index != 0:
		case r.Spec.Race: // a race skips hundreds, so only its report lists them
			r.SkippedCells++
		default:
			r.tell(&r.jobs[at], store.Skipped, j.Skipped)
		}
	}
}

// inOrder puts groups that differ only in their workers one after another: a speed-up is the ratio of their times, and
// a machine's speed drifts. A user's protocols come last, so that one which hangs spoils as few times as can be.
func (r *run) inOrder(groups []*schedule.Group) []*schedule.Group {
	groups = slices.Concat(partition.By(groups, func(g *schedule.Group) store.Identity {
		id := r.Identity(g.Cells[0])
		id.Setting.Workers = 0
		return id
	})...)
	outside := func(g *schedule.Group) bool {
		return slices.ContainsFunc(g.Cells, func(cell int) bool { return r.jobs[cell].isOutsideProtocol() })
	}
	return append(slices.DeleteFunc(slices.Clone(groups), outside), partition.Where(groups, outside)...)
}

// decided stores how a group has ended, or plans and audits the cells that are due. The first shard also audits the
// protocols whose trials are all stored.
func (r *run) decided(ctx context.Context, g *schedule.Group) error {
	if g.Decision.Quotas != nil {
		if err := r.folder.Decide(g.Settled()); err != nil {
			return err
		}
	}
	due := map[int]bool{}
	for _, span := range g.Due {
		due[span.Cell] = true
	}
	var unplanned []*job
	for _, cell := range g.Cells {
		j := &r.jobs[cell]
		if due[cell] && j.plan == nil && j.program == nil && j.err == nil {
			unplanned = append(unplanned, j)
		}
		if due[cell] || r.shard.Index == 0 {
			if err := r.audit(ctx, j); err != nil {
				return err
			}
		}
	}
	if len(unplanned) == 0 {
		return nil
	}
	graph, err := r.graph(ctx, unplanned[0]) // the cells of a group have equal graphs
	if err != nil {
		return err
	}
	r.loop.meter.Label("planning")
	return r.eachSideBySide(ctx, unplanned, func(j *job) { r.plan(ctx, j, graph) })
}

func (r *run) graph(ctx context.Context, j *job) (*csr.Graph, error) {
	return r.loader.reload(ctx, j.Graph, r.Graphs[j.Graph])
}

func (r *run) subject(ctx context.Context, j *job, timed bool) (subject bench.Subject, err error) {
	if err := cmp.Or(j.err, r.checkCode(j)); err != nil {
		return subject, failed(err)
	}
	subject.Name = r.Graphs[j.Graph].Name
	subject.Graph, err = r.graph(ctx, j)
	if err != nil {
		return subject, err
	}
	if r.Spec.SkipUnfit && j.plan != nil {
		if err := j.plan.CheckMemory(subject.Graph); err != nil {
			return subject, &failure{err, store.Skipped}
		}
	}
	if j.Exact {
		truth, err := r.truth(ctx, j, subject.Graph)
		if err != nil {
			return subject, err
		}
		subject.Exact, subject.ExactValue = truth.Count, &truth.Value
	}
	if timed {
		debug.FreeOSMemory() // so that the garbage of the cell before is no part of this one's peak
	}
	return subject, nil
}

// truth returns the exact value for a cell, which is taken once for all cells, shards and runs.
func (r *run) truth(ctx context.Context, j *job, g *csr.Graph) (engine.Truth, error) {
	key := store.ExactKey{Checksum: r.Graphs[j.Graph].Checksum, Subgraph: j.Subgraph}
	if truth, known := r.exact[key]; known {
		return truth, nil
	}
	r.loop.meter.Label("exact " + j.Subgraph.Plural())
	take := func() (engine.Truth, error) {
		truth, err := j.Subgraph.Exact(ctx, g, cmp.Or(j.Workers, r.options.Workers))
		return truth, failed(err)
	}
	truth, err := r.folder.Exact(ctx, key, take, r.loop.note)
	if err == nil {
		r.exact[key] = truth
	}
	return truth, err
}

func (r *run) trial(ctx context.Context, j *job, subject bench.Subject, number int) (store.Line, error) {
	if j.program == nil {
		record, err := r.watchdog.Trial(ctx, subject, j.plan, number)
		return lineOf(record), err
	}
	line := store.Line{Trial: r.Asked(j.index)}
	line.Record.Trial, line.Pairs = number, subject.Graph.Pairs()
	line.Exact, line.ExactValue = subject.Exact, subject.ExactValue
	if err := r.programs.run(ctx, *j.program, subject.Graph, &line); err != nil {
		return line, err
	}
	return line, r.checkCode(j) // an edit during the trial may have reached the program
}

func (r *run) keep(j *job, line store.Line) error {
	line.Trial = r.Place(j.index, line.Trial)
	line.Version, line.Build, line.Hardware = r.here.Version, r.here.Build, r.here.Hardware
	line.Cell = r.cellsBefore + j.index
	if j.needsAudit() {
		line.Audit = r.folder.Audit(j.audited())
	}
	if err := r.folder.Append(line); err != nil {
		return err
	}
	if j.program != nil {
		r.programs.running[j.program.Name].launch.add(j, line.Record.Trial)
	}
	r.Ran++
	return nil
}

func (r *run) halt(j *job, number int, cause *failure) error {
	return errors.Join(r.mark(j, cause.outcome, number, cause), r.withdrawIfOutOfStep(j, cause))
}

// mark reports and stores why a cell stopped at a trial.
func (r *run) mark(j *job, outcome store.Outcome, number int, cause error) error {
	r.tell(j, outcome, cause.Error())
	return r.folder.Halt(r.Identity(j.index), store.Halt{Outcome: outcome, Reason: cause.Error(), Trial: number})
}

// tell counts and reports a cell that did not run. The reason has several lines where it quotes a program.
func (r *run) tell(j *job, outcome store.Outcome, reason string) {
	if outcome == store.Failed {
		r.FailedCells++
	} else {
		r.SkippedCells++
	}
	lines := strings.Split(reason, "\n")
	lines[0] = fmt.Sprintf("cell %d %s (%s): %s", r.cellsBefore+j.index, outcome, j.Label, lines[0])
	for _, line := range lines {
		r.loop.note(line)
	}
}

func (r *run) name(j *job) string { return fmt.Sprintf("cell %d (%s)", r.cellsBefore+j.index, j.Label) }
