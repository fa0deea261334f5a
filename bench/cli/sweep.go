package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/grouprr/grouprr/bench/internal/prose"
	"github.com/grouprr/grouprr/bench/internal/runner"
	"github.com/grouprr/grouprr/bench/internal/schedule"
	"github.com/grouprr/grouprr/bench/internal/slurm"
	"github.com/grouprr/grouprr/bench/internal/spec"
)

// sweepFlags is the options that sweep and reproduce share.
type sweepFlags struct {
	options   runner.Options
	out, data string
	shard     schedule.Shard
	dryRun    bool
}

func (f *sweepFlags) add(flags *pflag.FlagSet, out string) {
	flags.SortFlags = false
	flags.StringVar(&f.out, "out", out, "the `folder` for the results; running again resumes, or adds what is new")
	flags.StringVar(&f.data, "data", "", "a `folder` of graphs that are already on disk")
	flags.BoolVar(&f.dryRun, "dry-run", false, "list the cells, and run and write nothing")
	flags.Var(text("I/N", "", f.shard.UnmarshalText), "shard", "run only part I of N, counted from 0")
	addWorkers(flags, &f.options.Workers)
	addMaxMemory(flags, &f.options.MaxMemory)
}

func (f *sweepFlags) prepare(ctx context.Context, c console, asked spec.Spec, dir string) (*runner.Sweep, error) {
	options := f.options
	options.Note, options.Progress = c.note, c.notes
	if !f.dryRun { // which lists what only a plan shows
		options.Resumes = dir
	}
	if f.data != "" {
		if _, err := os.ReadDir(f.data); err != nil {
			return nil, fmt.Errorf("--data: %w", err)
		}
		options.Finder.Dirs = append([]string{f.data}, options.Finder.Dirs...)
	}
	return runner.Prepare(ctx, asked, options)
}

// run runs or lists the sweep, and returns how many cells failed.
func (f *sweepFlags) run(ctx context.Context, c console, s *runner.Sweep, dir string) (failed int, err error) {
	if f.dryRun {
		width, _ := prose.Width(c.out)
		return 0, c.print(listing(s, f.shard, width))
	}
	tally, err := s.Run(ctx, dir, f.shard, c.notes)
	if err == nil || tally.Ran > 0 {
		noteTally(c, dir, tally)
	}
	return tally.FailedCells, err
}

func noteTally(c console, dir string, tally runner.Tally) {
	count, were := fmt.Sprint(tally.Ran, " trials"), "were" // without commas, since scripts read this line
	if tally.Ran == 1 {
		count = "1 trial"
	}
	if tally.Kept == 1 {
		were = "was"
	}
	line := fmt.Sprintf("%s: ran %s; %d %s there already", dir, count, tally.Kept, were)
	if tally.SkippedCells > 0 {
		line += "; skipped " + prose.Plural(tally.SkippedCells, "cell") + ", which the report lists"
	}
	c.note(line)
}

func errFailedCells(failed int) error {
	if failed == 0 {
		return nil
	}
	return fmt.Errorf("%d of the cells failed, as listed above; the others are complete", failed)
}

