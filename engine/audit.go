package engine

import (
	"context"
	"math"

	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/engine/internal/grouprr/audit"
	"github.com/grouprr/grouprr/engine/internal/grouprr/fast"
	"github.com/grouprr/grouprr/engine/internal/grouprr/release"
	"github.com/grouprr/grouprr/internal/keyed"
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
	Unusual   bool    `json:"unusual"`
	Nodes     int     `json:"nodes"`
	Epsilon   float64 `json:"epsilon"`
	Split     Split   `json:"split"`
	Reduction float64 `json:"reduction"`

	User            int        `json:"user"`
	PublishedDegree int        `json:"published_degree"`
	Neighbors       []uint32   `json:"neighbors"`
	Added           uint32     `json:"added"`
	Counts          [2]float64 `json:"counts"` // without and with the added neighbour
	Scales          [2]float64 `json:"noise_scales"`
}

// auditScenario is a setting to search in. A list of 0 means an exhaustive search.
type auditScenario struct {
	nodes, list, draws int
	reduction          float64
	// Unusual: the count gets nearly all of a large budget, or degrees are published far too low.
	largeBudget, lowDegrees bool
}

var auditScenarios = map[Subgraph][]auditScenario{
	Triangle: {
		{nodes: 10, draws: 8, reduction: 1},
		{nodes: 10, draws: 8, reduction: 8},
		{nodes: 1000, list: 30, draws: 1, reduction: DefaultReduction},
		{nodes: 1000, list: 200, draws: 1, reduction: DefaultReduction},
		{nodes: 2500, list: 100, draws: 1, reduction: 27},
		{nodes: 1500, list: 250, draws: 1, reduction: 1}, // dense enough for a node to be a hit with its whole list
		{nodes: 10, draws: 40, reduction: 1, lowDegrees: true},
		{nodes: 10, draws: 40, reduction: 8, lowDegrees: true},
		{nodes: 10, draws: 8, reduction: 1, largeBudget: true},
		{nodes: 300, list: 60, draws: 4, reduction: 8, lowDegrees: true},
		{nodes: 300, list: 60, draws: 1, reduction: 8, largeBudget: true},
	},
	FourCycle: {
		{nodes: 10, draws: 10, reduction: 1},
		{nodes: 10, draws: 10, reduction: 9},
		{nodes: 80, list: 30, draws: 2, reduction: 9},
		{nodes: 10, draws: 10, reduction: 4, lowDegrees: true},
		{nodes: 10, draws: 10, reduction: 1, largeBudget: true},
	},
}

// auditSlack allows for rounding where a bound is met exactly.
const auditSlack = 1e-9

// Audit checks the code of config's algorithm against its privacy guarantee, exhaustively on small graphs
// and by guided search on larger ones. It uses the config's Algorithm, Subgraph, Epsilon, Split, Seed and
// Workers, and chooses graphs and reductions itself. Finding no violation is evidence, not proof.
func Audit(ctx context.Context, config Config) (AuditReport, error) {
	config = Config{Algorithm: config.Algorithm, Subgraph: config.Subgraph, Epsilon: config.Epsilon, Split: config.Split, Seed: config.Seed, Workers: config.Workers}
	if err := config.Validate(); err != nil {
		return AuditReport{}, err
	}
	config = config.withDefaults()
	return auditRelease(ctx, config, config.Algorithm.releaseEntry().release)
}

