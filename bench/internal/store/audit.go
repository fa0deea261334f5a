package store

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/grouprr/grouprr/bench/internal/axes"
	"github.com/grouprr/grouprr/engine/protocol"
	"github.com/grouprr/grouprr/internal/atomicfile"
)

// The verdict of each audit of a user's protocol is stored in a file of its own.

const auditPrefix = "audit-"

// storedAudit is the content of such a file.
type storedAudit struct {
	Schema  int          `json:"schema"`
	Setting axes.Setting `json:"setting"` // see Audited
	axes.Audit
}

// Audited returns the part of a setting that an audit depends on, with the values that its plan ended with. It clears
// what is known not to matter, so that a new axis gets audits of its own.
func Audited(s axes.Setting, values protocol.Values) axes.Setting {
	var none axes.Setting
	s.Values, s.Reduction, s.DownloadBudget = values, 0, 0
	s.Program, s.Codec, s.Seed = "", none.Codec, 0
	s.Workers, s.Rows, s.Kernel, s.Warmup = 0, "", "", 0
	s.Exact, s.Wire = false, false
	return s
}

// fileName has the verdict, so that no shard can overwrite another's with a different one.
func (a storedAudit) fileName() string {
	return fmt.Sprintf("%s%s-%s.json", auditPrefix, Digest(Identity{Setting: a.Setting}), a.Verdict)
}

// readAudits refuses a damaged file, since a violation must never be lost in silence.
func (f *Folder) readAudits(names []string) error {
	for _, name := range names {
		path := filepath.Join(f.dir, name)
		text, err := os.ReadFile(path)
		if err != nil {
			return err
		}
		var a storedAudit
		err = decodeFile(text, Schema, firstSealed, &a)
		if err == nil && a.fileName() != name {
			err = errors.New("its content does not fit its name")
		}
		if err != nil {
			return fmt.Errorf("%s: %w; if it is damaged, remove it and run the sweep again", path, err)
		}
		f.audits = append(f.audits, a)
	}
	return nil
}

// Audit returns the verdict on an audited setting, or none. A violation in any setting holds against the whole build.
func (f *Folder) Audit(s axes.Setting) (found axes.Audit) {
	for _, a := range f.audits {
		sameBuild := a.Setting.Algorithm == s.Algorithm && a.Setting.Code == s.Code
		switch {
		case sameBuild && a.Verdict == axes.Violated:
			return a.Audit
		case a.Setting == s && found.Verdict != axes.Passed:
			found = a.Audit
		}
	}
	return found
}

// AddAudit stores the verdict on an audited setting.
func (f *Folder) AddAudit(s axes.Setting, verdict axes.Audit) error {
	a := storedAudit{Schema, s, verdict}
	text, err := seal(a)
	if err != nil {
		return err
	}
	f.audits = append(f.audits, a)
	return atomicfile.Write(filepath.Join(f.dir, a.fileName()), writing(text))
}
