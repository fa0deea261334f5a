package store

import (
	"encoding/json"
	"maps"
	"path/filepath"

	"github.com/grouprr/grouprr/bench/internal/spec"
)

// Under a precision or in a race, which trials a cell should have depends on the trials before. The sweep stores how
// each group of cells has ended, so that a finished one need not be worked out again.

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

// Decision is the quotas of a group of cells. One without quotas takes back those that were stored before.
type Decision struct {
	Schema   int              `json:"schema"`
	Group    string           `json:"group"`
	Revision int              `json:"revision"` // the highest holds; clocks need not agree between machines
	Quotas   map[string]Quota `json:"quotas"`   // by the digests of the cells
}

func (f *Folder) readDecisions(names []string) error {
	f.decisions, f.assumed = map[string]Decision{}, map[string]Decision{}
	for _, name := range names {
		path := filepath.Join(f.dir, name)
		err := eachLine(path, func(text []byte, at position) error {
			var d Decision
			var w withdrawal
			sound := intact(text) && json.Unmarshal(text, &d) == nil && json.Unmarshal(text, &w) == nil
			switch {
			case !sound:
				f.damaged.add(path, at.line)
				return nil
			case w.Launch != "":
				f.withdrawn[w.Launch] = true
			case d.Revision >= f.decisions[d.Group].Revision:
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

// Decision returns the one that is stored for a group, or else assumed.
func (f *Folder) Decision(group string) (d Decision, found bool) {
	if stored := f.decisions[group]; stored.Quotas != nil {
		return stored, true
	}
	d, found = f.assumed[group]
	return d, found
}

// Assume stands in for a decision that the folder lacks, and writes nothing.
func (f *Folder) Assume(d Decision) { f.assumed[d.Group] = d }

// Decide stores a decision, unless it is the latest that is stored already.
func (f *Folder) Decide(d Decision) error {
	latest := f.decisions[d.Group]
	if maps.Equal(latest.Quotas, d.Quotas) {
		return nil
	}
	d.Schema, d.Revision = Schema, latest.Revision+1
	f.decisions[d.Group] = d
	text, err := seal(d)
	if err == nil {
		err = f.decisionJournal.add(f.dir, text)
	}
	return errStoring("which trials count", err)
}

// quota returns the trials of a cell that count.
func (f *Folder) quota(cell int) Quota {
	d, found := f.Decision(f.Cells[cell].Group)
	if !found {
		return Quota{Trials: f.Cells[cell].Trials}
	}
	return d.Quotas[Digest(f.Identity(cell))]
}
