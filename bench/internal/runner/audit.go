package runner

import (
	"context"
	"strings"

	"github.com/grouprr/grouprr/bench/internal/axes"
	"github.com/grouprr/grouprr/bench/internal/store"
	"github.com/grouprr/grouprr/engine"
)

// This file audits a user's protocols before their trials.

func (j *job) needsAudit() bool {
	return j.isOutsideProtocol() && j.plan != nil && j.Skipped == "" && j.plan.Guarantee() != engine.NotPrivate
}

func (j *job) audited() axes.Setting { return store.Audited(j.Setting, j.plan.Values()) }

// audit audits a cell's protocol, unless the folder has a verdict. One that could not be audited is tried once in
// each run. The error is one that stops the sweep.
func (r *run) audit(ctx context.Context, j *job) error {
	if !j.needsAudit() || !j.runsItsCode() {
		return nil
	}
	setting := j.audited()
	known := r.folder.Audit(setting)
	if (known.Verdict == "" || known.Verdict == axes.Unchecked) && !r.audited[setting] {
		r.audited[setting] = true
		r.loop.meter.Label("auditing " + j.Algorithm.String())
		config := setting.Config()
		config.Protocol, config.Workers = j.config.Protocol, j.config.Workers
		verdict := verdictOf(r.watchdog.Audit(ctx, config))
		if ctx.Err() != nil {
			return ctx.Err()
		}
		if err := r.folder.AddAudit(setting, verdict); err != nil {
			return err
		}
	}
	// Cells that differ only in their graph, say, share a note.
	if note := r.folder.Audit(setting).Note(j.Algorithm.String()); !r.told[note] {
		r.told[note] = true
		r.loop.note(note)
	}
	return nil
}

func verdictOf(report engine.AuditReport, err error) axes.Audit {
	switch {
	case err != nil:
		reason, _, _ := strings.Cut(err.Error(), "\n") // a traceback would follow, which a failed trial shows too
		return axes.Audit{Verdict: axes.Unchecked, Reason: reason}
	case report.Violated:
		return axes.Audit{Verdict: axes.Violated, Method: report.Method, Reason: report.Reason}
	default:
		return axes.Audit{Verdict: axes.Passed, Method: report.Method}
	}
}