func sweepCommand(c console) *cobra.Command {
	var (
		f             sweepFlags
		array         slurm.Request
		printScript   bool
		submittedFrom string
	)
	command := &cobra.Command{
		Use:   "sweep SPEC --out DIR [-- SBATCH-OPTIONS]",
		Short: "Run every combination in a TOML spec, here or on Slurm",
		Long: `Run every combination of the lists in a TOML spec, and store each trial as it finishes. For example:

  graphs = ["facebook_combined.txt", "gen:powerlaw,nodes=5000"]
  algorithms = ["grr-css-cap", "arr-one-clip"]
  epsilon = [0.5, 1.0]
  reduction = [8, 1000]      # or download_budget = ["12KB"]
  trials = 10
  seed = 1

The other axes are subgraph, nodes, protect, split, codec, order, seed, rows, kernel, workers, and
the algorithms' parameters, such as group_size. The other settings include title, warmup, exact,
wire, time_limit, precision, max_trials and race. protocols = ["mine.py"] adds those of a Python
file, and a [[program]] table with a name and a command adds an algorithm in any language.
A SPEC of - is standard input.

A spec may grow: running it again into the same folder runs only what is new.`,
		Example: `  grouprr sweep spec.toml --out results
  grouprr sweep spec.toml --out results --slurm 16 -- --partition=short --time=1:00:00`,
		Args: func(command *cobra.Command, args []string) error {
			var options []string
			if dash := command.ArgsLenAtDash(); dash > 0 {
				args, options = args[:dash], args[dash:]
			}
			switch {
			case array.Shards == 0 && (printScript || array.Throttle > 0 || len(options) > 0):
				return errors.New("--print-script, --throttle and sbatch options need --slurm N")
			case array.Shards > schedule.MostShards:
				return fmt.Errorf("--slurm must be at most %d", schedule.MostShards)
			case f.out == "" && !f.dryRun:
				return errors.New("--out DIR is missing")
			}
			var err error
			if array.Shards > 0 {
				array.Options, err = slurm.ParseOptions(options, os.Getenv)
			}
			return cmp.Or(takes("SPEC")(command, args), err)
		},
		RunE: func(command *cobra.Command, args []string) error {
			f.options.SpecDir, f.options.Submitted = cmp.Or(submittedFrom, filepath.Dir(args[0])), submittedFrom != ""
			asked, text, err := readSpec(command.Context(), c, args[0], f.options.SpecDir)
			if err != nil {
				return err
			}
			f.options.Finder.Dirs = []string{f.options.SpecDir}
			f.options.Submits = array.Shards > 0
			s, err := f.prepare(command.Context(), c, asked, f.out)
			if err != nil {
				return err
			}
			if array.Shards == 0 || f.dryRun {
				failed, err := f.run(command.Context(), c, s, f.out)
				return cmp.Or(err, errFailedCells(failed))
			}
			array.Dir, array.Workers, array.Spec = f.out, f.options.Workers, text
			array.Flags = []string{"--submitted-from=" + f.options.SpecDir, "--out=" + f.out, "--data=" + f.data}
			if f.options.MaxMemory > 0 {
				array.Flags = append(array.Flags, fmt.Sprint("--max-memory=", f.options.MaxMemory))
			}
			if kernel := command.Flag(kernelFlag); kernel.Changed {
				array.Flags = append(array.Flags, "--kernel="+kernel.Value.String())
			}
			array.Protocols, _ = command.Flags().GetStringArray(protocolFlag) // the root has that flag
			return submit(command.Context(), c, s, array, printScript)
		},
	}
	f.add(command.Flags(), "")
	command.Flags().Var(count(&array.Shards), "slurm", "submit the missing trials as a job array of up to N tasks")
	command.Flags().Var(count(&array.Throttle), "throttle", "with --slurm: run at most N tasks at once")
	command.Flags().BoolVar(&printScript, "print-script", false,
		"with --slurm: print the batch script instead of submitting it")
	command.Flags().StringVar(&submittedFrom, "submitted-from", "",
		"in a batch script: the `folder` of the spec that SPEC is a copy of")
	command.Flags().Lookup("submitted-from").Hidden = true
	command.MarkFlagsMutuallyExclusive("slurm", "shard")
	return command
}

// readSpec reads a spec from a file or from standard input, and loads the protocols that it names.
func readSpec(ctx context.Context, c console, name, dir string) (asked spec.Spec, text []byte, err error) {
	if name == "-" {
		name = "the spec"
		text, err = io.ReadAll(c.in)
	} else {
		text, err = os.ReadFile(name)
	}
	if err == nil {
		c, err = c.withProtocols(ctx, dir, spec.ProtocolFiles(text))
	}
	if err == nil {
		asked, err = spec.Parse(c.catalog, name, text)
	}
	return asked, text, err
}

func submit(ctx context.Context, c console, s *runner.Sweep, request slurm.Request, printScript bool) error {
	array, err := slurm.Plan(s, request)
	if err != nil {
		return err
	}
	if array.LeftOut > 0 {
		c.note(fmt.Sprintf("%s leaves out %s with trials to run", array.Options.Origin,
			prose.Plural(array.LeftOut, "task")))
	}
	switch {
	case len(array.Tasks) == 0 && array.LeftOut > 0:
		return errors.New(array.Options.Origin + " names no task that has trials to run")
	case len(array.Tasks) == 0:
		c.note(request.Dir + " is complete; there is nothing to submit")
		return nil
	case printScript:
		return c.print(array.Script())
	}
	var printErr error
	submitted := false
	trials, tasks := prose.Plural(array.Trials, "trial"), prose.Plural(len(array.Tasks), "task")
	remarks, err := array.Submit(ctx, func(id string) {
		line := fmt.Sprintf("submitted %s as %s of job %s", trials, tasks, id)
		if !array.Options.OwnLogs {
			line += "; their logs go to " + array.LogDir
		}
		c.note(line)
		submitted, printErr = true, c.print(id+"\n")
	})
	for _, remark := range remarks {
		c.note(remark)
	}
	if err == nil && !submitted {
		c.note(fmt.Sprintf("sbatch queued no job; still to run: %s in %s", trials, tasks))
	}
	return cmp.Or(err, printErr)
}
