package compare

import (
	"math"
	"slices"
	"strings"

	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/engine"
	"github.com/grouprr/grouprr/engine/protocol"
	"github.com/grouprr/grouprr/internal/units"
)

// CommonBudget returns, as a user would type it, a download budget that every algorithm accepts in place of the
// run's other ways to set the communication. It returns "" where the downloads are within a factor of two
// already, or it finds none. Each candidate is really planned, so the advice works when it is followed.
func CommonBudget(g *csr.Graph, catalog *engine.Catalog, configs []engine.Config, downloads []float64) string {
	var flexible []engine.Config
	var fixed, free []float64
	for at, c := range configs {
		p, err := catalog.Find(c.Algorithm.String())
		switch {
		case err != nil || c.DownloadBudget != 0:
			return ""
		case p.Fit != nil:
			flexible = append(flexible, withoutSize(c, p))
			free = append(free, downloads[at])
		case downloads[at] > 0:
			fixed = append(fixed, downloads[at])
		}
	}
	all := slices.Concat(fixed, free)
	if len(flexible) == 0 || slices.Max(all) <= 2*slices.Min(all) {
		return ""
	}
	// An algorithm that cannot change its size sets it for the others. Then come sizes from the largest down.
	const steps = 8
	candidates, largest, smallest := fixed, slices.Max(all), max(1, slices.Min(all))
	for step := range steps + 1 {
		candidates = append(candidates, largest*math.Pow(smallest/largest, float64(step)/steps))
	}
	for _, candidate := range candidates {
		typed := strings.ReplaceAll(units.Bytes(candidate), " ", "")
		budget, err := units.ParseBytes(typed)
		if err == nil && !slices.ContainsFunc(flexible, func(c engine.Config) bool {
			c.DownloadBudget = budget
			_, err := engine.NewPlan(g, c)
			return err != nil
		}) {
			return typed
		}
	}
	return ""
}

// withoutSize clears all that sets the size of a config's download, so that a budget can take its place.
func withoutSize(c engine.Config, p *protocol.Protocol) engine.Config {
	c.Reduction = 0
	for _, parameter := range p.Parameters {
		if parameter.Sizes {
			c.Values = c.Values.Without(parameter.Name)
		}
	}
	return c
}
