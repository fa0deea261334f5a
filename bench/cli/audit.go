package cli

import (
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/grouprr/grouprr/bench/internal/output"
	"github.com/grouprr/grouprr/engine"
	"github.com/grouprr/grouprr/engine/protocol"
	"github.com/grouprr/grouprr/internal/progress"
)

func auditCommand(c console) *cobra.Command {
	var (
		config     engine.Config
		algorithms []*protocol.Protocol
		format     output.Format
	)
	command := &cobra.Command{
		Use:   "audit",
		Short: "Search the algorithms' own code for privacy violations",
		Long: `Check round 1's likelihood ratio, and search for neighbouring lists whose counts differ by more than the
noise hides, or whose smooth bounds differ by more than e^β. The search runs the code that a trial runs:
over all lists on small graphs, and guided on larger ones. The exit status is 1 if a proven algorithm fails.`,
		Example: "  grouprr audit -a grr-css-cap,arr-one-clip",
		Args:    takes(),
		RunE: func(command *cobra.Command, _ []string) error {
			configs := auditConfigs(c, config, algorithms)
			meter := progress.New(c.notes, "auditing", float64(len(configs)))
			var reports []engine.AuditReport
			for _, one := range configs {
				report, err := engine.Audit(command.Context(), one)
				if err != nil {
					meter.Clear()
					return err
				}
				reports = append(reports, report)
				meter.Add(1)
			}
			meter.Clear()
			noteSeed(c, command.Flags(), config.Seed)
			return printAudits(c, reports, format)
		},
	}
	flags := command.Flags()
	addAlgorithms(flags, c.catalog, &algorithms, "the algorithms to audit (default: all)")
	flags.Var(choice(&config.Subgraph, "", engine.Triangle, engine.FourCycle), "subgraph", "audit one subgraph only")
	addBudget(flags, &config)
	addSeed(flags, &config.Seed)
	addWorkers(flags, &config.Workers)
	flags.Var(choice(&format, output.FormatTable, output.FormatJSON), "format", "output format")
	return command
}

// auditConfigs pairs the algorithms with the subgraph asked for, or else with each that they can count.
func auditConfigs(c console, shared engine.Config, chosen []*protocol.Protocol) (configs []engine.Config) {
	all := len(chosen) == 0
	if all {
		chosen = slices.DeleteFunc(c.catalog.All(), func(p *protocol.Protocol) bool {
			if p.Audit == nil {
				c.note(p.Name + " offers no audit")
			}
			return p.Audit == nil
		})
	}
	for _, subgraph := range []engine.Subgraph{engine.Triangle, engine.FourCycle} {
		for _, p := range chosen {
			counts := subgraph.CountedBy(p)
			if one := shared; shared.Subgraph == subgraph && (counts || !all) || shared.Subgraph == "" && counts {
				one.Subgraph, one.Protocol = subgraph, p
				configs = append(configs, one)
			}
		}
	}
	return configs
}

func printAudits(c console, reports []engine.AuditReport, format output.Format) (err error) {
	if format == output.FormatJSON {
		err = printJSON(c, reports)
	} else {
		err = c.print(output.Audits(reports))
	}
	for _, report := range reports {
		if report.Violated && report.Guarantee == engine.Proven {
			return fmt.Errorf("%s is labelled proven, but fails its audit", report.Algorithm)
		}
	}
	return err
}
