package cli

import (
	"cmp"
	"context"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/grouprr/grouprr/bench/internal/experiments"
	"github.com/grouprr/grouprr/bench/internal/output"
	"github.com/grouprr/grouprr/bench/internal/report"
	"github.com/grouprr/grouprr/bench/internal/sweep"
)

func reproduceCommand(c console) *cobra.Command {
	var f sweepFlags
	var list, printSpec bool
	command := &cobra.Command{
		Use:   "reproduce [NAME...]",
		Short: "Run the paper's experiments, and the comparison at equal bytes",
		Long: `Run built-in sweeps, all of them by default, and write their report. The names are:

  ` + strings.Join(experiments.Names, ", ") + `

Real graphs are looked for in --data and among the fetched data sets. A missing one is replaced by a generated
graph of its size, which every result labels as a stand-in.`,
		Example: "  grouprr reproduce download four-cycles --data ~/graphs",
		RunE: func(command *cobra.Command, names []string) error {
			if len(names) == 0 {
				names = experiments.Names
			}
			table, specs := output.Table{Header: []string{"name", "experiment"}, Labels: 2}, []string{}
			for _, name := range names {
				text, err := experiments.Spec(name)
				if err != nil {
					return wrong(err)
				}
				spec, err := sweep.ParseSpec(name, text)
				if err != nil {
					return err
				}
				table.Add(name, spec.Title)
				specs = append(specs, string(text))
			}
			switch {
			case list:
				return c.print(table.Text())
			case printSpec:
				return c.print(strings.Join(specs, "\n"))
			default:
				return f.reproduce(command.Context(), c, names, specs)
			}
		},
	}
	f.add(command.Flags(), "results")
	command.Flags().BoolVar(&list, "list", false, "list the experiments")
	command.Flags().BoolVar(&printSpec, "print-spec", false, "print the spec, to edit it or to give it to grouprr sweep --slurm")
	return command
}

func (f *sweepFlags) reproduce(ctx context.Context, c console, names, specs []string) error {
	f.options.Finder.StandIns = true
	failures := 0
	for at, name := range names {
		c.note("experiment " + name)
		spec, err := sweep.ParseSpecWith(c.catalog, name, []byte(specs[at]))
		if err != nil {
			return err
		}
		s, err := f.prepare(ctx, c, spec)
		if err != nil {
			return err
		}
		failed, err := f.run(ctx, c, s, filepath.Join(f.out, name))
		if err != nil {
			return err
		}
		failures += failed
	}
	if f.dryRun || f.shard.Count > 1 {
		return errFailedCells(failures)
	}
	r, err := report.Load(f.out)
	if err != nil {
		return err
	}
	return cmp.Or(saveReport(c, r, f.out), errFailedCells(failures))
}
