package engine_test

import (
	"math"
	"strings"
	"testing"

	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/engine"
	"github.com/grouprr/grouprr/engine/protocol"
	"github.com/grouprr/grouprr/internal/testenv"
)

func socialGraph(t *testing.T, nodes int) *csr.Graph {
	return testenv.Must(csr.Generator{Model: csr.Social, Nodes: nodes, Edges: 10 * int64(nodes), Seed: 1}.Generate(t.Context()))
}

func firstTrial(t *testing.T, g *csr.Graph, c engine.Config) engine.Result {
	return testenv.Must(testenv.Must(engine.NewPlan(g, c)).Run(t.Context(), g, 0))
}

func near(a, b float64) bool { return math.Abs(a-b) <= 1e-9*math.Abs(b) }

func TestAChargedFitComesOutOfEpsilon(t *testing.T) {
	g := socialGraph(t, 300)
	for _, subgraph := range []engine.Subgraph{engine.Triangle, engine.Clustering} {
		c := engine.Config{
			Algorithm: engine.Named("teams-cap"), Subgraph: subgraph, Epsilon: 2, Protect: protocol.ProtectEdge,
			DownloadBudget: 300, Seed: 1,
		}
		if free := firstTrial(t, g, c); !near(free.Edge, 2) || free.FitEpsilon < 0.17 {
			t.Errorf("%s: the trial spent %v and its fit %v", subgraph, free.Edge, free.FitEpsilon)
		}
		c.ChargeFit = true
		charged := firstTrial(t, g, c)
		if !near(charged.Edge+charged.FitEpsilon, 2) {
			t.Errorf("%s: %v and %v do not add up to ε", subgraph, charged.Edge, charged.FitEpsilon)
		}
		c.ChargeFit, c.Epsilon = false, charged.Edge
		if same := firstTrial(t, g, c); !near(same.Estimate, charged.Estimate) || !near(same.FitEpsilon, charged.FitEpsilon) {
			t.Errorf("%s: a charged trial is %+v, but one with what is left of ε is %+v", subgraph, charged, same)
		}
	}
}

func TestOnlyASurveyIsCharged(t *testing.T) {
	for name, budget := range map[string]float64{"grr-css-cap": 300, "sketch-cap": 300, "column-teams": 300, "teams-cap": 0} {
		c := engine.Config{Algorithm: engine.Named(name), Epsilon: 1, DownloadBudget: budget, ChargeFit: true}
		if resolved := testenv.Must(c.Resolve()); resolved.ChargeFit || c.FitEpsilon() != 0 {
			t.Errorf("%s is charged %v for a budget of %v", name, c.FitEpsilon(), budget)
		}
	}
}

func TestAChargedUploadComesOutOfTheBudget(t *testing.T) {
	const budget = 180
	g := socialGraph(t, 1000)
	for _, name := range []string{"column-teams", "column-low", "arr-two-cap", "grr-css-cap"} {
		c := engine.Config{Algorithm: engine.Named(name), Epsilon: 1, DownloadBudget: budget, Seed: 1}
		if free := firstTrial(t, g, c); free.UploadBytes+free.DownloadBytes <= 1.1*budget {
			t.Errorf("%s is within the budget anyway, so it tests nothing: %+v", name, *free.Wire)
		}
		c.ChargeUpload = true
		if charged := firstTrial(t, g, c); charged.UploadBytes+charged.DownloadBytes > 1.1*budget {
			t.Errorf("%s is over the budget: %+v", name, *charged.Wire)
		}
	}
	// ARR's upload falls with its download, so the first upload must not decide, even where it fills the budget.
	for nodes, budget := range map[int]float64{1000: 55, 20000: 90} {
		tight := engine.Config{Algorithm: engine.Named("arr-two-cap"), Epsilon: 1, DownloadBudget: budget, ChargeUpload: true}
		if r := firstTrial(t, socialGraph(t, nodes), tight); math.Abs(r.UploadBytes+r.DownloadBytes-budget) > 0.1*budget {
			t.Errorf("arr-two-cap misses a budget of %v B: %+v", budget, *r.Wire)
		}
	}
	c := engine.Config{Algorithm: engine.Named("column-low"), Epsilon: 1, DownloadBudget: 120, ChargeUpload: true}
	if _, err := engine.NewPlan(g, c); err == nil || !strings.Contains(err.Error(), "after an upload of") {
		t.Errorf("a budget that the upload uses up gives: %v", err)
	}
}

func TestAChargedBudgetAboveTheLargestDownloadGivesThatDownload(t *testing.T) {
	g := socialGraph(t, 200)
	for _, name := range []string{"arr-two-cap", "grr-css-cap", "sketch-cap"} {
		c := engine.Config{Algorithm: engine.Named(name), Epsilon: 1, DownloadBudget: 1e9, Seed: 1}
		_, err := engine.NewPlan(g, c)
		if err == nil {
			t.Fatalf("%s takes the budget anyway, so it tests nothing", name)
		}
		c.ChargeUpload = true
		download := firstTrial(t, g, c).DownloadBytes
		c.ChargeUpload, c.DownloadBudget = false, 1.3*download
		if _, err := engine.NewPlan(g, c); err == nil {
			t.Errorf("%s downloads %v B, but could take %v", name, download, c.DownloadBudget)
		}
	}
}
