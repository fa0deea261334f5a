package report

import (
	"cmp"
	"fmt"
	"maps"
	"path"
	"slices"
	"strings"

	"github.com/grouprr/grouprr/bench/internal/chart"
	"github.com/grouprr/grouprr/bench/internal/output"
	"github.com/grouprr/grouprr/engine"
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
		matched, _ := path.Match(strings.ReplaceAll(strings.ToLower(pattern), "_", "-"), name) // a bad pattern matches nothing
		return matched || pattern == name
	}
	present := distinct(r.cells(), algorithmOf)
	for _, pattern := range r.options.Series {
		if !slices.ContainsFunc(present, func(name string) bool { return matches(pattern, name) }) {
			return OptionError{fmt.Errorf("--series %q matches none of the algorithms in the results: %s", pattern, output.List(present, 40))}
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
			return OptionError{fmt.Errorf("--rename %q must be OLD=NEW, where OLD is among %s", wish, output.List(present, 40))}
		}
		renamed[old] = wish[len(old)+1:]
	}
	shown := func(name string) string { return output.Printable(cmp.Or(renamed[name], name)) }
	for _, alike := range groupBy(algorithms, shown) {
		if len(alike) > 1 && len(renamed) > 0 {
			return OptionError{fmt.Errorf("--rename would give %s the one name %q", output.List(alike, 4), shown(alike[0]))}
		}
	}
	for _, s := range r.sections {
		first := s.synonyms()
		for _, c := range s.cells {
			c.name, c.renamed = shown(algorithmOf(c)), renamed[algorithmOf(c)] != ""
			c.graph = output.Printable(cmp.Or(renamed[c.Graph], shown(cmp.Or(first[c.Graph], c.Graph))))
		}
	}
	return nil
}

// synonyms finds the graphs that two folders know under different names, and gives each the first of them.
func (s *section) synonyms() map[string]string {
	first := map[string]string{}
	for _, same := range groupBy(where(s.cells, func(c *row) bool { return c.checksum != "" }), func(c *row) string { return c.checksum }) {
		for _, c := range same {
			ownToo := slices.ContainsFunc(same, func(other *row) bool { return other.source == c.source && other.Graph != c.Graph })
			if c.Graph != same[0].Graph && !ownToo {
				first[c.Graph] = same[0].Graph
				s.note("%s is the same graph as %s, and is shown as that.", c.Graph, same[0].Graph)
			}
		}
	}
	return first
}

// giveStyles goes by the algorithms' own names and by the built-in catalog, so that neither a new name nor a program
// with further protocols changes a colour.
func (r *Report) giveStyles() {
	builtIn := []string{engine.DefaultAlgorithm(engine.Triangle).String()} // the first style is the clearest
	for _, p := range (*engine.Catalog)(nil).All() {
		if p.Name != builtIn[0] {
			builtIn = append(builtIn, p.Name)
		}
	}
	keys := map[*row]string{}
	for _, s := range r.sections {
		for _, same := range groupBy(s.cells, algorithmOf) {
			apart := s.findRepeats(same)
			for _, c := range same {
				if keys[c] = algorithmOf(c); apart {
					c.name += " [" + c.source + "]"
				}
				if apart && c.source != same[0].source {
					keys[c] += " " + c.source
				}
			}
		}
	}
	styles := chart.Styles(builtIn, slices.Collect(maps.Values(keys)))
	for c, key := range keys {
		c.style = styles[key]
	}
}

// findRepeats looks for a setting of one algorithm that several sources have. If their estimates agree, the one with
// the most trials stands for all. If not, the sources ran different things under one name, and must be kept apart.
func (s *section) findRepeats(cells []*row) (apart bool) {
	ran := where(cells, func(c *row) bool { return len(c.records) > 0 })
	alike := groupBy(ran, func(c *row) setting {
		key := settingOf(c.Record)
		key.graph, key.order, key.rowMode, key.kernel = c.graph, cmp.Or(c.order, defaultOrder), c.rowMode, c.kernel
		return key
	})
	for _, same := range alike {
		estimates := map[int]float64{}
		for _, c := range same {
			for _, record := range c.records {
				if estimate, seen := estimates[record.Trial]; seen && estimate != record.Estimate {
					s.note("%s has different estimates for one setting in different sources, so each source has its own series.", c.name)
					return true
				}
				estimates[record.Trial] = record.Estimate
			}
		}
	}
	for _, same := range alike {
		fullest := slices.MaxFunc(same, func(a, b *row) int { return len(a.records) - len(b.records) })
		for _, c := range same {
			if c.repeat = c != fullest; c.repeat && c.source != fullest.source {
				s.note("Where several sources have one setting, the tables list each, and the plots show the one with the most trials.")
			}
		}
	}
	return false
}
