package cli

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/grouprr/grouprr/bench/internal/output"
	"github.com/grouprr/grouprr/engine"
	"github.com/grouprr/grouprr/engine/protocol"
)

const algorithmsLegend = `
GroupRR's and ARR's names are MECHANISM-DOWNLOAD-RELEASE.
An algorithm for triangles also estimates clustering. The defaults are:
%sproven: ε-edge local differential privacy, with a proof.
as-published: as in its paper, whose noise does not cover every neighbour list;
  see grouprr audit.
claimed: by an author outside this project.
none: no noise on the count, so not private.
The GroupRR authors' names work too, such as grr_css_clip, grr_smooth and arr_one_inf.
`

func algorithmsCommand(c console) *cobra.Command {
	var format output.Format
	command := &cobra.Command{
		Use:   "algorithms",
		Short: "List every algorithm, its guarantee and its source",
		Args:  takes(),
		RunE: func(*cobra.Command, []string) error {
			type entry struct {
				Algorithm engine.Algorithm    `json:"algorithm"`
				Subgraphs []protocol.Subgraph `json:"subgraphs"`
				Guarantee engine.Guarantee    `json:"guarantee"`
				Source    string              `json:"source"`
			}
			var entries []entry
			table := output.Table{Header: []string{"algorithm", "subgraphs", "guarantee", "source"}, Labels: 4}
			for _, p := range c.catalog.All() {
				guarantee := c.catalog.Guarantee(p)
				entries = append(entries, entry{engine.Named(p.Name), p.Subgraphs, guarantee, p.Source})
				table.Add(p.Name, strings.Trim(fmt.Sprint(p.Subgraphs), "[]"), string(guarantee), p.Source)
			}
			if format == output.FormatJSON {
				return printJSON(c, entries)
			}
			var defaults string
			for _, subgraph := range engine.Subgraphs() {
				defaults += fmt.Sprintf("  %s for %s\n", engine.DefaultAlgorithm(subgraph), subgraph.Plural())
			}
			return c.print(table.Text() + fmt.Sprintf(algorithmsLegend, defaults))
		},
	}
	command.Flags().Var(choice(&format, output.FormatTable, output.FormatJSON), "format", "output format")
	return command
}
