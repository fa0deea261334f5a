package engine_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/engine"
	"github.com/grouprr/grouprr/engine/internal/audit"
	"github.com/grouprr/grouprr/engine/protocol"
	"github.com/grouprr/grouprr/internal/testenv"
)

func clustered(t *testing.T) *csr.Graph {
	return testenv.Must(csr.Generator{Model: csr.Social, Nodes: 40, Edges: 300, Seed: 1}.Generate(t.Context()))
}

func agree(a, b float64) bool { return math.Abs(a-b) <= 1e-9*(1+math.Abs(a)) }

func TestEverySubgraphsDefaultNearsItsExactValue(t *testing.T) {
	g := clustered(t)
	for _, subgraph := range engine.Subgraphs() {
		truth := testenv.Must(subgraph.Exact(t.Context(), g, 1))
		plan := testenv.Must(engine.NewPlan(g, engine.Config{Subgraph: subgraph, Epsilon: 60, Reduction: 1, Seed: 1}))
		r := testenv.Must(plan.Run(t.Context(), g, 0))
		if math.Abs(r.Estimate/truth.Value-1) > 0.2 || plan.Guarantee() != engine.Proven {
			t.Errorf("%s: %v, %s, where the truth is %v", subgraph, r.Estimate, plan.Guarantee(), truth.Value)
		}
	}
	if _, err := engine.Subgraph("5-cycle").Exact(t.Context(), g, 1); err == nil {
		t.Error("an unknown subgraph was counted")
	}
}

func TestACountBeyond64BitsKeepsItsValue(t *testing.T) {
	const leaves = 4_900_000
	edges := make([]csr.Edge, leaves)
	for leaf := range edges {
		edges[leaf] = csr.Edge{0, uint32(leaf + 1)}
	}
	g := testenv.Must(csr.FromEdges(leaves+1, edges))
	const want = leaves * (leaves - 1) * (leaves - 2) / 6.0
	truth := testenv.Must(engine.ThreeStar.Exact(t.Context(), g, 1))
	if truth.Count != nil || truth.Value != want {
		t.Errorf("%+v, not %v", truth, want)
	}
}

func TestClusteringNeedsATwoStar(t *testing.T) {
	g := testenv.Must(csr.FromEdges(4, []csr.Edge{{0, 1}, {2, 3}}))
	if _, err := engine.Clustering.Exact(t.Context(), g, 1); err == nil || !strings.Contains(err.Error(), "no 2-stars") {
		t.Errorf("the error is %v", err)
	}
}

// The deviation of n draws has a relative standard error of √((kurtosis − 1)/4n). The tolerance is 4.5 of those.
func TestStarsNoiseHasTheDeviationThatItStates(t *testing.T) {
	const trials = 2500
	g := clustered(t)
	for _, name := range []string{"noisy-degree", "local-laplace"} {
		for _, subgraph := range []engine.Subgraph{engine.TwoStar, engine.ThreeStar} {
			c := engine.Config{Algorithm: engine.Named(name), Subgraph: subgraph, Epsilon: 0.25, Seed: 1}
			plan, scores := testenv.Must(engine.NewPlan(g, c)), make([]float64, trials)
			for trial := range scores {
				r := testenv.Must(plan.Run(t.Context(), g, trial))
				scores[trial] = r.Noise / r.NoiseSD
			}
			tolerance := 4.5 * math.Sqrt((stat.ExKurtosis(scores, nil)+2)/(4*trials))
			if deviation := stat.StdDev(scores, nil); !(math.Abs(deviation-1) <= tolerance) {
				t.Errorf("%s, %s: the noise has %v times its deviation", name, subgraph, deviation)
			}
		}
	}
}

