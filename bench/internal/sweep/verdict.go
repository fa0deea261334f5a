package sweep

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
// so the last line holds the cell's digest.
type verdict struct {
	outcome outcome
	cell    int
	reason  string
	digest  string
}

const digestLine = "\ncell id: "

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
	v.outcome = outcome(parts[1])
	v.cell, _ = strconv.Atoi(parts[2]) // the pattern has checked it
	text, err := os.ReadFile(v.path(r.dir))
	v.reason = strings.TrimSpace(string(text))
	if at := strings.LastIndex(v.reason, digestLine); at >= 0 {
		v.reason, v.digest = v.reason[:at], v.reason[at+len(digestLine):]
	} else if r.Schema == 1 && v.cell < len(r.Cells) {
		v.digest = r.identity(v.cell).digest()
	}
	return v, err == nil
}

// dropStaleVerdicts removes those whose index now belongs to another cell. Their cells are tried again anyway.
func (r *Results) dropStaleVerdicts() (err error) {
	for _, v := range r.verdicts {
		// Another shard may have written a new one since this one read the folder.
		now, found := r.readVerdict(filepath.Base(v.path(r.dir)))
		if found && (v.cell >= len(r.Cells) || now.digest != r.identity(v.cell).digest()) {
			err = errors.Join(err, v.remove(r.dir))
		}
	}
	return err
}

func (v verdict) write(dir string) error {
	return atomicfile.Write(v.path(dir), func(w io.Writer) error { _, err := fmt.Fprintln(w, v.reason+digestLine+v.digest); return err })
}

func (v verdict) remove(dir string) error {
	if err := os.Remove(v.path(dir)); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}
