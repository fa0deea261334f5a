package store

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"strconv"

	"github.com/grouprr/grouprr/bench/internal/axes"
	"github.com/grouprr/grouprr/engine"
)

const trialsPrefix = "trials-"

// Line is one line of a file of trials. It stands by itself, so the file is also a file of records.
type Line struct {
	axes.Trial
	// These hide the record's own, because a program may give one without the other.
	Upload   *float64 `json:"upload_bytes,omitempty"`
	Download *float64 `json:"download_bytes,omitempty"`
	Tail
}

// Tail is the last fields of a line. With the trial's number it is all that the index needs, and reading only these
// makes opening a folder many times as fast.
type Tail struct {
	Cell   int    `json:"cell"`              // among the cells of the spec that ran the trial
	Launch string `json:"launch,omitempty"`  // of a program
	CellID string `json:"cell_id,omitempty"` // the digest of the cell's Identity
}

// AsTrial has bytes only where the line has them for both directions, since a record cannot lack just one.
func (l Line) AsTrial() axes.Trial {
	l.ExactValue = l.Truth()
	if l.Upload == nil || l.Download == nil {
		l.Wire = nil
		return l.Trial
	}
	l.Wire = cmp.Or(l.Wire, new(engine.Wire))
	l.UploadBytes, l.DownloadBytes = *l.Upload, *l.Download
	return l.Trial
}

func (l Line) identity() Identity { return Identity{l.GraphChecksum, *l.Setting} }

// Append stores a trial. The folder's index has it only once the folder is opened again.
func (f *Folder) Append(l Line) error {
	l.CellID = Digest(l.identity())
	text, err := seal(l)
	if err == nil {
		err = f.trialJournal.add(f.dir, text)
	}
	if err != nil {
		return errStoring("a trial", err)
	}
	return f.liftHalt(l.CellID, l.Record.Trial)
}

// wasSealed tells the lines of version 4 from earlier ones. It has two signs, since damage may have taken one.
func wasSealed(text []byte) bool {
	return bytes.Contains(text, []byte(sealKey)) || bytes.Contains(text, []byte(`,"cell_id":"`))
}

// skim returns the number and the tail of an intact line. Within a string of JSON every quote has a backslash before
// it, so only a key can match. A parameter could have either name, but the parameters lie between the two.
func skim(text []byte) (number int, tail Tail, err error) {
	_, rest, _ := bytes.Cut(text, []byte(`,"trial":`))
	digits, _, _ := bytes.Cut(rest, []byte(","))
	number, err = strconv.Atoi(string(digits))
	at := bytes.LastIndex(text, []byte(`,"cell":`))
	if err != nil || at < 0 {
		return 0, tail, errors.New("it is no trial")
	}
	err = json.Unmarshal(append([]byte("{"), text[at+1:]...), &tail)
	return number, tail, err
}
