package cli

import (
	"errors"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/grouprr/grouprr/bench/internal/output"
	"github.com/grouprr/grouprr/bench/internal/report"
)

func reportCommand(c console) *cobra.Command {
	var format output.Format
	var trials bool
	command := &cobra.Command{
		Use:   "report DIR",
		Short: "Turn a sweep's results into tables, plots and an HTML page",
		Long: `Write tables (Markdown, CSV, JSON Lines), plots (SVG, PNG) and one self-contained page into DIR/report, and
print the summary in the chosen format. DIR is a sweep's folder, or a folder of such folders.`,
		Args: takes("DIR"),
		RunE: func(command *cobra.Command, args []string) error {
			if trials && !command.Flags().Changed("format") {
				format = output.FormatJSONLines
			}
			if trials && format != output.FormatCSV && format != output.FormatJSONLines {
				return wrong(errors.New("--trials needs --format csv or --format jsonl"))
			}
			r, err := report.Load(args[0])
			if err != nil {
				return err
			}
			if trials {
				return r.WriteTrials(c.out, format)
			}
			if err := r.Write(c.out, format); err != nil {
				return err
			}
			return saveReport(c, r, args[0])
		},
	}
	command.Flags().Var(choice(&format, output.FormatMarkdown, output.FormatHTML, output.FormatCSV, output.FormatJSONLines), "format", "what to print")
	command.Flags().BoolVar(&trials, "trials", false, "only print every trial's record, in the spec's order, as jsonl or csv")
	return command
}

func saveReport(c console, r *report.Report, dir string) error {
	err := r.Save(dir)
	if err == nil {
		c.note("wrote " + filepath.Join(dir, report.Folder, report.Page) + ", with the tables and plots beside it")
	}
	return err
}
