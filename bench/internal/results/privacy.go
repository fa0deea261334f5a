package results

import (
	"slices"

	"github.com/grouprr/grouprr/bench/internal/axes"
	"github.com/grouprr/grouprr/bench/internal/partition"
	"github.com/grouprr/grouprr/engine"
	"github.com/grouprr/grouprr/engine/protocol"
)

// This file says how far a cell's privacy can be trusted, and what it spent.

// Violated is the guarantee of a protocol that has failed its audit.
const Violated engine.Guarantee = "violated"

// Private reports whether a cell may win, or stand on a frontier.
func (c *Cell) Private() bool { return c.Guarantee != engine.NotPrivate && c.Guarantee != Violated }

// Checked reports whether more than its author's word stands behind a cell's privacy.
func (c *Cell) Checked() bool {
	passed := c.Audit.Verdict == axes.Passed && c.Audit.Method == engine.ExactAudit
	return c.Guarantee == engine.Proven || c.Private() && passed
}

// OnWordAlone is true of a program, and of a Go protocol that has not passed the exact audit.
func (c *Cell) OnWordAlone() bool { return c.Guarantee == engine.Claimed && !c.Checked() }

// outside reports whether the algorithm is a user's program or Go protocol.
func (c *Cell) outside() bool {
	return c.Code != "" || c.Setting != nil && (c.Setting.Code != "" || c.Setting.Program != "")
}

// SpreadViolations holds a failed audit against every cell of the same build of a protocol, whatever its source.
func SpreadViolations(cells []*Cell) {
	build := func(c *Cell) [2]string { return [2]string{c.Algorithm.String(), c.Code} }
	for _, same := range partition.By(cells, build) {
		failed := slices.IndexFunc(same, func(c *Cell) bool { return c.violation.Verdict != "" })
		if failed < 0 {
			continue
		}
		for _, c := range same {
			c.Audit, c.Guarantee = same[failed].violation, Violated
		}
	}
}

// MostSpent returns the largest ε of any trial, under both meanings. The edge ε is 0 if a trial's is not known.
func (c *Cell) MostSpent() (most protocol.Spending) {
	var unrecorded protocol.Spending // worked out only for an old record, since it takes a look into the catalog
	edgeKnown := true
	for _, o := range c.ordered() {
		spent := o.spent
		if spent == (protocol.Spending{}) {
			if unrecorded == (protocol.Spending{}) {
				unrecorded = c.spentBySetting()
			}
			spent = unrecorded
		}
		most.List = max(most.List, spent.List)
		most.Edge = max(most.Edge, spent.Edge)
		edgeKnown = edgeKnown && spent.Edge != 0
	}
	if !edgeKnown {
		most.Edge = 0
	}
	return most
}

func (c *Cell) spentBySetting() protocol.Spending {
	r := c.Record
	r.Spending = protocol.Spending{}
	return r.Spent()
}
