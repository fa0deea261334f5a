package store

import (
	"cmp"
	"path/filepath"
	"strings"

	"github.com/grouprr/grouprr/internal/atomicfile"
)

// The trials of a program's launch can be withdrawn. A file says why, and a line among the decisions repeats that they
// are, since they would otherwise count again in silence if that file were lost.

const withdrawnPrefix, withdrawnSuffix = "withdrawn-", ".txt"

// withdrawal is such a line.
type withdrawal struct {
	Schema int    `json:"schema"`
	Launch string `json:"withdrawn"`
}

// launchesOf returns the launches that the files of some names withdraw.
func launchesOf(names []string) map[string]bool {
	launches := map[string]bool{}
	for _, name := range names {
		launches[strings.TrimSuffix(strings.TrimPrefix(name, withdrawnPrefix), withdrawnSuffix)] = true
	}
	return launches
}

// Withdraw makes the trials of one launch of a program count as missing.
func (f *Folder) Withdraw(launch, reason string) error {
	line, err := seal(withdrawal{Schema, launch})
	if err == nil {
		err = f.decisionJournal.add(f.dir, line)
	}
	path := filepath.Join(f.dir, withdrawnPrefix+launch+withdrawnSuffix)
	return cmp.Or(atomicfile.Write(path, writing([]byte(reason+"\n"))), err)
}