// auditRelease is Audit with the release given apart, so that tests can pass a broken one.
func auditRelease(ctx context.Context, config Config, subject release.Release) (AuditReport, error) {
	report := AuditReport{Algorithm: config.Algorithm, Subgraph: config.Subgraph, Guarantee: config.Algorithm.Guarantee(), Witnesses: []AuditWitness{}}
	for index, scenario := range auditScenarios[config.Subgraph] {
		c := config
		if c.Reduction = scenario.reduction; scenario.largeBudget {
			c.Epsilon, c.Split = 50, Split{0.01, 0.01, 0.98}
		}
		if err := report.search(ctx, c, scenario, subject, keyed.New(c.Seed, keyed.Audit).At(index).Stream()); err != nil {
			return AuditReport{}, err
		}
	}
	usualViolation := report.RoundOneRatio > 1+auditSlack
	for _, w := range report.Witnesses {
		report.WorstRatio = max(report.WorstRatio, w.Ratio)
		usualViolation = usualViolation || !w.Unusual && w.Ratio > 1+auditSlack
	}
	report.Violated = usualViolation || report.WorstRatio > 1+auditSlack
	report.NeedsUnusual = report.Violated && !usualViolation
	return report, nil
}

func (r *AuditReport) search(ctx context.Context, c Config, scenario auditScenario, subject release.Release, random keyed.Stream) error {
	var found audit.Findings
	for draw := range scenario.draws {
		g, err := csr.Generator{Model: csr.Social, Nodes: scenario.nodes, Seed: random.Uint64()}.Generate(ctx)
		if err != nil {
			return err
		}
		c.Seed = random.Uint64()
		plan, err := NewPlan(g, c)
		if err != nil {
			return err
		}
		plan.protocol.Release = subject
		r.RoundOneRatio = max(r.RoundOneRatio, math.Exp(audit.RoundOne(&plan.protocol.Mechanism)-c.budget(1)))
		if r.Guarantee == NotPrivate {
			return nil
		}
		round, err := fast.Publish(ctx, plan.protocol, g, plan.keys(0), fast.Options{Workers: c.Workers})
		if err != nil {
			return err
		}
		s := &audit.Subject{Round: round, User: scenario.nodes - 1}
		if c.Subgraph == FourCycle { // a user counts neighbours above it too, so its place matters
			s.User -= draw * scenario.nodes / scenario.draws
		}
		scenario.setDegrees(s, &random)
		if scenario.list == 0 {
			err = found.Exhaust(ctx, s)
		} else {
			err = found.Climb(ctx, s, scenario.list, &random)
		}
		if err != nil {
			return err
		}
	}
	r.Pairs += found.Pairs
	r.keep(CountChange, found.Change, c, scenario)
	r.keep(ScaleChange, found.Growth, c, scenario)
	return nil
}

// setDegrees makes the subject's published degree the likeliest one for its lists, or else an unlikely draw:
// lower by anything up to just beyond the widest margin of any release, with one other row's offset negative.
func (s auditScenario) setDegrees(subject *audit.Subject, random *keyed.Stream) {
	if round := subject.Round; round.SharesDegrees() && s.lowDegrees {
		round.SetDegree(random.Below(s.nodes), -int32(random.Below(10*s.nodes)))
		round.SetDegree(subject.User, int32(max(s.list, 10)-random.Below([]int{20, 180}[random.Below(2)])))
	} else if round.SharesDegrees() && s.list > 0 {
		round.SetDegree(subject.User, int32(s.list))
	}
}

// keep records a witness if it is the worst of its kind.
func (r *AuditReport) keep(check AuditCheck, w audit.Witness, c Config, scenario auditScenario) {
	if w.Ratio == 0 {
		return
	}
	witness := AuditWitness{
		Check: check, Ratio: w.Ratio, Unusual: scenario.largeBudget || scenario.lowDegrees,
		Nodes: scenario.nodes, Epsilon: c.Epsilon, Split: c.Split, Reduction: c.Reduction,
		User: w.User, PublishedDegree: int(w.Degree), Neighbors: append([]uint32{}, w.Neighbors...), Added: w.Added,
		Counts: [2]float64{w.Without.Clipped, w.With.Clipped}, Scales: [2]float64{w.Without.Scale, w.With.Scale},
	}
	for at, old := range r.Witnesses {
		if old.Check == check && old.Unusual == witness.Unusual {
			if witness.Ratio > old.Ratio {
				r.Witnesses[at] = witness
			}
			return
		}
	}
	r.Witnesses = append(r.Witnesses, witness)
}
