package sweep

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/grouprr/grouprr/bench/internal/program"
	"github.com/grouprr/grouprr/bench/internal/watch"
	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/engine"
	"github.com/grouprr/grouprr/engine/protocol"
)

// programs runs the trials of a spec's programs. Each starts at its first trial, and stays up until close.
type programs struct {
	dir       string
	note      func(string)
	timeLimit program.Seconds // for those without their own

	runners map[string]*program.Runner
	warned  map[string]bool
	scratch string            // a temporary folder
	graphs  map[string]string // the edge lists in it, by checksum
}

// run asks a program for the trial that the line describes, and completes the line.
func (p *programs) run(ctx context.Context, which program.Program, g *csr.Graph, l *line) error {
	path, err := p.edgeList(g, l.GraphChecksum)
	if err != nil {
		return fmt.Errorf("cannot write the graph for the program %s: %w", which.Name, err)
	}
	if p.runners[which.Name] == nil {
		which.TimeLimit = cmp.Or(which.TimeLimit, p.timeLimit)
		p.runners[which.Name] = &program.Runner{Program: which, Dir: p.dir, Note: p.note}
	}
	request := program.Request{
		Graph: path, Nodes: l.Nodes, Subgraph: l.Subgraph, Epsilon: l.Epsilon, Seed: l.Seed, Trial: l.Record.Trial,
		DownloadBudget: l.DownloadBudget, Reduction: l.Reduction,
	}
	if l.Protect == protocol.ProtectEdge {
		request.Protect = l.Protect
	}
	suspended := watch.Suspension()
	answer, err := p.runners[which.Name].Ask(ctx, request)
	if err != nil {
		return err
	}
	l.Result = engine.Result{Estimate: *answer.Estimate, Count: *answer.Estimate, Undivided: true}
	l.Seconds = engine.Seconds{Count: *answer.Seconds, Total: *answer.Seconds}
	if suspended() {
		watch.Untime(&l.Record)
	}
	// A list never costs more than an edge, so ε bounds it under either meaning. An edge's cost is the program's to state.
	l.Spending = protocol.Spending{List: l.Epsilon, Edge: *cmp.Or(answer.EdgeEpsilon, new(float64))}
	if l.Upload, l.Download = answer.UploadBytes, answer.DownloadBytes; (l.Upload == nil) != (l.Download == nil) && !p.warned[which.Name] {
		p.warned[which.Name] = true
		p.note(fmt.Sprintf("%s gives only one of upload_bytes and download_bytes; it is stored, but reports show bytes only where both are given", which.Name))
	}
	return nil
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
		p.runners, p.warned, p.graphs = map[string]*program.Runner{}, map[string]bool{}, map[string]string{}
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

func (p *programs) close(ctx context.Context) {
	for _, runner := range p.runners {
		runner.Close(ctx)
	}
	if err := os.RemoveAll(p.scratch); err != nil {
		p.note(err.Error())
	}
}
