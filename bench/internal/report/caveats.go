package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/grouprr/grouprr/bench"
	"github.com/grouprr/grouprr/bench/internal/axes"
	"github.com/grouprr/grouprr/bench/internal/document"
	"github.com/grouprr/grouprr/bench/internal/prose"
	"github.com/grouprr/grouprr/bench/internal/results"
	"github.com/grouprr/grouprr/engine"
	"github.com/grouprr/grouprr/engine/protocol"
)

var guarantees = map[engine.Guarantee]string{
	engine.Proven:      "is ε-edge LDP with a proof",
	engine.AsPublished: "follows its paper, whose noise does not cover every neighbour list",
	engine.Claimed:     "is the word of an outside author, with no proof that grouprr has checked",
	results.Violated:   "has failed the audit, and never wins",
	engine.NotPrivate:  "is not locally private, and never wins",
}

// Guarantees explains the given guarantees.
func Guarantees(shown []engine.Guarantee) string {
	var parts []string
	for _, g := range []engine.Guarantee{engine.Proven, engine.AsPublished, engine.Claimed, results.Violated, engine.NotPrivate} {
		if slices.Contains(shown, g) {
			parts = append(parts, string(g)+" "+guarantees[g])
		}
	}
	if parts == nil {
		return ""
	}
	return "Guarantees: " + strings.Join(parts, "; ") + "."
}

// AuditCells returns the columns on a trial's audit.
func AuditCells(a axes.Audit) []document.Field {
	return []document.Field{document.Text("audit", string(a.Verdict)), document.Text("audit_method", string(a.Method))}
}

// MostSpent returns the largest ε of any trial, under both meanings. The edge ε is 0 if a trial's is not known.
func MostSpent(records []bench.Record) (most protocol.Spending) {
	if records[0].Spending == (protocol.Spending{}) { // then it follows from the setting
		return records[0].Spent()
	}
	known := true
	for _, r := range records {
		spent := r.Spent()
		most, known = protocol.Spending{List: max(most.List, spent.List), Edge: max(most.Edge, spent.Edge)}, known && spent.Edge != 0
	}
	if !known {
		most.Edge = 0
	}
	return most
}

// EdgeEpsilon writes the edge ε of one setting's trials. An algorithm that is not private has none.
func EdgeEpsilon(records []bench.Record) string {
	switch edge := MostSpent(records).Edge; {
	case records[0].Guarantee == engine.NotPrivate:
		return document.Missing
	case edge == 0:
		return "unknown"
	default:
		return fmt.Sprintf("%.3g", edge)
	}
}

// Spender is the trials of one setting, under the name that a table gives their algorithm.
type Spender struct {
	Name    string
	Records []bench.Record
}

func (s Spender) edge() float64 { return MostSpent(s.Records).Edge }

// UnequalPrivacy returns a warning if private algorithms differ by over a hundredth in edge ε, or if that of some is
// not known. Otherwise it returns "".
func UnequalPrivacy(spenders []Spender) string {
	var known []Spender
	var names, unknown []string
	for _, s := range spenders {
		if s.Records[0].Guarantee == engine.NotPrivate {
			continue
		}
		names = append(names, s.Name)
		if s.edge() != 0 {
			known = append(known, s)
		} else if !slices.Contains(unknown, s.Name) {
			unknown = append(unknown, s.Name)
		}
	}
	if len(slices.Compact(names)) < 2 {
		return ""
	}
	var parts []string
	slices.SortStableFunc(known, func(a, b Spender) int { return cmp.Compare(a.edge(), b.edge()) })
	if len(known) > 1 {
		if least, most := known[0], known[len(known)-1]; most.edge() > 1.01*least.edge() {
			parts = append(parts, fmt.Sprintf("edge ε differs, from %.3g for %s to %.3g for %s, so the errors are not at equal privacy",
				least.edge(), least.Name, most.edge(), most.Name))
			if most.Records[0].Protect != protocol.ProtectEdge && !most.Records[0].SelfReported {
				parts[0] += `; --protect edge, or protect = "edge" in a spec, makes it equal`
			}
		}
	}
	if len(unknown) > 0 {
		parts = append(parts, "the edge ε of "+prose.List(unknown, 4)+" is not stated, and may be up to twice ε")
	}
	if parts == nil {
		return ""
	}
	return strings.Join(parts, "; ") + "."
}

// OwnEdgeEpsilon reports whether a private algorithm's edge ε is other than the ε of its setting, so that a table
// should show both.
func OwnEdgeEpsilon(records []bench.Record) bool {
	return records[0].Guarantee != engine.NotPrivate && EdgeEpsilon(records) != fmt.Sprintf("%.3g", records[0].Epsilon)
}

// FittedNote says what a download budget does to the guarantee.
const FittedNote = "Parameters fitted to a download budget are treated as public. The fit may use " +
	"noisy degrees from before the trial, which cost ε0, usually a tenth of ε. " +
	"With that cost, composition proves only ε + ε0."

// Fitted reports whether a private algorithm's parameters were fitted to a download budget. A program fits its own.
func Fitted(r bench.Record) bool {
	return r.DownloadBudget != 0 && !r.SelfReported && r.Guarantee != engine.NotPrivate
}
