// Versus tells whether a change made trials faster. It builds a base commit and the working tree, runs both in turns,
// checks that their estimates agree, and prints the ratios of their times. Run it as make versus.
package main

import (
	"bytes"
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"slices"
)

func main() {
	base := flag.String("base", "HEAD", "the commit to compare the working tree with")
	rounds := flag.Int("rounds", 10, "how often each build runs")
	flag.Parse()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := versus(ctx, *base, *rounds, flag.Args(), os.Stdout, os.Stderr)
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "versus:", err)
		os.Exit(1)
	}
}

// defaults go before the user's flags, which can therefore overrule them.
var defaults = []string{"run", "--trials=1", "--seed=1", "--no-exact", "--no-wire"}

// versus compares the module in the current folder with its base. args is a graph and any flags of grouprr run.
func versus(ctx context.Context, base string, rounds int, args []string, stdout, stderr io.Writer) error {
	if rounds < 2 {
		return fmt.Errorf("rounds is %d; an interval needs at least 2", rounds)
	}
	if len(args) == 0 {
		return errors.New("name a graph, as in make versus GRAPH=gen:social,nodes=5000")
	}
	scratch, err := os.MkdirTemp("", "grouprr-versus")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch) //nolint:errcheck // it is only a temporary folder

	_, _ = fmt.Fprintf(stderr, "building %s and the working tree\n", base)
	programs, err := buildBoth(ctx, base, scratch)
	if err != nil {
		return err
	}
	args = slices.Concat(defaults, args, []string{"--format=jsonl"})
	timings, err := takeTurns(rounds, stderr, func(b build) ([]byte, error) {
		return output(ctx, ".", programs[b], args...)
	})
	if err != nil {
		return err
	}
	return writeTable(stdout, base, timings)
}

// buildBoth returns the paths of the two programs. Equal sources give equal programs, wherever they lie.
func buildBoth(ctx context.Context, base, scratch string) (programs [builds]string, err error) {
	archive := filepath.Join(scratch, "base.tar")
	if _, err := output(ctx, ".", "git", "archive", "--prefix=source/", "--output", archive, "--", base); err != nil {
		return programs, fmt.Errorf("cannot get the commit %q: %w", base, err)
	}
	if _, err := output(ctx, scratch, "tar", "-xf", "base.tar"); err != nil {
		return programs, err
	}
	for b, source := range [builds]string{before: filepath.Join(scratch, "source"), after: "."} {
		programs[b] = filepath.Join(scratch, fmt.Sprintf("grouprr%d.exe", b)) // Windows needs the suffix
		_, err := output(ctx, source, "go", "build", "-trimpath", "-buildvcs=false", "-o", programs[b], "./cmd/grouprr")
		if err != nil {
			return programs, fmt.Errorf("cannot build %s: %w", build(b), err)
		}
	}
	return programs, nil
}

// output runs a program in a folder. If that fails, the error has what the program said.
func output(ctx context.Context, folder, program string, args ...string) ([]byte, error) {
	var notes bytes.Buffer
	command := exec.CommandContext(ctx, program, args...)
	command.Dir, command.Stderr = folder, &notes
	printed, err := command.Output()
	switch {
	case ctx.Err() != nil:
		return nil, errors.New("interrupted")
	case err != nil:
		return nil, fmt.Errorf("%w\n%s", err, bytes.TrimSpace(notes.Bytes()))
	}
	return printed, nil
}
