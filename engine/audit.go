package engine

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/grouprr/grouprr/engine/internal/audit"
	"github.com/grouprr/grouprr/engine/protocol"
	"github.com/grouprr/grouprr/internal/shard"
)

// AuditReport is what a search for privacy violations found. Every ratio is what was seen over what the
// guarantee allows, so a ratio above 1 is a violation. Where nothing at all is allowed, it is math.MaxFloat64.
type AuditReport struct {
	Algorithm Algorithm `json:"algorithm"`
	Subgraph  Subgraph  `json:"subgraph"`
	Guarantee Guarantee `json:"guarantee"`
	// RoundOneRatio is the worst likelihood ratio of a published row over e^ε1.
	RoundOneRatio float64 `json:"round_one_ratio"`
	// WorstRatio is the largest ratio of all witnesses, and Violated is whether it or round 1's exceeds 1.
	WorstRatio float64 `json:"worst_ratio"`
	Violated   bool    `json:"violated"`
	// NeedsUnusual is set when only unusual parameters gave a violation.
	NeedsUnusual bool           `json:"needs_unusual_parameters"`
	Pairs        int            `json:"pairs_checked"`
	Witnesses    []AuditWitness `json:"witnesses"` // the worst for each check, with usual and with unusual parameters
}

// AuditCheck is what a witness tests.
type AuditCheck string

// The checks.
const (
	CountChange AuditCheck = "count" // the change in the count, over what the noise hides
	ScaleChange AuditCheck = "scale" // the logarithm of the change in the noise's scale, over β
)

// AuditWitness is two lists of one user that differ by one neighbour, and the setting in which they were found.
type AuditWitness struct {
	Check AuditCheck `json:"check"`
	Ratio float64    `json:"ratio"`
	// Unusual parameters are a very large ε2, or a published degree far below the list's length.
	Unusual   bool            `json:"unusual"`
	Nodes     int             `json:"nodes"`
	Epsilon   float64         `json:"epsilon"`
	Split     Split           `json:"split"`
	Reduction float64         `json:"reduction"`
	Values    protocol.Values `json:"parameters,omitzero"`

	User            int        `json:"user"`
	PublishedDegree int        `json:"published_degree"`
	Neighbors       []uint32   `json:"neighbors"`
	Added           uint32     `json:"added"`
	Counts          [2]float64 `json:"counts"` // without and with the added neighbour
	Scales          [2]float64 `json:"noise_scales"`
}

// auditSlack allows for rounding where a bound is met exactly.
const auditSlack = 1e-9

// Audit checks the code of config's algorithm against its privacy guarantee, exhaustively on small graphs
// and by guided search on larger ones. The algorithm chooses the graphs and the sizes of its messages itself,
// so the config's ways to set the communication are ignored. Finding no violation is evidence, not proof.
func Audit(ctx context.Context, config Config) (AuditReport, error) {
	config = Config{
		Algorithm: config.Algorithm, Protocol: config.Protocol, Subgraph: config.Subgraph,
		Epsilon: config.Epsilon, Protect: config.Protect, Split: config.Split, Seed: config.Seed, Workers: config.Workers,
	}
	r, err := config.resolve()
	if err != nil {
		return AuditReport{}, err
	}
	if r.protocol.Audit == nil {
		return AuditReport{}, parameterError("%s offers no audit", r.Algorithm)
	}
	a := &auditor{workers: shard.Workers(r.Workers)}
	a.AuditReport = AuditReport{Algorithm: r.Algorithm, Subgraph: r.Subgraph, Guarantee: builtIn.Guarantee(r.protocol), Witnesses: []AuditWitness{}}
	if err := guard(r.protocol, func() error { return r.protocol.Audit(ctx, r.setting, a) }); err != nil {
		return AuditReport{}, cmp.Or(ctx.Err(), refusal(err))
	}
	usualViolation := a.RoundOneRatio > 1+auditSlack
	for _, w := range a.Witnesses {
		a.WorstRatio = max(a.WorstRatio, w.Ratio)
		usualViolation = usualViolation || !w.Unusual && w.Ratio > 1+auditSlack
	}
	a.Violated = usualViolation || a.WorstRatio > 1+auditSlack
	a.NeedsUnusual = a.Violated && !usualViolation
	return a.AuditReport, nil
}

// auditor is the protocol.Auditor that fills in a report.
type auditor struct {
	AuditReport
	workers int
}

func (a *auditor) Workers() int { return a.workers }

func (a *auditor) RoundOne(logRatio, budget float64) {
	ratio := math.Exp(logRatio - budget)
	if !(ratio < math.MaxFloat64) {
		ratio = math.MaxFloat64
	}
	a.RoundOneRatio = max(a.RoundOneRatio, ratio)
}

func (a *auditor) Search(ctx context.Context, probe protocol.Probe) error {
	found, err := audit.Search(ctx, probe)
	a.Pairs += found.Pairs
	a.keep(CountChange, found.Change, probe)
	a.keep(ScaleChange, found.Growth, probe)
	return err
}

// keep records a witness if it is the worst of its kind.
func (a *auditor) keep(check AuditCheck, w audit.Witness, probe protocol.Probe) {
	s := probe.Setting
	witness := AuditWitness{
		Check: check, Ratio: w.Ratio, Unusual: probe.Unusual, Nodes: s.Nodes, Epsilon: s.Epsilon, Split: Split(s.Split), Reduction: s.Reduction,
		Values: s.Values, User: probe.User, PublishedDegree: probe.PublishedDegree, Neighbors: append([]uint32{}, w.Neighbors...), Added: w.Added,
		Counts: [2]float64{w.Without.Value, w.With.Value}, Scales: [2]float64{w.Without.Scale, w.With.Scale},
	}
	switch at := slices.IndexFunc(a.Witnesses, func(old AuditWitness) bool { return old.Check == check && old.Unusual == probe.Unusual }); {
	case at < 0 && w.Ratio > 0:
		a.Witnesses = append(a.Witnesses, witness)
	case at >= 0 && w.Ratio > a.Witnesses[at].Ratio:
		a.Witnesses[at] = witness
	}
}
