package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/grouprr/grouprr/bench/internal/output"
	"github.com/grouprr/grouprr/engine"
)

const algorithmsLegend = `
A name is MECHANISM-DOWNLOAD-RELEASE. The defaults are %s, and %s for 4-cycles.
proven: ε-edge local differential privacy, with a proof. as-published: as in its paper, whose noise does not
cover every neighbour list; see grouprr audit. none: no noise on the count, so not private.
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
				Algorithm engine.Algorithm  `json:"algorithm"`
				Subgraphs []engine.Subgraph `json:"subgraphs"`
				Guarantee engine.Guarantee  `json:"guarantee"`
				Source    string            `json:"source"`
			}
			var entries []entry
			table := output.Table{Header: []string{"algorithm", "subgraphs", "guarantee", "source"}, Labels: 4}
			for _, a := range engine.Algorithms(engine.Triangle) {
				subgraphs := []engine.Subgraph{engine.Triangle}
				if slices.Contains(engine.Algorithms(engine.FourCycle), a) {
					subgraphs = append(subgraphs, engine.FourCycle)
				}
				entries = append(entries, entry{a, subgraphs, a.Guarantee(), a.Source()})
				table.Add(a.String(), strings.Trim(fmt.Sprint(subgraphs), "[]"), string(a.Guarantee()), a.Source())
			}
			if format == output.FormatJSON {
				return printJSON(c, entries)
			}
			return c.print(table.Text() + fmt.Sprintf(algorithmsLegend, engine.DefaultAlgorithm(engine.Triangle), engine.DefaultAlgorithm(engine.FourCycle)))
		},
	}
	command.Flags().Var(choice(&format, output.FormatTable, output.FormatJSON), "format", "output format")
	return command
}
