package slurm

import (
	"fmt"
	"math"
	"regexp"
	"strings"

	"github.com/grouprr/grouprr/bench/internal/bridge"
)

var plainWord = regexp.MustCompile(`^[\w@+=:,./-]+$`)

// Quote returns a word that the shell takes as text.
func Quote(word string) string {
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
		parts = append(parts, fmt.Sprint(indices[0]))
		if last > 0 {
			parts[len(parts)-1] += fmt.Sprint("-", indices[last])
		}
		indices = indices[last+1:]
	}
	return strings.Join(parts, ",")
}

// directive returns a word that sbatch takes as text on an #SBATCH line.
func directive(word string) string {
	if plainWord.MatchString(word) {
		return word
	}
	return `"` + strings.NewReplacer(`\`, `\\`, `"`, `\"`).Replace(word) + `"`
}

func mapped(words []string, change func(string) string) string {
	changed := make([]string, len(words))
	for at, word := range words {
		changed[at] = change(word)
	}
	return strings.Join(changed, " ")
}

// arrayOption names the tasks, and how many may run at once.
func (a *Array) arrayOption() string {
	if a.Throttle > 0 {
		return fmt.Sprintf("--array=%s%%%d", ranges(a.Tasks), a.Throttle)
	}
	return "--array=" + ranges(a.Tasks)
}

// Script returns the batch script. The user's options come last, so they override the requests above them.
func (a *Array) Script() string { return a.script(a.Options.words) }

func (a *Array) script(options []string) string {
	lines := []string{
		"#!/bin/sh",
		"#SBATCH --job-name=grouprr",
		"#SBATCH " + a.arrayOption(),
		fmt.Sprintf("#SBATCH --nodes=1 --ntasks=1 --cpus-per-task=%d", a.CPUs),
	}
	if !a.Options.ownMemory {
		lines = append(lines, fmt.Sprintf("#SBATCH --mem=%.0fM", math.Ceil(a.Memory/(1<<20))))
	}
	// No pattern of sbatch can spell a backslash or a line break. The shell then opens the log, and Slurm's own
	// messages go to its default file, in the working folder.
	var redirect []string
	switch {
	case strings.ContainsAny(a.LogDir, "\\\r\n"):
		redirect = []string{"exec >" + Quote(a.LogDir) + `/"${SLURM_ARRAY_JOB_ID}_${SLURM_ARRAY_TASK_ID}.log" 2>&1`}
	case plainWord.MatchString(a.LogDir):
		lines = append(lines, "#SBATCH --output="+a.LogDir+"/%A_%a.log")
	default:
		lines = append(lines, "#SBATCH --output="+directive(strings.ReplaceAll(a.LogDir, "%", "%%")+"/%A_%a.log"))
	}
	if len(options) > 0 {
		lines = append(lines, "#SBATCH "+mapped(options, directive))
	}
	lines = append(append(lines, "set -eu"), redirect...)
	if a.CacheDir != "" {
		lines = append(lines, "export GROUPRR_CACHE="+Quote(a.CacheDir))
	}
	if a.Python != "" {
		lines = append(lines, "export "+bridge.PythonVariable+"="+Quote(a.Python))
	}
	lines = append(lines, "cd "+Quote(a.WorkDir),
		fmt.Sprintf(`exec %s --shard "$SLURM_ARRAY_TASK_ID/%d" --workers "${SLURM_CPUS_PER_TASK:-%d}"`,
			mapped(a.Command, Quote), a.Shards, a.CPUs))
	return strings.Join(lines, "\n") + "\n"
}
