package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/internal/sysmem"
)

func genCommand(c console) *cobra.Command {
	var generator csr.Generator
	var to destination
	var maxMemory int64
	command := &cobra.Command{
		Use:   "gen MODEL",
		Short: "Generate a random graph: social, powerlaw or er",
		Long: `Generate a random graph with exactly the given nodes and edges. The models are:

  social    clustered and heavy-tailed; by default the size of Google+, 107,614 nodes and 12,238,285 edges
  powerlaw  degrees follow a power law; by default 10,000 nodes and exponent 2
  er        edges are uniform; by default 10,000 nodes and 10 edges for each`,
		Example: "  grouprr gen social --nodes 5000 --seed 1 -o graph.txt",
		Args:    takes("MODEL"),
		RunE: func(command *cobra.Command, args []string) error {
			generator.Model = csr.Model(args[0])
			if _, err := generator.Resolve(); err != nil {
				return wrong(err)
			}
			g, err := generator.Generate(sysmem.WithLimit(command.Context(), maxMemory))
			if err != nil {
				return err
			}
			if err := to.write(command.Context(), c, g); err != nil {
				return err
			}
			noteSeed(c, command.Flags(), generator.Seed)
			c.note(fmt.Sprintf("generated %s: %d nodes, %d edges", generator.Model, g.Nodes(), g.Edges()))
			return nil
		},
	}
	flags := command.Flags()
	flags.Var(count(&generator.Nodes), "nodes", "number of nodes")
	flags.Var(count(&generator.Edges), "edges", "number of edges")
	flags.Var(positive(&generator.Exponent, ""), "exponent", "the exponent of powerlaw (default 2)")
	addSeed(flags, &generator.Seed)
	addMaxMemory(flags, &maxMemory)
	to.add(flags)
	return command
}
