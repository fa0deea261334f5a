package store

import (
	"encoding/json"
	"maps"
	"path/filepath"

	"github.com/grouprr/grouprr/bench/internal/spec"
)

// Under a precision or in a race, which trials a cell should have depends on the trials before. The sweep stores each
// such decision. So a report shows what was decided then, and a finished sweep has nothing to work out again.

const decisionsPrefix = "decisions-"

// FirstFresh is the number of a winner's first fresh trial, beyond any that a heat can have.
const FirstFresh = spec.MostTrials

// Quota is the trials that a cell should have by now.
type Quota struct {
	Trials int `json:"trials"`          // from number 0
	Fresh  int `json:"fresh,omitempty"` // from FirstFresh
	// Imprecise is set where these are all that the cell may have, and they do not reach the precision.
	Imprecise bool `json:"imprecise,omitempty"`
}

// Len returns the number of the trials.
func (q Quota) Len() int { return q.Trials + q.Fresh }

// Stored returns how many trials of a cell's quota the folder has.
func (f *Folder) Stored(id Identity, q Quota) int {
	return f.Count(id, 0, q.Trials) + f.Count(id, FirstFresh, FirstFresh+q.Fresh)
}

// Decision is the quotas of a group of cells.
type Decision struct {
	Schema   int              `json:"schema"`
	Group    string           `json:"group"`
	Revision int              `json:"revision"` // the highest holds; clocks need not agree between machines
	Final    bool             `json:"final"`    // no further trials will be called for
	Quotas   map[string]Quota `json:"quotas"`   // by the digests of the cells
}

func (f *Folder) readDecisions(names []string) error {
	f.decisions = map[string]Decision{}
	for _, name := range names {
		path := filepath.Join(f.dir, name)
		err := eachLine(path, func(text []byte, at position) error {
			var d Decision
			sound := intact(text) && json.Unmarshal(text, &d) == nil
			if !sound {
				f.damaged.add(path, at.line)
				return nil
			}
			if d.Revision >= f.decisions[d.Group].Revision {
				f.decisions[d.Group] = d
			}
			return checkVersion(d.Schema, Schema)
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// Decision returns the latest for a group.
func (f *Folder) Decision(group string) (d Decision, found bool) {
	d, found = f.decisions[group]
	return d, found
}

// Assume stands in for a decision that the folder lacks, and writes nothing.
func (f *Folder) Assume(d Decision) { f.decisions[d.Group] = d }

// Decide stores a decision, unless it is the latest that is stored already.
func (f *Folder) Decide(d Decision) error {
	latest := f.decisions[d.Group]
	if latest.Revision > 0 && latest.Final == d.Final && maps.Equal(latest.Quotas, d.Quotas) {
		return nil
	}
	d.Schema, d.Revision = Schema, latest.Revision+1
	f.decisions[d.Group] = d
	text, err := seal(d)
	if err == nil {
		err = f.decisionJournal.add(f.dir, text)
	}
	return errStoring("which trials come next", err)
}

// quota returns the trials of a cell that count.
func (f *Folder) quota(cell int) Quota {
	d, found := f.decisions[f.Cells[cell].Group]
	if !found {
		return Quota{Trials: f.Cells[cell].Trials}
	}
	return d.Quotas[Digest(f.Identity(cell))]
}
