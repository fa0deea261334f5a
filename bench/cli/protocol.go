package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/grouprr/grouprr/bench"
	"github.com/grouprr/grouprr/bench/internal/compare"
	"github.com/grouprr/grouprr/engine"
)

// protocolFlags is the options that run and wire share.
type protocolFlags struct {
	graph      graphFlags
	config     engine.Config
	algorithms []engine.Algorithm
}

func (f *protocolFlags) add(command *cobra.Command) {
	flags, c := command.Flags(), &f.config
	addAlgorithms(flags, &f.algorithms, fmt.Sprintf("see grouprr algorithms (default %s; %s for 4-cycles)",
		engine.DefaultAlgorithm(engine.Triangle), engine.DefaultAlgorithm(engine.FourCycle)))
	flags.Var(choice(&c.Subgraph, engine.Triangle, engine.FourCycle), "subgraph", "what to count")
	addBudget(flags, c)
	flags.Var(positive(&c.Reduction, fmt.Sprint(engine.DefaultReduction)), "reduction", "the nominal factor by which the download shrinks")
	flags.Var(count(&c.GroupSize), "group-size", "instead: GroupRR's group size s")
	flags.Var(positive(&c.ServerRate, ""), "server-rate", "with --group-size: the server's sampling rate μc (default 1/s)")
	flags.Var(positive(&c.ARRRate, ""), "arr-rate", "instead: ARR's rate μ")
	flags.Var(size(&c.DownloadBudget), "download-budget", "instead: fit each algorithm to this mean download, such as 12KB")
	addWorkers(flags, &c.Workers)
}

// plan checks the flags, loads the graph, and plans every algorithm.
func (f *protocolFlags) plan(command *cobra.Command, c console, name string) (subject bench.Subject, plans []*engine.Plan, err error) {
	f.config.Seed, f.config.MaxMemory = f.graph.seed, f.graph.read.MaxMemory
	configs, err := compare.Configs(f.config, f.algorithms)
	if err != nil {
		return subject, nil, err
	}
	if subject.Graph, subject.Name, err = f.graph.load(command, c, name); err != nil {
		return subject, nil, err
	}
	plans, err = compare.Plans(subject.Graph, configs, c.notes)
	return subject, plans, err
}
