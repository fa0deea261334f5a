package schedule

import (
	"cmp"
	"container/heap"
	"fmt"
	"iter"
	"slices"
	"strconv"
	"strings"

	"github.com/grouprr/grouprr/bench/internal/store"
)

// This file divides a sweep among shards. The division depends on the manifest alone and not on what has been run, so
// shards need not talk to each other.

// Shard is one of Count parts of a sweep, counted from 0. The zero value is the whole sweep.
type Shard struct{ Index, Count int }

// MostShards is above the size of job array that clusters allow.
const MostShards = 100_000

// UnmarshalText reads "I/N".
func (s *Shard) UnmarshalText(text []byte) error {
	index, count, _ := strings.Cut(string(text), "/")
	var indexErr, countErr error
	s.Index, indexErr = strconv.Atoi(index)
	s.Count, countErr = strconv.Atoi(count)
	if indexErr != nil || countErr != nil || s.Index < 0 || s.Index >= s.Count || s.Count > MostShards {
		return fmt.Errorf("a shard is I/N, with I from 0 to N-1 and N at most %d", MostShards)
	}
	return nil
}

// Work returns the forecast for one of a cell's trials. A program's is a guess.
func Work(c *store.Cell) float64 {
	if c.Program != "" {
		return 1e8
	}
	return max(1, c.Forecast.Work)
}

// Part returns all groups of a manifest, each with what a shard has still to run of it.
func Part(m *store.Manifest, folder *store.Folder, shard Shard) ([]*Group, error) {
	return resumeAll(m, folder, shard.Count, func(to int, _ Span) bool { return to == shard.Index })
}

// Remaining returns how many trials are due in each of count shards.
func Remaining(m *store.Manifest, folder *store.Folder, count int) ([]int, error) {
	due, shardOf := make([]int, count), make([]int, len(m.Cells))
	groups, err := resumeAll(m, folder, count, func(to int, s Span) bool {
		shardOf[s.Cell] = to
		if !m.Spec.Adapts() {
			due[to] += s.Len() - folder.Count(m.Identity(s.Cell), s.First, s.End)
		}
		return m.Spec.Adapts()
	})
	for _, g := range groups {
		for _, s := range g.Due {
			due[shardOf[s.Cell]] += s.Len()
		}
	}
	return due, err
}

// resumeAll deals the trials to count shards, and makes those due that are taken and not yet stored.
func resumeAll(m *store.Manifest, folder *store.Folder, count int, take func(to int, s Span) bool) ([]*Group, error) {
	var groups []*Group
	groupOf := make([]*Group, len(m.Cells))
	for _, cells := range groupsOf(m) {
		g := newGroup(m, cells)
		groups = append(groups, g)
		for _, cell := range cells {
			groupOf[cell] = g
		}
	}
	resumed := map[*Group]bool{}
	for to, s := range Deal(m, count) {
		g := groupOf[s.Cell]
		switch {
		case !take(to, s) || resumed[g]:
		case m.Spec.Adapts():
			resumed[g] = true
			if err := g.resume(folder); err != nil {
				return nil, err
			}
		default:
			g.claim(s, folder)
		}
	}
	return groups, nil
}

// claim makes those trials of a span due that the folder lacks.
func (g *Group) claim(s Span, folder *store.Folder) {
	id := g.manifest.Identity(s.Cell)
	stored := folder.Count(id, s.First, s.End)
	g.Kept += stored
	for number := s.First; stored < s.Len() && number < s.End; number++ {
		if folder.Count(id, number, number+1) == 0 {
			g.Due = extend(g.Due, s.Cell, number)
		}
	}
}

// Deal yields the trials that a manifest lists, each with its shard: the costliest first, each to the shard with the
// least work so far. A program's trials have no forecast, and go to the shards in turn. Where trials depend on those
// before, a whole group goes to one shard.
func Deal(m *store.Manifest, count int) iter.Seq2[int, Span] {
	if m.Spec.Adapts() || count <= 1 {
		return dealGroups(m, max(1, count))
	}
	return func(yield func(int, Span) bool) {
		// A program's cell comes last, and adds no load that counts.
		work := func(cell int) float64 { return max(1, m.Cells[cell].Forecast.Work) }
		var cells []int
		for _, group := range groupsOf(m) {
			cells = append(cells, distinct(m, group)...)
		}
		slices.SortStableFunc(cells, func(a, b int) int { return cmp.Compare(work(b), work(a)) })
		shards, turn := newLoads(count), 0
		for _, cell := range cells {
			for number := range m.Cells[cell].Trials {
				to := turn % count
				if m.Cells[cell].Program != "" {
					turn++
				} else {
					to = shards.addToLeast(work(cell))
				}
				if !yield(to, Span{cell, number, number + 1}) {
					return
				}
			}
		}
	}
}

func dealGroups(m *store.Manifest, count int) iter.Seq2[int, Span] {
	type weighed struct {
		cells []int
		work  float64
	}
	var groups []weighed
	for _, cells := range groupsOf(m) {
		g := weighed{cells: distinct(m, cells)}
		for _, cell := range g.cells {
			g.work += float64(m.Cells[cell].Trials) * Work(&m.Cells[cell])
		}
		groups = append(groups, g)
	}
	slices.SortStableFunc(groups, func(a, b weighed) int { return cmp.Compare(b.work, a.work) })
	return func(yield func(int, Span) bool) {
		shards := newLoads(count)
		for _, g := range groups {
			to := shards.addToLeast(g.work)
			for _, cell := range g.cells {
				if !yield(to, Span{cell, 0, m.Cells[cell].Trials}) {
					return
				}
			}
		}
	}
}

// distinct returns the cells that have trials, without those that share an earlier one's.
func distinct(m *store.Manifest, cells []int) (own []int) {
	seen := map[store.Identity]bool{}
	for _, cell := range cells {
		if id := m.Identity(cell); m.Cells[cell].Trials > 0 && !seen[id] {
			seen[id] = true
			own = append(own, cell)
		}
	}
	return own
}

// loads is a heap of the shards, with the one that has the least work on top.
type loads []load

type load struct {
	shard int
	work  float64
}

func newLoads(count int) loads {
	all := make(loads, count)
	for at := range all {
		all[at].shard = at
	}
	return all
}

// addToLeast gives work to the shard that has least, the first of equals, and returns it.
func (l *loads) addToLeast(work float64) (shard int) {
	least := &(*l)[0]
	shard = least.shard
	least.work += work
	heap.Fix(l, 0)
	return shard
}

func (l loads) Len() int      { return len(l) }
func (l loads) Swap(a, b int) { l[a], l[b] = l[b], l[a] }
func (l loads) Less(a, b int) bool {
	return cmp.Or(cmp.Compare(l[a].work, l[b].work), l[a].shard-l[b].shard) < 0
}

// The number of shards never changes, so the heap calls neither of these.
func (loads) Push(any) {}
func (loads) Pop() any { return nil }