func TestClusteringWorksWithEveryTriangleAlgorithm(t *testing.T) {
	const epsilon, share = 8, 0.25
	g := clustered(t)
	for at, p := range testenv.Must(engine.NewCatalog()).All() {
		if !engine.Triangle.CountedBy(p) {
			continue
		}
		t.Run(p.Name, func(t *testing.T) {
			t.Parallel()
			protect := []protocol.Protect{protocol.ProtectList, protocol.ProtectEdge}[at%2]
			c := engine.Config{Protocol: p, Epsilon: epsilon * (1 - share), Protect: protect, Reduction: 1, Seed: 1}
			triangles := testenv.Must(testenv.Must(engine.NewPlan(g, c)).Run(t.Context(), g, 0))
			c.Subgraph, c.Epsilon, c.Values = engine.Clustering, epsilon, c.Values.With("star_share", share)
			plan := testenv.Must(engine.NewPlan(g, c))
			r, literal := testenv.Must(plan.Run(t.Context(), g, 0)), testenv.Must(plan.RunLiteral(t.Context(), g, 0))
			if !agree(r.Estimate, literal.Estimate) || !r.Sampled && !agree(r.UploadBytes, literal.UploadBytes) {
				t.Errorf("the fast form gives %+v, and the literal form %+v", r, literal)
			}
			if !agree(r.UploadBytes, triangles.UploadBytes+8) || !agree(r.DownloadBytes, triangles.DownloadBytes) {
				t.Errorf("the bytes are %+v, and for the triangles alone %+v", r.Wire, triangles.Wire)
			}
			degree := share * epsilon
			if protect == protocol.ProtectEdge {
				degree /= 2
			}
			if !agree(r.List, triangles.List+degree) || !agree(r.Edge, triangles.Edge+2*degree) {
				t.Errorf("it spends %+v, and the triangles alone %+v", r.Spending, triangles.Spending)
			}
			if plan.Guarantee() != engine.Guarantee(p.Guarantee) || plan.Config().Protocol != nil {
				t.Errorf("it is listed as %s, or as a user's own", plan.Guarantee())
			}
		})
	}
}

func TestClusteringPassesTheAuditWithLittleToSpare(t *testing.T) {
	names := []string{"grr-css-cap", "grr-css-none", "sketch-cap", "one-round", "two-round"}
	for at, p := range testenv.Must(engine.NewCatalog()).All() {
		if !slices.Contains(names, p.Name) {
			continue
		}
		t.Run(p.Name, func(t *testing.T) {
			t.Parallel()
			c := vary(engine.Config{Protocol: p, Subgraph: engine.Clustering, Workers: 1}, at)
			r := testenv.Must(engine.Audit(audit.Quick(t.Context()), c))
			if r.Violated || r.Method != engine.ExactAudit || r.RoundOneRatio < 0.9 {
				t.Errorf("%+v", r)
			}
		})
	}
}

func TestAUsersProtocolStaysItsOwnInClustering(t *testing.T) {
	original := testenv.Must(testenv.Must(engine.NewCatalog()).Find("one-round"))
	for _, overspending := range []float64{1, 1.05} {
		t.Run(fmt.Sprint(overspending), func(t *testing.T) {
			mine := *original
			mine.Name = "mine"
			mine.Plan = func(s protocol.Setting) (protocol.Plan, error) {
				if s.Subgraph != protocol.Triangle || s.Values != (protocol.Values{}) {
					t.Errorf("it is planned for %+v", s)
				}
				s.Epsilon *= overspending
				return original.Plan(s)
			}
			c := engine.Config{Protocol: &mine, Subgraph: engine.Clustering, Epsilon: 1, Seed: 1}
			r := testenv.Must(engine.Audit(audit.Quick(t.Context()), c))
			if r.Violated != (overspending > 1) || r.Guarantee != engine.Claimed || r.Subgraph != engine.Clustering {
				t.Errorf("%+v", r)
			}
		})
	}
}

func TestClusteringSamplesNoiseThatTheLedgerCannotSee(t *testing.T) {
	for _, p := range []twoStep{{ownKeys: true}, {rowFactor: math.Inf(1), plainRow: true}} {
		c := engine.Config{Protocol: p.describe(), Subgraph: engine.Clustering, Epsilon: 1, Seed: 1}
		r := testenv.Must(engine.Audit(audit.Quick(t.Context()), c))
		if r.Violated != (p.rowFactor != 0) || r.Method != engine.SampledAudit {
			t.Errorf("%+v", r)
		}
	}
}
