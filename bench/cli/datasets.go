package cli

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/grouprr/grouprr/bench/internal/datasets"
	"github.com/grouprr/grouprr/bench/internal/document"
	"github.com/grouprr/grouprr/bench/internal/prose"
	"github.com/grouprr/grouprr/bench/internal/render"
	"github.com/grouprr/grouprr/internal/units"
)

func datasetsCommand(c console) *cobra.Command {
	command := &cobra.Command{
		Use:   "datasets list|fetch",
		Short: "List or download published graphs",
		Args:  cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			return wrong(errors.New("say what to do: grouprr datasets list, or grouprr datasets fetch NAME"))
		},
	}
	command.AddCommand(datasetsListCommand(c), datasetsFetchCommand(c))
	return command
}

func datasetsListCommand(c console) *cobra.Command {
	var format render.Format
	command := &cobra.Command{
		Use:   "list",
		Short: "List the data sets, where each is cached, and whom to cite",
		Args:  takes(),
		RunE: func(*cobra.Command, []string) error {
			type entry struct {
				datasets.Dataset
				Path string `json:"path,omitempty"`
			}
			var entries []entry
			width, _ := prose.Width(c.out)
			table := &document.Table{
				Header: []string{"name", "nodes", "edges", "cached"}, Labels: 1, Prose: []string{"cached"},
			}
			citations := "\nPublished by SNAP (Leskovec and Krevl, 2014). Please cite:\n"
			for _, d := range datasets.All {
				entries = append(entries, entry{d, d.Find()})
				table.Add(d.Name, units.Count(d.Nodes), units.Count(d.Edges), cmp.Or(d.Find(), "no"))
				citations += "  " + prose.Wrap(d.Name+": "+d.Citation, width-2, "    ")
			}
			if format == render.FormatJSON {
				return printJSON(c, entries)
			}
			return c.print(render.Table(table, width) + citations)
		},
	}
	command.Flags().Var(choice(&format, render.FormatTable, render.FormatJSON), "format", "output format")
	return command
}

func datasetsFetchCommand(c console) *cobra.Command {
	var mirror string
	var chosen []datasets.Dataset
	command := &cobra.Command{
		Use:     "fetch NAME...",
		Short:   "Download and check data sets; their names then work as GRAPH",
		Example: "  grouprr datasets fetch facebook wiki-vote",
		Args: func(_ *cobra.Command, names []string) error {
			if len(names) == 0 {
				return errors.New("NAME is missing; grouprr datasets list shows the names")
			}
			for _, name := range names {
				d, known := datasets.Named(name)
				if !known {
					return fmt.Errorf("unknown data set %q; grouprr datasets list shows the names", name)
				}
				chosen = append(chosen, d)
			}
			return datasets.CheckMirror(mirror)
		},
		RunE: func(command *cobra.Command, _ []string) error {
			for _, d := range chosen {
				path, downloaded, err := d.Fetch(command.Context(), mirror, c.notes)
				if err != nil {
					return err
				}
				how := "already cached"
				if downloaded {
					how = "downloaded"
				}
				c.note(fmt.Sprintf("%s: %s and checked. Please cite %s", d.Name, how, d.Citation))
				if err := c.print(path + "\n"); err != nil {
					return err
				}
			}
			return nil
		},
	}
	command.Flags().StringVar(&mirror, "mirror", datasets.Home, "the base `address` of the files")
	return command
}
