package report

import (
	"cmp"
	"slices"

	"github.com/grouprr/grouprr/bench"
	"github.com/grouprr/grouprr/bench/internal/chart"
	"github.com/grouprr/grouprr/bench/internal/host"
	"github.com/grouprr/grouprr/bitset"
	"github.com/grouprr/grouprr/engine"
	"github.com/grouprr/grouprr/engine/protocol"
)

// row is one setting of one algorithm, with its trials.
type row struct {
	bench.Record // the first trial, or without one the settings that were asked for
	records      []bench.Record
	stats        bench.Summary
	values       protocol.Values // of the parameters

	source string // the folder or the file
	// What only a sweep knows.
	cell, wanted       int
	order, checksum    string
	rowMode            engine.RowMode // as asked for
	kernel             string         // as asked for
	sampled, generated bool
	failure, skipped   string
	machines           []machine

	name, graph string // as they are shown
	renamed     bool
	style       chart.Style
	repeat      bool                  // another source has the same trials, and stands for this row in plots
	pinned      map[*dimension]string // see section.pin
}

// machine is what times were measured with.
type machine struct {
	version  string
	workers  int
	hardware host.Hardware
}

func (r *row) add(record bench.Record) {
	if r.records = append(r.records, record); len(r.records) == 1 {
		r.Record = record
	}
}

func (r *row) private() bool { return r.Guarantee != engine.NotPrivate }

func nameOf(r *row) string  { return r.name }
func graphOf(r *row) string { return r.graph }

// setting is what the trials of a row share.
type setting struct {
	graph, order, kernel       string
	nodes, workers             int
	edges                      int64
	subgraph                   engine.Subgraph
	algorithm                  engine.Algorithm
	protect                    protocol.Protect
	epsilon, reduction, budget float64
	split                      engine.Split
	values                     protocol.Values
	codec                      bitset.Codec
	rowMode                    engine.RowMode
	seed                       uint64
	measured, counted          bool
}

func settingOf(r bench.Record) setting {
	return setting{
		r.Graph, "", "", r.Nodes, r.Workers, r.Edges, r.Subgraph, r.Algorithm, cmp.Or(r.Protect, protocol.ProtectList),
		r.Epsilon, r.Reduction, r.DownloadBudget, r.Split, r.Settings(), r.Codec, "", r.Seed, r.Wire != nil, r.Exact != nil,
	}
}

// groupBy splits items by a key, in the order in which the keys first occur.
func groupBy[T any, K comparable](items []T, key func(T) K) (groups [][]T) {
	places := map[K]int{}
	for _, item := range items {
		k := key(item)
		if _, seen := places[k]; !seen {
			places[k], groups = len(groups), append(groups, nil)
		}
		groups[places[k]] = append(groups[places[k]], item)
	}
	return groups
}

// distinct returns the keys of items, each once and without the zero value, in the order in which they first occur.
func distinct[T any, K comparable](items []T, key func(T) K) (keys []K) {
	var zero K
	for _, group := range groupBy(items, key) {
		if k := key(group[0]); k != zero {
			keys = append(keys, k)
		}
	}
	return keys
}

// where returns the rows that pass a test.
func where(rows []*row, test func(*row) bool) []*row {
	return slices.DeleteFunc(slices.Clone(rows), func(r *row) bool { return !test(r) })
}
