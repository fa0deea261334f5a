package cli

import (
	"strings"

	"github.com/spf13/cobra"

	"github.com/grouprr/grouprr/bench/internal/render"
	"github.com/grouprr/grouprr/bench/internal/report"
	"github.com/grouprr/grouprr/engine"
	"github.com/grouprr/grouprr/engine/protocol"
)

func wireCommand(c console) *cobra.Command {
	var options protocolFlags
	var format render.Format
	command := &cobra.Command{
		Use:   "wire GRAPH",
		Short: "Show every codec's upload and download side by side",
		Long: "Encode and decode one trial's real messages with every codec, " +
			"beside their entropy and the paper's bounds." + graphHelp,
		Example: "  grouprr wire graph.txt -a grr-css-cap --reduction 1000",
		Args:    takes("GRAPH"),
		RunE: func(command *cobra.Command, args []string) error {
			subject, plans, err := options.plan(command, c, args[0])
			if err != nil {
				return err
			}
			noteSeed(c, command.Flags(), options.config.Seed)
			type entry struct {
				Algorithm engine.Algorithm `json:"algorithm"`
				engine.Parameters
				engine.CodecComparison
				Values protocol.Values `json:"parameters,omitzero"`
			}
			var entries []entry
			var tables []string
			for _, plan := range plans {
				comparison, err := plan.CompareCodecs(command.Context(), subject.Graph, 0)
				if err != nil {
					return err
				}
				entries = append(entries, entry{plan.Config().Algorithm, plan.Parameters(), comparison, plan.Values()})
				sheet := report.Codecs(plan, subject.Graph.Nodes(), comparison)
				tables = append(tables, render.Sheet(sheet, render.AnyWidth))
			}
			if format == render.FormatJSON {
				return printJSON(c, entries)
			}
			return c.print(strings.Join(append(tables, report.CodecsLegend), "\n"))
		},
	}
	options.add(command, c.catalog)
	command.Flags().Var(choice(&format, render.FormatTable, render.FormatJSON), "format", "output format")
	options.graph.add(command)
	options.addParameters(command, c.catalog)
	return command
}
