package runner

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/grouprr/grouprr/bench/internal/axes"
	"github.com/grouprr/grouprr/bench/internal/output"
	"github.com/grouprr/grouprr/engine"
	"github.com/grouprr/grouprr/engine/protocol"
	"github.com/grouprr/grouprr/internal/atomicfile"
)

// This file audits a user's Go protocols, and stores each verdict in a file of its own.

const auditPrefix = "audit-"

// storedAudit is the content of such a file.
type storedAudit struct {
	Schema  int          `json:"schema"`
	Setting axes.Setting `json:"setting"` // see audited
	axes.Audit
}

// audited returns the part of a setting that an audit depends on, with the values that its plan ended with.
func audited(s axes.Setting, values protocol.Values) axes.Setting {
	return axes.Setting{
		Algorithm: s.Algorithm, Code: s.Code, Subgraph: s.Subgraph,
		Epsilon: s.Epsilon, Protect: s.Protect, Split: s.Split, Values: values,
	}
}

// audits is the verdicts of a folder, in the order of their files' names.
type audits []storedAudit

// on returns the verdict on a setting, or none. A violation in any setting holds against the whole build.
func (all audits) on(s axes.Setting) (found axes.Audit) {
	for _, a := range all {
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

// loadAudit refuses a damaged file, since a violation must never be lost in silence.
func (r *Results) loadAudit(path string) error {
	text, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	var a storedAudit
	if err := decode(text, Schema, &a); err != nil {
		return fmt.Errorf("%s: %w; if it is damaged, remove it and run the sweep again", path, err)
	}
	r.audits = append(r.audits, a)
	return nil
}

// write has the verdict in the file's name, so that no shard can overwrite another's with a different one.
func (a storedAudit) write(dir string) error {
	name := fmt.Sprintf("%s%s-%s.json", auditPrefix, identity{Setting: a.Setting}.digest(), a.Verdict)
	return atomicfile.Write(filepath.Join(dir, name), func(w io.Writer) error { return json.NewEncoder(w).Encode(a) })
}

func (j Job) needsAudit() bool {
	return j.isOutsideProtocol() && j.plan != nil && j.Skipped == "" && j.plan.Guarantee() != engine.NotPrivate
}

func (j Job) audited() axes.Setting { return audited(j.Setting, j.plan.Values()) }

// audit audits a cell's protocol, unless the folder has a verdict. One that could not be audited is tried once in
// each run. The error is one that stops the sweep.
func (r *run) audit(ctx context.Context, job Job) error {
	otherBuild := job.Code != r.shared.Build // that of a submission, for which this one cannot answer
	if !job.needsAudit() || otherBuild {
		return nil
	}
	setting := job.audited()
	known := r.audits.on(setting)
	if (known.Verdict == "" || known.Verdict == axes.Unchecked) && !slices.Contains(r.tried, setting) {
		r.tried = append(r.tried, setting)
		r.meter.Label("auditing " + job.Algorithm.String())
		config := setting.Config()
		config.Protocol, config.Workers = job.config.Protocol, job.config.Workers
		stored := storedAudit{Schema: Schema, Setting: setting, Audit: verdictOf(r.watchdog.Audit(ctx, config))}
		if ctx.Err() != nil {
			return ctx.Err()
		}
		if err := stored.write(r.journal.dir); err != nil {
			return err
		}
		r.audits = append(r.audits, stored)
	}
	// Cells that differ only in their graph, say, share a note.
	if note := output.AuditNote(job.Algorithm.String(), r.audits.on(setting)); !slices.Contains(r.told, note) {
		r.told = append(r.told, note)
		r.note(note)
	}
	return nil
}

func verdictOf(report engine.AuditReport, err error) axes.Audit {
	switch {
	case err != nil:
		return axes.Audit{Verdict: axes.Unchecked, Reason: err.Error()}
	case report.Violated:
		return axes.Audit{Verdict: axes.Violated, Method: report.Method, Reason: report.Reason}
	default:
		return axes.Audit{Verdict: axes.Passed, Method: report.Method}
	}
}

// withAudit gives a trial the folder's verdict on it, which may be newer than the trial.
func (r *Results) withAudit(t axes.Trial) axes.Trial {
	t.Audit = cmp.Or(r.audits.on(audited(*t.Setting, t.Values)), t.Audit)
	return t
}
