package runner

import (
	"slices"
	"testing"

	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/engine"
	"github.com/grouprr/grouprr/internal/testenv"
	"github.com/grouprr/grouprr/internal/units"
)

// At this ε the largest download is more than arr-two-cap can be fitted to.
func TestTheAdvisedBudgetIsAcceptedByEveryAlgorithm(t *testing.T) {
	g := testenv.Must(csr.Generator{Model: csr.Social, Nodes: 1000, Edges: 16000, Seed: 1}.Generate(t.Context()))
	var configs []engine.Config
	var downloads []float64
	for _, name := range []string{"grr-css-cap", "arr-two-cap"} {
		c := engine.Config{Algorithm: engine.Named(name), Epsilon: 4, Reduction: 27, Seed: 1}
		plan := testenv.Must(engine.NewPlan(g, c))
		configs = append(configs, c)
		downloads = append(downloads, testenv.Must(plan.Run(t.Context(), g, 0)).DownloadBytes)
	}
	budget := testenv.Must(units.ParseBytes(CommonBudget(g, nil, configs, downloads)))
	for _, c := range configs {
		c.Reduction, c.DownloadBudget = 0, budget
		if _, err := engine.NewPlan(g, c); err != nil {
			t.Error(err)
		}
	}
	if budget > 0.99*slices.Max(downloads) {
		t.Errorf("the advice is %v for downloads of %v, so this case no longer tests the search", budget, downloads)
	}
	if advice := CommonBudget(g, nil, configs, []float64{100, 190}); advice != "" {
		t.Errorf("downloads within a factor of two got the advice %s", advice)
	}
}
