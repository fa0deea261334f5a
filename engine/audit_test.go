package engine_test

import (
	"flag"
	"fmt"
	"testing"

	"github.com/grouprr/grouprr/engine"
	"github.com/grouprr/grouprr/engine/protocol"
	"github.com/grouprr/grouprr/internal/testenv"
)

var auditSeeds = flag.Int("audit-seeds", 1, "the number of seeds at which each private algorithm must pass its audit")

// eachAudit calls a test for every built-in algorithm with a guarantee, and every subgraph that it counts.
func eachAudit(t *testing.T, guarantee protocol.Guarantee, test func(*testing.T, engine.Config)) {
	t.Parallel()
	for _, p := range testenv.Must(engine.NewCatalog()).All() {
		for _, subgraph := range p.Subgraphs {
			if p.Guarantee == guarantee {
				t.Run(fmt.Sprint(p.Name, "/", subgraph), func(t *testing.T) {
					t.Parallel()
					test(t, engine.Config{Protocol: p, Subgraph: engine.Subgraph(subgraph), Epsilon: 1, Seed: 1, Workers: 1})
				})
			}
		}
	}
}

// Seeds take turns with the values and the meanings of ε.
func vary(c engine.Config, seed int) engine.Config {
	c.Seed = uint64(seed)
	c.Epsilon = []float64{0.1, 1, 4, 0.5, 2}[seed%5]
	c.Protect = []protocol.Protect{protocol.ProtectEdge, protocol.ProtectList}[seed%2]
	return c
}

func TestProvenAlgorithmsPassTheAuditWithLittleToSpare(t *testing.T) {
	eachAudit(t, protocol.Proven, func(t *testing.T, c engine.Config) {
		for seed := 1; seed <= *auditSeeds; seed++ {
			r := testenv.Must(engine.Audit(t.Context(), vary(c, seed)))
			if r.Violated || r.Method != engine.ExactAudit {
				t.Errorf("seed %d: %+v", seed, r)
			}
			nearest := 0.9
			if c.Protocol.Name == "local-laplace" { // its paper's noise is for one neighbour more than a user can have
				nearest = 0.1 + 0.9*0.74 // on 9 nodes, the count's share is used to C(7,2)/C(8,2) at most
			}
			if seed == 1 && (r.WorstRatio < nearest || r.RoundOneRatio < 0.999) {
				t.Errorf("the search came no nearer the bound than %v, and %v in round 1", r.WorstRatio, r.RoundOneRatio)
			}
		}
	})
}

func TestTheAuditFindsWherePublishedNoiseFallsShort(t *testing.T) {
	unusual := map[string]bool{"grr-full-clip": true, "grr-css-clip": true, "vertex-centric": true}
	eachAudit(t, protocol.AsPublished, func(t *testing.T, c engine.Config) {
		if r := testenv.Must(engine.Audit(t.Context(), c)); !r.Violated || r.NeedsUnusual != unusual[c.Protocol.Name] {
			t.Errorf("%+v", r)
		}
	})
}

func TestAlgorithmsWithoutNoiseOnTheCountAreAuditedUpToIt(t *testing.T) {
	eachAudit(t, protocol.NotPrivate, func(t *testing.T, c engine.Config) {
		hasEarlierRound := c.Protocol.Name != "central"
		if r := testenv.Must(engine.Audit(t.Context(), c)); r.Violated || hasEarlierRound && r.RoundOneRatio < 0.9 {
			t.Errorf("%+v", r)
		}
	})
}
