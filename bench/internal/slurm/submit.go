package slurm

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
)

var jobID = regexp.MustCompile(`^(\d+)(;.*)?$`)

// Submit hands the script to sbatch, and calls accepted with the job's id as soon as there is one: under --wait
// that is long before Submit returns, and under --test-only it is never. remarks is whatever else sbatch printed.
func (a *Array) Submit(ctx context.Context, accepted func(id string)) (remarks []string, err error) {
	// On the command line, the array outranks SBATCH_ARRAY_INX.
	command := exec.CommandContext(ctx, "sbatch", append([]string{"--parsable", a.arrayOption()}, a.Options.words...)...)
	var stderr strings.Builder
	command.Stdin, command.Stderr = strings.NewReader(a.script(nil)), &stderr
	stdout, err := command.StdoutPipe()
	if err == nil {
		err = command.Start()
	}
	if err != nil {
		return nil, fmt.Errorf("cannot run sbatch: %w; --print-script writes the script instead", err)
	}
	id := ""
	for lines := bufio.NewScanner(stdout); lines.Scan(); {
		if parts := jobID.FindStringSubmatch(strings.TrimSpace(lines.Text())); parts != nil && id == "" {
			id = parts[1]
			accepted(id)
		} else {
			remarks = append(remarks, lines.Text())
		}
	}
	err = command.Wait()
	remarks = append(remarks, strings.FieldsFunc(stderr.String(), func(r rune) bool { return r == '\n' })...)
	switch {
	case err == nil:
		return remarks, nil
	case id != "":
		return remarks, fmt.Errorf("job %s failed (%w): %s", id, err, a.cause(id))
	default:
		oneLine := strings.Join(strings.Fields(strings.Join(remarks, " ")), " ")
		return nil, fmt.Errorf("sbatch failed (%w): %s%s", err, oneLine, a.sizeHint(ctx))
	}
}

var maxArraySize = regexp.MustCompile(`(?m)^MaxArraySize\s*=\s*(\d+)`)

// sizeHint explains a refusal if the array is larger than the cluster allows. sbatch only calls it invalid.
func (a *Array) sizeHint(ctx context.Context) string {
	config, _ := exec.CommandContext(ctx, "scontrol", "show", "config").Output() // no answer, no hint
	found := maxArraySize.FindSubmatch(config)
	if found == nil {
		return ""
	}
	switch most, _ := strconv.Atoi(string(found[1])); {
	case most == 0:
		return "; this cluster allows no job arrays (MaxArraySize is 0), so submit one job for each --shard"
	case a.Tasks[len(a.Tasks)-1] >= most:
		return fmt.Sprintf("; this cluster's MaxArraySize is %d, so use --slurm %[1]d or less", most)
	}
	return ""
}

// complaint matches the lines of a log in which a task or Slurm says what went wrong. Before "error:", Slurm
// puts its daemon's name, a time in brackets, or nothing, depending on its version.
var complaint = regexp.MustCompile(
	`(?m)^(cell \d+ failed|grouprr: |(\[.*\] *)?(slurmstepd\S* )?error: |.*slurm_script: |fatal error).*`)

// cause returns the first complaint in the logs of a job that has ended.
func (a *Array) cause(id string) string {
	for _, task := range a.Tasks {
		path := filepath.Join(a.LogDir, fmt.Sprintf("%s_%d.log", id, task))
		text, err := os.ReadFile(path)
		if errors.Is(err, os.ErrNotExist) && !a.Options.OwnLogs {
			return fmt.Sprintf("task %d left no log in %s, so it was cancelled before it started, "+
				"or its node does not see that folder", task, a.LogDir)
		}
		if line := complaint.Find(text); line != nil {
			return fmt.Sprintf("%s (see %s)", line, path)
		}
	}
	return "no log in " + a.LogDir + " names a cause; ask Slurm with: sacct -j " + id
}
