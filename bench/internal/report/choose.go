package report

import (
	"cmp"
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/grouprr/grouprr/bench/internal/axes"
	"github.com/grouprr/grouprr/bench/internal/partition"
	"github.com/grouprr/grouprr/bench/internal/prose"
)

// OptionError reports an option that does not suit the results.
type OptionError struct{ error }

func (r *Report) cells() (cells []*row) {
	for _, s := range r.sections {
		cells = append(cells, s.cells...)
	}
	return cells
}

func algorithmOf(r *row) string { return r.Algorithm.String() }

// choose keeps the algorithms of Options.Series, in its order.
func (r *Report) choose() error {
	matches := func(pattern, name string) bool {
		// A bad pattern matches nothing.
		matched, _ := path.Match(strings.ReplaceAll(strings.ToLower(pattern), "_", "-"), name)
		return matched || pattern == name
	}
	present := distinct(r.cells(), algorithmOf)
	for _, pattern := range r.options.Series {
		if !slices.ContainsFunc(present, func(name string) bool { return matches(pattern, name) }) {
			return OptionError{fmt.Errorf("--series %q matches none of the algorithms in the results: %s", pattern,
				prose.List(present, 40))}
		}
	}
	if len(r.options.Series) == 0 {
		return nil
	}
	rank := func(c *row) int {
		return slices.IndexFunc(r.options.Series, func(pattern string) bool { return matches(pattern, algorithmOf(c)) })
	}
	for _, s := range r.sections {
		s.cells = where(s.cells, func(c *row) bool { return rank(c) >= 0 })
		slices.SortStableFunc(s.cells, func(a, b *row) int { return rank(a) - rank(b) })
	}
	r.sections = slices.DeleteFunc(r.sections, func(s *section) bool { return len(s.cells) == 0 })
	return nil
}

// rename gives every cell the names under which it is shown. Either side of OLD=NEW may itself hold an equals sign.
func (r *Report) rename() error {
	cells, renamed := r.cells(), map[string]string{}
	algorithms := distinct(cells, algorithmOf)
	present := slices.Concat(algorithms, distinct(cells, func(c *row) string { return c.Graph }))
	for _, wish := range r.options.Renames {
		old := ""
		for _, name := range present {
			if strings.HasPrefix(wish, name+"=") && len(name) > len(old) {
				old = name
			}
		}
		if old == "" || strings.TrimSpace(wish[len(old)+1:]) == "" {
			return OptionError{fmt.Errorf("--rename %q must be OLD=NEW, where OLD is among %s", wish,
				prose.List(present, 40))}
		}
		renamed[old] = wish[len(old)+1:]
	}
	shown := func(name string) string { return prose.Printable(cmp.Or(renamed[name], name)) }
	for _, alike := range partition.By(algorithms, shown) {
		if len(alike) > 1 && len(renamed) > 0 {
			return OptionError{fmt.Errorf("--rename would give %s the one name %q", prose.List(alike, 4),
				shown(alike[0]))}
		}
	}
	for _, s := range r.sections {
		first := s.synonyms()
		for _, c := range s.cells {
			c.name, c.renamed = shown(algorithmOf(c)), renamed[algorithmOf(c)] != ""
			c.named = c.renamed || len(r.options.Series) > 0
			c.graph = prose.Printable(cmp.Or(renamed[c.Graph], shown(cmp.Or(first[c.Graph], c.Graph))))
		}
	}
	return nil
}

// synonyms finds the graphs that two folders know under different names, and gives each the first of them.
func (s *section) synonyms() map[string]string {
	first := map[string]string{}
	summed := where(s.cells, func(c *row) bool { return c.GraphChecksum != "" })
	for _, same := range partition.By(summed, func(c *row) string { return c.GraphChecksum }) {
		for _, c := range same {
			ownToo := slices.ContainsFunc(same, func(other *row) bool {
				return other.source == c.source && other.Graph != c.Graph
			})
			if c.Graph != same[0].Graph && !ownToo {
				first[c.Graph] = same[0].Graph
				s.note("%s is the same graph as %s, and is shown as that.", c.Graph, same[0].Graph)
			}
		}
	}
	return first
}

// separateSeries tells apart the different things that ran under one name.
func (r *Report) separateSeries() {
	for _, s := range r.sections {
		for _, same := range partition.By(s.cells, algorithmOf) {
			s.separate(same)
		}
	}
}

// separate adds to the names of one algorithm's cells what tells their series apart.
func (s *section) separate(cells []*row) {
	key := func(c *row) string { return c.source }
	label := key
	switch {
	case len(distinct(cells, byCode.key)) > 1:
		s.note("%s has results of different code, so each has its own series.", cells[0].name)
		key = func(c *row) string { return cmp.Or(c.Code, c.source) }
		label = func(c *row) string { return cmp.Or(byCode.words(c), c.source) }
	case disagree(cells):
		s.note("%s has different estimates for one setting in different sources, so each source has its own series.",
			cells[0].name)
	default:
		s.markRepeats(cells)
		return
	}
	for _, series := range partition.By(cells, key) {
		for _, c := range series {
			c.name += " [" + label(c) + "]"
		}
		s.separate(series)
	}
}

// sameSettings groups the cells that have trials by all that their errors and times belong to, their origin aside.
func sameSettings(cells []*row) [][]*row {
	return partition.By(where(cells, func(c *row) bool { return len(c.trials) > 0 }), func(c *row) string {
		t := c.Trial
		t.Graph, t.Code = c.graph, ""
		return axes.ResultKey(&t) + axes.Key(&t, axes.With(axes.Timing))
	})
}

// disagree reports whether two sources have different estimates for one trial.
func disagree(cells []*row) bool {
	if len(distinct(cells, func(c *row) string { return c.source })) < 2 {
		return false
	}
	for _, same := range sameSettings(cells) {
		estimates := map[int]float64{}
		for _, c := range same {
			for _, record := range c.records {
				if estimate, seen := estimates[record.Trial]; seen && estimate != record.Estimate {
					return true
				}
				estimates[record.Trial] = record.Estimate
			}
		}
	}
	return false
}

// markRepeats lets the row with the most trials stand for all that have its setting.
func (s *section) markRepeats(cells []*row) {
	for _, same := range sameSettings(cells) {
		fullest := slices.MaxFunc(same, func(a, b *row) int { return len(a.records) - len(b.records) })
		for _, c := range same {
			c.repeat = c != fullest
			if c.repeat && c.source != fullest.source {
				s.note("Where several sources have one setting, the tables list each, " +
					"and the plots show the one with the most trials.")
			}
		}
	}
}
