package output

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/grouprr/grouprr/engine"
	"github.com/grouprr/grouprr/internal/units"
)

// Audits writes one row for each report, and then witnesses: all of them where there are few reports, and
// otherwise each report's worst, with usual parameters if those suffice for a violation.
func Audits(reports []engine.AuditReport) string {
	table := Table{Header: []string{"algorithm", "subgraph", "guarantee", "verdict", "round 1", "count", "scale", "pairs"}, Labels: 4}
	witnesses := ""
	for _, r := range reports {
		worst := map[engine.AuditCheck]float64{}
		for _, w := range r.Witnesses {
			worst[w.Check] = max(worst[w.Check], w.Ratio)
		}
		row := []string{r.Algorithm.String(), string(r.Subgraph), string(r.Guarantee), verdict(r), ratio(r.RoundOneRatio), Missing, Missing, Missing}
		if r.Pairs > 0 {
			copy(row[5:], []string{ratio(worst[engine.CountChange]), ratio(worst[engine.ScaleChange]), units.Count(r.Pairs)})
		}
		table.Add(row...)
		shown := slices.Clone(r.Witnesses)
		if len(reports) > 4 && len(shown) > 0 {
			shown = slices.DeleteFunc(shown, func(w engine.AuditWitness) bool { return w.Unusual && r.Violated && !r.NeedsUnusual })
		}
		slices.SortStableFunc(shown, func(a, b engine.AuditWitness) int { return cmp.Compare(b.Ratio, a.Ratio) })
		for at, w := range shown {
			if at == 0 || len(reports) <= 4 {
				witnesses += witness(r, w)
			}
		}
	}
	return table.Text() + `
Each figure is the worst found over what the guarantee allows, so above 1 is a violation: round 1's
likelihood ratio over e^ε1, a count's change over what its noise hides, and the logarithm of the change
in the noise's scale over β. Unusual parameters are a very large ε2, or a published degree far below the truth.
` + witnesses
}

func verdict(r engine.AuditReport) string {
	switch {
	case r.NeedsUnusual:
		return "violated, with unusual parameters only"
	case r.Violated:
		return "violated, with usual parameters"
	case r.Guarantee == engine.NotPrivate:
		return "adds no noise; round 1 holds"
	default:
		return "no violation found"
	}
}

func ratio(value float64) string {
	if value == math.MaxFloat64 {
		return "∞"
	}
	return fmt.Sprintf("%.3f", value)
}

func witness(r engine.AuditReport, w engine.AuditWitness) string {
	kind, list := "usual", fmt.Sprint(w.Neighbors)
	if w.Unusual {
		kind = "unusual"
	}
	const most = 12
	if len(w.Neighbors) > most {
		list = fmt.Sprintf("%v and %d more (see --format json)", w.Neighbors[:most], len(w.Neighbors)-most)
	}
	return fmt.Sprintf(`
%s, %ss: %s ratio %s, with %s parameters
  %d nodes, ε = %g, split %v, reduction %g; user %d, who published degree %d
  adding node %d to the neighbours %s
  moves the count from %.6g to %.6g, and the noise scale from %.6g to %.6g
`, r.Algorithm, r.Subgraph, w.Check, ratio(w.Ratio), kind, w.Nodes, w.Epsilon, w.Split, w.Reduction, w.User, w.PublishedDegree,
		w.Added, list, w.Counts[0], w.Counts[1], w.Scales[0], w.Scales[1])
}
