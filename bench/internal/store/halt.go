package store

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"github.com/grouprr/grouprr/internal/atomicfile"
)

// Outcome is what became of a cell that did not run to its end. It starts the name of the Halt's file.
type Outcome string

// The outcomes.
const (
	Failed  Outcome = "failed"
	Skipped Outcome = "skipped" // on one machine; a cell that no machine runs is marked in the manifest
)

// Halt says why a cell stopped. Its file is named after the cell's index, which changes as the spec grows, so the
// file's last line has the cell's digest and the trial.
type Halt struct {
	Outcome Outcome
	Reason  string
	Trial   int // at which it stopped; anyTrial in version 1

	cell   int
	digest string
}

const (
	lastLine   = "\ncell id: "
	lastFields = "%s trial: %d"
	anyTrial   = -1
)

var haltName = regexp.MustCompile(`^(failed|skipped)-cell-(\d{1,9})\.txt$`)

func (h Halt) fileName() string { return fmt.Sprintf("%s-cell-%d.txt", h.Outcome, h.cell) }

func (f *Folder) readHalts() {
	f.halts = map[string]Halt{}
	for _, name := range f.haltFiles {
		if h, found := f.readHalt(name); found {
			f.halts[h.digest] = h
		}
	}
}

// readHalt reads a file, if its name is a Halt's and another shard has not just removed it.
func (f *Folder) readHalt(name string) (h Halt, found bool) {
	parts := haltName.FindStringSubmatch(name)
	if parts == nil {
		return h, false
	}
	h.Outcome, h.Trial = Outcome(parts[1]), anyTrial
	h.cell, _ = strconv.Atoi(parts[2]) // the pattern has checked it
	text, err := os.ReadFile(filepath.Join(f.dir, name))
	h.Reason = strings.TrimSpace(string(text))
	if at := strings.LastIndex(h.Reason, lastLine); at >= 0 {
		// If the line is damaged, it fits no cell.
		_, _ = fmt.Sscanf(h.Reason[at+len(lastLine):], lastFields, &h.digest, &h.Trial)
		h.Reason = h.Reason[:at]
	} else if f.Schema == 1 && h.cell < len(f.Cells) {
		h.digest = Digest(f.Identity(h.cell))
	}
	return h, err == nil
}

// renewHalts removes the files whose index belongs to another cell under a new manifest. Their cells are tried again
// anyway. It reads the files afresh, since another shard may have written one since this one opened the folder.
func (f *Folder) renewHalts() (err error) {
	earlier := f.halts
	f.halts = map[string]Halt{}
	for _, name := range f.haltFiles {
		h, found := f.readHalt(name)
		if !found {
			continue
		}
		if h.cell >= len(f.Cells) {
			err = errors.Join(err, f.remove(name))
			continue
		}
		digest := Digest(f.Identity(h.cell))
		switch {
		case h.digest == digest:
			f.halts[digest] = h
		case h.digest == "" && earlier[digest].fileName() == name: // of version 1, and now in need of its last line
			f.halts[digest] = earlier[digest]
			err = errors.Join(err, f.writeHalt(earlier[digest]))
		default:
			err = errors.Join(err, f.remove(name))
		}
	}
	return err
}

// Halted returns why a cell had stopped when the folder was opened.
func (f *Folder) Halted(id Identity) (h Halt, found bool) {
	if len(f.halts) == 0 {
		return h, false
	}
	h, found = f.halts[Digest(id)]
	return h, found
}

// Halt stores why a cell stopped. A batch job's cell that the manifest no longer lists has no file.
func (f *Folder) Halt(id Identity, h Halt) error {
	var listed bool
	h.digest = Digest(id)
	h.cell, listed = f.cells[h.digest]
	if !listed {
		return nil
	}
	other := Halt{Outcome: Failed, cell: h.cell}
	if h.Outcome == Failed {
		other.Outcome = Skipped
	}
	return errors.Join(f.remove(other.fileName()), f.writeHalt(h))
}

func (f *Folder) writeHalt(h Halt) error {
	text := fmt.Appendf(nil, "%s"+lastLine+lastFields+"\n", h.Reason, h.digest, h.Trial)
	return atomicfile.Write(filepath.Join(f.dir, h.fileName()), writing(text))
}

// liftHalt removes an earlier Halt at a trial that has now run. One at another shard's trial stays.
func (f *Folder) liftHalt(digest string, trial int) error {
	h, found := f.halts[digest]
	if !found || h.Trial != anyTrial && h.Trial != trial {
		return nil
	}
	delete(f.halts, digest)
	return f.remove(h.fileName())
}

func (f *Folder) remove(name string) error {
	err := os.Remove(filepath.Join(f.dir, name))
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	return err
}
