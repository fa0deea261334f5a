package cli

import (
	"errors"
	"os"

	"github.com/spf13/cobra"
)

func convertCommand(c console) *cobra.Command {
	var graph graphFlags
	var to destination
	command := &cobra.Command{
		Use:   "convert GRAPH [OUTPUT]",
		Short: "Write a graph as a plain edge list, or as binary CSR that loads quickly",
		Long: `Write a graph as a plain edge list, or as versioned, checksummed binary CSR if OUTPUT ends in .csr.
Nodes are renumbered from 0 in their order, so the copy gives the same estimates; their labels are not kept.` + graphHelp,
		Example: "  grouprr convert gplus_combined.txt.gz gplus.csr",
		Args: func(command *cobra.Command, args []string) error {
			if len(args) == 2 && !command.Flags().Changed("output") {
				to.path, args = args[1], args[:1]
			}
			return takes("GRAPH")(command, args)
		},
		RunE: func(command *cobra.Command, args []string) error {
			input, _ := os.Stat(args[0]) // a missing file is not the same as any other
			existing, err := os.Stat(to.path)
			if err == nil && existing.Mode().IsRegular() && os.SameFile(input, existing) {
				return wrong(errors.New("the output is the input file, whose labels and other columns would be lost; " +
					"choose another name"))
			}
			g, _, err := graph.load(command, c, args[0])
			if err != nil {
				return err
			}
			graph.noteSeed(command, c)
			return to.write(command.Context(), c, g)
		},
	}
	to.add(command.Flags())
	graph.add(command)
	return command
}
