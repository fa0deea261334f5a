package report

import (
	"github.com/grouprr/grouprr/bench/internal/axes"
	"github.com/grouprr/grouprr/bench/internal/partition"
	"github.com/grouprr/grouprr/bench/internal/results"
	"github.com/grouprr/grouprr/engine"
)

// This file says how far a row's privacy can be trusted.

// private reports whether a row may win, or stand on a frontier.
func (r *row) private() bool {
	return r.Guarantee != engine.NotPrivate && r.Guarantee != results.Violated
}

// checked reports whether more than its author's word stands behind a row's privacy.
func (r *row) checked() bool {
	return r.Guarantee == engine.Proven || r.private() && r.Audit.Verdict == axes.Passed && r.Audit.Method == engine.ExactAudit
}

// onWordAlone is true of a program, and of a Go protocol that has not passed the exact audit.
func (r *row) onWordAlone() bool { return r.Guarantee == engine.Claimed && !r.checked() }

// guarantee returns the guarantee as tables and legends show it.
func (r *row) guarantee() string {
	switch {
	case r.Guarantee == engine.Claimed && r.checked():
		return "claimed, audited"
	case r.Guarantee == engine.Claimed && r.Audit.Verdict == axes.Passed:
		return "claimed, sampled"
	case r.Guarantee == engine.Claimed && r.Audit.Verdict == axes.Unchecked:
		return "claimed, unchecked"
	default:
		return string(r.Guarantee)
	}
}

// spreadViolations holds a failed audit against every row of the same build of a protocol, whatever its source.
func (r *Report) spreadViolations() {
	for _, same := range partition.By(r.cells(), func(c *row) [2]string { return [2]string{algorithmOf(c), c.Code} }) {
		violation, found := findViolation(same)
		if !found {
			continue
		}
		for _, c := range same {
			c.Audit, c.Guarantee = violation, results.Violated
			for at := range c.trials {
				c.trials[at].Audit = violation
			}
		}
	}
}

func findViolation(rows []*row) (violation axes.Audit, found bool) {
	for _, r := range rows {
		for _, t := range r.trials {
			if t.Audit.Verdict == axes.Violated {
				return t.Audit, true
			}
		}
	}
	return axes.Audit{}, false
}

// noteAudits gives each algorithm's verdicts. Anything but a pass is a warning.
func (s *section) noteAudits() {
	audited := where(s.rows, func(r *row) bool { return r.Audit.Verdict != "" })
	outcome := func(r *row) [3]string { return [3]string{r.name, string(r.Audit.Verdict), string(r.Audit.Method)} }
	for _, same := range partition.By(audited, outcome) {
		if first := same[0]; first.Audit.Verdict == axes.Passed {
			s.note("%s", first.Audit.Note(first.name))
		} else {
			s.warn("%s", first.Audit.Note(first.name))
		}
	}
}

// unequalPrivacy returns a warning if algorithms that are compared at one ε do not protect an edge equally. One
// example will do, since the tables then give each row's edge ε.
func unequalPrivacy(rows []*row) string {
	compared := func(r *row) [3]string { return [3]string{bySubgraph.key(r), byEpsilon.key(r), r.graph} }
	for _, same := range partition.By(where(rows, (*row).private), compared) {
		var spenders []Spender
		for _, r := range same {
			spenders = append(spenders, Spender{Name: r.name, Records: r.records})
		}
		if warning := UnequalPrivacy(spenders); warning != "" {
			return warning
		}
	}
	return ""
}
