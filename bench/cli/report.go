package cli

import (
	"cmp"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/grouprr/grouprr/bench/internal/chart"
	"github.com/grouprr/grouprr/bench/internal/prose"
	"github.com/grouprr/grouprr/bench/internal/render"
	"github.com/grouprr/grouprr/bench/internal/report"
)

func reportCommand(c console) *cobra.Command {
	var (
		format  render.Format
		trials  bool
		out     string
		options = report.Options{Stdin: c.in, Catalog: c.catalog}
	)
	command := &cobra.Command{
		Use:   "report INPUT...",
		Short: "Turn results into tables, plots and an HTML page",
		Long: `Write tables (Markdown, LaTeX, CSV, JSON Lines), plots (PDF, SVG, PNG, CSV) and
one self-contained page into a folder, and print the summary.

An INPUT is a sweep's folder, a folder of such folders, a file from
run --format jsonl, or - for standard input. Several share their plots.`,
		Example: `  grouprr report results
  grouprr run graph.txt --format jsonl | grouprr report -
  grouprr report ours theirs --out figures --no-titles --size 3.3x2.4in \
    --series 'grr-css-*,mine' --rename mine='This paper'`,
		Args: func(command *cobra.Command, args []string) error {
			if len(args) == 0 {
				return errors.New("DIR or FILE is missing; usage: " + command.UseLine())
			}
			return nil
		},
		RunE: func(_ *cobra.Command, inputs []string) error {
			if trials && format != "" && format != render.FormatCSV && format != render.FormatJSONLines {
				return wrong(errors.New("--trials needs --format csv or --format jsonl"))
			}
			r, err := report.Read(options, inputs...)
			if _, badOption := errors.AsType[report.OptionError](err); badOption {
				return wrong(err)
			} else if err != nil {
				return err
			}
			if trials {
				return r.WriteTrials(c.out, cmp.Or(format, render.FormatJSONLines))
			}
			if _, terminal := prose.Width(c.out); terminal {
				format = cmp.Or(format, render.FormatTable)
			}
			// The files come first: a reader such as head may close the pipe, which ends this process.
			dir := cmp.Or(out, reportFolder(inputs))
			warnings, saveErr := r.Save(dir)
			if err := cmp.Or(r.Write(c.out, cmp.Or(format, render.FormatMarkdown)), saveErr); err != nil {
				return err
			}
			noteReport(c, dir, warnings)
			return nil
		},
	}
	flags := command.Flags()
	flags.SortFlags = false
	formats := choice(&format, "", render.FormatTable, render.FormatMarkdown, render.FormatLaTeX, render.FormatHTML, render.FormatCSV, render.FormatJSONLines)
	flags.Var(parsed{"NAME", "", formats.Set}, "format", "print table, markdown, latex, html, csv or jsonl\n(default: table on a terminal, else markdown)")
	flags.StringVar(&out, "out", "", "the `folder` to write (default: report, within the\ninput if that is one folder)")
	flags.StringSliceVar(&options.Series, "series", nil, "show only these `algorithms`, in this order;\n* stands for any text")
	flags.StringArrayVar(&options.Renames, "rename", nil, "rename an algorithm or a graph, as `OLD=NEW`;\nmay be repeated")
	flags.BoolVar(&options.NoTitles, "no-titles", false, "leave the titles off the plots' files")
	flags.Var(parsed{"W[xH]", "", func(value string) (err error) {
		options.Size, err = chart.ParseSize(value)
		return err
	}}, "size", "of the plots' files, such as 7in or 8.5x6cm\n(default: 3.3in for PDF, larger for SVG and PNG)")
	flags.Var(parsed{"POINTS", "", func(value string) (err error) {
		options.Font, err = strconv.ParseFloat(value, 64)
		if err != nil || !(options.Font >= 4 && options.Font <= 40) {
			return errors.New("it must be a number from 4 to 40")
		}
		return nil
	}}, "font-size", "in the plots' files\n(default: 8 in PDF, or with --size)")
	flags.BoolVar(&trials, "trials", false, "only print every trial's record, as jsonl or csv")
	return command
}

// reportFolder is where a report goes without --out. That of several inputs must not replace one's own.
func reportFolder(inputs []string) string {
	if info, err := os.Stat(inputs[0]); err == nil && info.IsDir() && len(inputs) == 1 && inputs[0] != "-" {
		return filepath.Join(inputs[0], report.Folder)
	}
	return report.Folder
}

// saveReport writes the report of a results folder into that folder.
func saveReport(c console, r *report.Report, results string) error {
	dir := filepath.Join(results, report.Folder)
	warnings, err := r.Save(dir)
	if err == nil {
		noteReport(c, dir, warnings)
	}
	return err
}

func noteReport(c console, dir string, warnings []string) {
	width, _ := prose.Width(c.notes)
	for _, warning := range warnings {
		_, _ = io.WriteString(c.notes, prose.Wrap("warning: "+warning, width, ""))
	}
	c.note("wrote " + filepath.Join(dir, report.Page) + ", with the tables and plots beside it")
}
