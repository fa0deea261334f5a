// Package slurm turns a sweep into a Slurm job array, one task for each shard that still has work.
package slurm

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/grouprr/grouprr/bench/internal/sweep"
)

// Array is a job array.
type Array struct {
	Shards  int   // into how many the sweep is split
	Tasks   []int // the shards that have trials to run
	Trials  int   // how many those are
	CPUs    int
	Memory  float64  // bytes for each task
	Command []string // runs the sweep, given --shard and --workers
	WorkDir string
	LogDir  string
	Options []string // passed on to sbatch
}

// Request is what the user asks for.
type Request struct {
	Dir     string // the results folder
	Shards  int
	Workers int      // 0 to choose by the size of the trials
	Args    []string // of this program, to run the whole sweep here
	Options []string
}

// heavyWork is the cost of a trial, about a second, from which a second core is worth asking for.
const heavyWork = 1e9

// Plan claims the results folder, so that a later change to the spec or a graph is refused by the tasks, and
// works out what is left to run.
func Plan(s *sweep.Sweep, r Request) (*Array, error) {
	results, err := s.Open(r.Dir)
	if err != nil {
		return nil, err
	}
	program, programErr := os.Executable()
	workDir, workDirErr := os.Getwd()
	logDir, logDirErr := filepath.Abs(filepath.Join(r.Dir, "slurm"))
	if err := cmp.Or(programErr, workDirErr, logDirErr, os.MkdirAll(logDir, 0o777)); err != nil {
		return nil, err
	}
	a := &Array{
		Shards: r.Shards, CPUs: max(1, r.Workers), Command: append([]string{program}, r.Args...),
		Memory:  2*s.Memory() + 200e6, // Go lets its heap grow to twice what is live
		WorkDir: workDir, LogDir: logDir, Options: r.Options,
	}
	for _, job := range s.Jobs {
		if a.CPUs = max(a.CPUs, job.Workers); r.Workers == 0 && job.Workers == 0 && job.Cost.Work > heavyWork {
			a.CPUs = max(a.CPUs, 2)
		}
	}
	for index, tasks := range s.Split(r.Shards) {
		if missing := results.Missing(tasks); len(missing) > 0 {
			a.Tasks, a.Trials = append(a.Tasks, index), a.Trials+len(missing)
		}
	}
	return a, nil
}

var plainWord = regexp.MustCompile(`^[\w@+=:,./-]+$`)

// quote returns a word that the shell takes as text.
func quote(word string) string {
	if plainWord.MatchString(word) {
		return word
	}
	return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
}

// ranges writes ascending indices as sbatch likes them, such as 0-3,7.
func ranges(indices []int) string {
	var parts []string
	for len(indices) > 0 {
		last := 0
		for last+1 < len(indices) && indices[last+1] == indices[last]+1 {
			last++
		}
		if parts = append(parts, fmt.Sprint(indices[0])); last > 0 {
			parts[len(parts)-1] += fmt.Sprint("-", indices[last])
		}
		indices = indices[last+1:]
	}
	return strings.Join(parts, ",")
}

// CheckOptions refuses sbatch options that could not stand on one line of a script.
func CheckOptions(options []string) error {
	if slices.ContainsFunc(options, func(option string) bool { return strings.ContainsAny(option, "\r\n") }) {
		return errors.New("an sbatch option cannot contain a line break")
	}
	return nil
}

// Script returns the batch script. The user's options come last, so they override the requests above them.
func (a *Array) Script() string { return a.script(a.Options) }

func (a *Array) script(options []string) string {
	lines := []string{
		"#!/bin/sh",
		"#SBATCH --job-name=grouprr",
		"#SBATCH --array=" + ranges(a.Tasks),
		fmt.Sprintf("#SBATCH --nodes=1 --ntasks=1 --cpus-per-task=%d", a.CPUs),
	}
	// Slurm refuses two ways of asking for memory.
	if !slices.ContainsFunc(a.Options, func(option string) bool { return strings.HasPrefix(option, "--mem-per-") }) {
		lines = append(lines, fmt.Sprintf("#SBATCH --mem=%.0fM", math.Ceil(a.Memory/(1<<20))))
	}
	// sbatch reads % and \ in a path as patterns, so an unusual path is left to the shell.
	log := "exec >" + quote(a.LogDir) + `/"${SLURM_ARRAY_JOB_ID}_${SLURM_ARRAY_TASK_ID}.log" 2>&1`
	if plainWord.MatchString(a.LogDir) {
		lines, log = append(lines, "#SBATCH --output="+a.LogDir+"/%A_%a.log"), ""
	} else {
		lines = append(lines, "#SBATCH --output=/dev/null")
	}
	if len(options) > 0 {
		words := slices.Clone(options)
		for at, word := range words {
			if !plainWord.MatchString(word) {
				words[at] = `"` + strings.NewReplacer(`\`, `\\`, `"`, `\"`).Replace(word) + `"`
			}
		}
		lines = append(lines, "#SBATCH "+strings.Join(words, " "))
	}
	command := "exec"
	for _, word := range a.Command {
		command += " " + quote(word)
	}
	command += fmt.Sprintf(` --shard "$SLURM_ARRAY_TASK_ID/%d" --workers "${SLURM_CPUS_PER_TASK:-%d}"`, a.Shards, a.CPUs)
	lines = slices.DeleteFunc(append(lines, "set -eu", log, "cd "+quote(a.WorkDir), command), func(line string) bool { return line == "" })
	return strings.Join(lines, "\n") + "\n"
}

// Submit hands the script to sbatch and returns the job's id.
func (a *Array) Submit(ctx context.Context) (string, error) {
	command := exec.CommandContext(ctx, "sbatch", append([]string{"--parsable"}, a.Options...)...)
	command.Stdin = strings.NewReader(a.script(nil))
	answer, err := command.Output()
	if failed, ran := errors.AsType[*exec.ExitError](err); ran {
		return "", fmt.Errorf("sbatch failed (%w): %s", err, strings.Join(strings.Fields(string(failed.Stderr)), " "))
	} else if err != nil {
		return "", fmt.Errorf("cannot run sbatch: %w; --print-script writes the script instead", err)
	}
	id, _, _ := strings.Cut(strings.TrimSpace(string(answer)), ";")
	return id, nil
}
