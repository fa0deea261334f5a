package report

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/grouprr/grouprr/bench/internal/output"
	"github.com/grouprr/grouprr/engine"
	"github.com/grouprr/grouprr/engine/protocol"
	"github.com/grouprr/grouprr/internal/units"
)

// dimension is one way in which rows can differ.
type dimension struct {
	name   string
	words  func(*row) string  // a row's value, such as "ε = 1"; empty where it has none
	number func(*row) float64 // what the words round or leave out, if anything
	label  string             // for an axis
}

func (d *dimension) key(r *row) string {
	if words := d.words(r); d.number == nil || words == "" {
		return words
	}
	return fmt.Sprint(d.words(r), " ", d.number(r))
}

// unlessZero formats a value that is zero where it does not apply.
func unlessZero[T comparable](format string, value T) string {
	var zero T
	if value == zero {
		return ""
	}
	return fmt.Sprintf(format, value)
}

// defaultOrder is how nodes are numbered unless a spec says otherwise.
const defaultOrder = "id"

var (
	byGraph    = &dimension{name: "graph", words: graphOf}
	bySubgraph = &dimension{name: "subgraph", words: func(r *row) string { return string(r.Subgraph) }}
	bySize     = &dimension{name: "nodes", words: func(r *row) string { return fmt.Sprint("n = ", r.Nodes) }, number: func(r *row) float64 { return float64(r.Edges) }}
	byEpsilon  = &dimension{name: "epsilon", words: func(r *row) string { return fmt.Sprint("ε = ", r.Epsilon) }}
	byProtect  = &dimension{name: "protect", words: func(r *row) string { return "protect " + string(cmp.Or(r.Protect, protocol.ProtectList)) }}

	byCommunication = &dimension{name: "communication", number: func(r *row) float64 { return r.DownloadBudget }, words: func(r *row) string {
		if r.DownloadBudget != 0 {
			return "budget " + units.Bytes(r.DownloadBudget)
		}
		return unlessZero("reduction %g", r.Reduction)
	}}
	bySplit = &dimension{name: "split", words: func(r *row) string {
		if r.Split == (engine.Split{}) {
			return ""
		}
		return fmt.Sprintf("split %g,%g,%g", r.Split[0], r.Split[1], r.Split[2])
	}}
	byCodec   = &dimension{name: "codec", words: func(r *row) string { return r.Codec.String() + " codec" }}
	byOrder   = &dimension{name: "order", words: func(r *row) string { return unlessZero("%s order", r.order) }}
	byRows    = &dimension{name: "rows", words: func(r *row) string { return unlessZero("%s rows", r.rowMode) }}
	byKernel  = &dimension{name: "kernel", words: func(r *row) string { return unlessZero("%s kernel", r.kernel) }}
	bySeed    = &dimension{name: "seed", words: func(r *row) string { return fmt.Sprint("seed ", r.Seed) }}
	byWorkers = &dimension{name: "workers", words: func(r *row) string {
		if r.Workers == 0 {
			return ""
		}
		return output.Plural(r.Workers, "worker")
	}}

	// problem is what makes the task. Rows that differ in one of these share a plot only if it runs along that one.
	problem = []*dimension{byGraph, bySubgraph, bySize, byEpsilon, byProtect}
)

// parameterDimensions returns a dimension for each parameter that a row has, in the catalog's order.
func parameterDimensions(rows []*row, catalog *engine.Catalog) (dimensions []*dimension) {
	present := map[string]bool{}
	for _, values := range distinct(rows, func(r *row) protocol.Values { return r.values }) {
		for name := range values.All() {
			present[name] = true
		}
	}
	all := catalog.Parameters()
	for _, name := range slices.Sorted(maps.Keys(present)) {
		all = append(all, protocol.Parameter{Name: name})
	}
	for _, p := range all {
		if !present[p.Name] {
			continue
		}
		delete(present, p.Name)
		inWords := output.Printable(strings.ReplaceAll(p.Name, "_", " "))
		dimensions = append(dimensions, &dimension{
			name: p.Name, label: strings.TrimSpace(inWords + " " + p.Symbol),
			number: func(r *row) float64 { return r.values.Get(p.Name) },
			words: func(r *row) string {
				if value, has := r.values.Lookup(p.Name); has {
					return fmt.Sprintf("%s %.4g", inWords, value)
				}
				return ""
			},
		})
	}
	return dimensions
}
