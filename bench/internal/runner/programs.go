package runner

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/grouprr/grouprr/bench/internal/program"
	"github.com/grouprr/grouprr/bench/internal/store"
	"github.com/grouprr/grouprr/bench/internal/watch"
	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/engine"
	"github.com/grouprr/grouprr/engine/protocol"
)

// programs runs the trials of a spec's programs. Each starts at its first trial, and stays up until the sweep ends.
type programs struct {
	dir       string
	note      func(string)
	timeLimit program.Seconds // for those without their own

	running map[string]*runningProgram
	scratch string            // a temporary folder
	graphs  map[string]string // the edge lists in it, by checksum
}

type runningProgram struct {
	program.Runner
	launch        launch
	warnedOfBytes bool
}

// run asks a program for the trial that the line describes, and completes the line.
func (p *programs) run(ctx context.Context, which program.Program, g *csr.Graph, l *store.Line) error {
	if l.Subgraph == engine.Clustering {
		return p.runClustering(ctx, which, g, l)
	}
	path, err := p.edgeList(g, l.GraphChecksum)
	if err != nil {
		return fmt.Errorf("cannot write the graph for the program %s: %w", which.Name, err)
	}
	running := p.running[which.Name]
	if running == nil {
		which.TimeLimit = cmp.Or(which.TimeLimit, p.timeLimit)
		running = &runningProgram{launch: newLaunch()}
		running.Runner = program.Runner{Program: which, Dir: p.dir, Note: p.note}
		p.running[which.Name] = running
	}
	request := program.Request{
		Graph: path, Nodes: l.Nodes, Subgraph: l.Subgraph, Epsilon: l.Epsilon, Seed: l.Seed, Trial: l.Record.Trial,
		DownloadBudget: l.DownloadBudget, Reduction: l.Reduction,
	}
	for name := range which.Parameters {
		request.Parameters = request.Parameters.With(name, l.Values.Get(name))
	}
	if l.Protect == protocol.ProtectEdge {
		request.Protect = l.Protect
	}
	suspended := watch.Suspension()
	answer, err := running.Ask(ctx, request)
	if err != nil {
		return &endedError{error: err, launch: running.endLaunch()}
	}
	l.Launch = running.launch.id
	takeAnswer(l, answer)
	if suspended() {
		watch.Untime(&l.Record)
	}
	if (l.Upload == nil) != (l.Download == nil) && !running.warnedOfBytes {
		running.warnedOfBytes = true
		p.note(which.Name + " gives only one of upload_bytes and download_bytes; " +
			"it is stored, but reports show bytes only where both are given")
	}
	return nil
}

// takeAnswer completes a line with what a program has answered.
func takeAnswer(l *store.Line, answer program.Answer) {
	l.Result = engine.Result{Estimate: *answer.Estimate, Count: *answer.Estimate, Undivided: true}
	l.Seconds = engine.Seconds{Count: *answer.Seconds, Total: *answer.Seconds}
	// A list never costs more than an edge, so ε bounds it under either meaning. An edge's cost is the program's to
	// state.
	l.Spending = protocol.Spending{List: l.Epsilon, Edge: *cmp.Or(answer.EdgeEpsilon, new(float64))}
	l.Upload, l.Download = answer.UploadBytes, answer.DownloadBytes
}

// edgeList returns the absolute path of the graph as text. A path always stands for one graph, so that a program
// may keep what it has read.
func (p *programs) edgeList(g *csr.Graph, checksum string) (string, error) {
	if p.scratch == "" {
		temporary, err := filepath.Abs(os.TempDir())
		if err == nil {
			p.scratch, err = os.MkdirTemp(temporary, "grouprr-graphs-")
		}
		if err != nil {
			return "", err
		}
		p.running, p.graphs = map[string]*runningProgram{}, map[string]string{}
	}
	if p.graphs[checksum] == "" {
		file, err := os.CreateTemp(p.scratch, "*.txt")
		if err != nil {
			return "", err
		}
		if err := errors.Join(program.WriteGraph(file, g), file.Close()); err != nil {
			return "", err
		}
		p.graphs[checksum] = file.Name()
	}
	return p.graphs[checksum], nil
}

// closePrograms ends the programs, and removes their graphs.
func (r *run) closePrograms(ctx context.Context) (err error) {
	for _, name := range slices.Sorted(maps.Keys(r.programs.running)) {
		running := r.programs.running[name]
		if cause := running.Close(ctx); cause != nil {
			err = errors.Join(err, r.withdraw(running.endLaunch(), cause, nil))
		}
	}
	if err := os.RemoveAll(r.programs.scratch); err != nil {
		r.loop.note(err.Error())
	}
	return err
}
