package runner

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"github.com/grouprr/grouprr/internal/atomicfile"
)

// outcome is what became of a cell that did not run. It starts the name of the verdict's file.
type outcome string

const (
	failed  outcome = "failed"
	skipped outcome = "skipped" // on one machine; a cell that no machine runs is marked in the manifest
)

// verdict says why a cell did not run. Its file is named after the cell's index, which changes as the spec grows,
// so the last line holds the cell's digest, and the trial at which it stopped.
type verdict struct {
	outcome outcome
	cell    int
	reason  string
	digest  string
	trial   int // anyTrial in version 1
}

const (
	lastLine   = "\ncell id: "
	lastFields = "%s trial: %d"
	anyTrial   = -1
)

var verdictName = regexp.MustCompile(`^(failed|skipped)-cell-(\d{1,9})\.txt$`)

func (v verdict) path(dir string) string {
	return filepath.Join(dir, fmt.Sprintf("%s-cell-%d.txt", v.outcome, v.cell))
}

// readVerdict reads the file, if its name is a verdict's and another shard has not just removed it.
func (r *Results) readVerdict(name string) (v verdict, found bool) {
	parts := verdictName.FindStringSubmatch(name)
	if parts == nil {
		return v, false
	}
	v.outcome, v.trial = outcome(parts[1]), anyTrial
	v.cell, _ = strconv.Atoi(parts[2]) // the pattern has checked it
	text, err := os.ReadFile(v.path(r.dir))
	v.reason = strings.TrimSpace(string(text))
	if at := strings.LastIndex(v.reason, lastLine); at >= 0 {
		// If it is damaged, it fits no cell.
		_, _ = fmt.Sscanf(v.reason[at+len(lastLine):], lastFields, &v.digest, &v.trial)
		v.reason = v.reason[:at]
	} else if r.Schema == 1 && v.cell < len(r.Cells) {
		v.digest = r.identity(v.cell).digest()
	}
	return v, err == nil
}

// dropStaleVerdicts removes those whose index now belongs to another cell. Their cells are tried again anyway.
func (r *Results) dropStaleVerdicts() (err error) {
	all := r.verdicts
	r.verdicts = nil
	for _, v := range all {
		// Another shard may have written a new one since this one read the folder.
		now, found := r.readVerdict(filepath.Base(v.path(r.dir)))
		if found && v.cell < len(r.Cells) && now.digest == r.identity(v.cell).digest() {
			r.verdicts = append(r.verdicts, now)
		} else if found {
			err = errors.Join(err, v.remove(r.dir))
		}
	}
	return err
}

func (v verdict) write(dir string) error {
	return atomicfile.Write(v.path(dir), func(w io.Writer) error {
		_, err := fmt.Fprintf(w, "%s"+lastLine+lastFields+"\n", v.reason, v.digest, v.trial)
		return err
	})
}

func (v verdict) remove(dir string) error {
	if err := os.Remove(v.path(dir)); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}

// mark replaces the verdict on a cell that stopped at a trial.
func (r *run) mark(job Job, what outcome, trial int, cause error) error {
	id := r.identity(job.Index)
	place, listed := r.places[id]
	if !listed {
		return nil
	}
	other := verdict{outcome: failed, cell: place}
	if what == failed {
		other.outcome = skipped
	}
	v := verdict{outcome: what, cell: place, reason: cause.Error(), digest: id.digest(), trial: trial}
	return errors.Join(other.remove(r.journal.dir), v.write(r.journal.dir))
}

// removeVerdict removes an earlier verdict on a trial that has now run. One on another shard's trial stays.
func (r *run) removeVerdict(task Task) error {
	digest := r.identity(task.Cell).digest()
	v, found := r.verdicts[digest]
	if !found || v.trial != anyTrial && v.trial != task.Trial {
		return nil
	}
	delete(r.verdicts, digest)
	return v.remove(r.journal.dir)
}

func (r *Results) verdictsByDigest() map[string]verdict {
	verdicts := map[string]verdict{}
	for _, v := range r.verdicts {
		verdicts[v.digest] = v
	}
	return verdicts
}
