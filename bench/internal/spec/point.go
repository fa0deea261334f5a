package spec

import (
	"cmp"

	"github.com/grouprr/grouprr/bench/internal/axes"
	"github.com/grouprr/grouprr/bench/internal/source"
)

// point is one value from each axis but the algorithms. A zero stands for an axis that the spec leaves out.
type point struct {
	axes.Setting
	recipe  Recipe
	maxWork float64
}

// specAxis is one of a spec's lists.
type specAxis struct {
	name   string
	shown  *axes.Axis // how a trial shows it
	decode key
	count  int                       // of its values
	set    func(p *point, value int) // by the value's index
	// prominent is set where a cell's label names the value even if there is only one.
	prominent bool
}

func listed[S ~[]T, T any](shown *axes.Axis, values *S, item func(*T) key, set func(*point, T)) specAxis {
	return specAxis{
		name: shown.Name, shown: shown, decode: axisOf(values, item), count: len(*values),
		set: func(p *point, value int) { set(p, (*values)[value]) },
	}
}

func (a specAxis) called(name string) specAxis {
	a.name = name
	return a
}

func (a specAxis) readBy(decode key) specAxis {
	a.decode = decode
	return a
}

func (a specAxis) inLabels() specAxis {
	a.prominent = true
	return a
}

// cross returns a copy of every point for each value, or the points as they are if there are no values.
func (a specAxis) cross(points []point) (crossed []point) {
	if a.count == 0 {
		return points
	}
	for _, p := range points {
		for value := range a.count {
			a.set(&p, value)
			crossed = append(crossed, p)
		}
	}
	return crossed
}

// points returns the product of the axes for one graph.
func (s Spec) points(g Graph) []point {
	points := []point{{
		Setting: axes.Setting{Warmup: s.Warmup, Exact: s.Exact, Wire: s.Wire},
		recipe:  Recipe{Path: g.Path, Name: g.Name, Reading: g.Reading},
		maxWork: cmp.Or(g.MaxTrialWork, s.MaxTrialWork),
	}}
	for _, a := range s.forGraph(g).axes() {
		points = a.cross(points)
	}
	for at, p := range points {
		if p.recipe.Nodes != 0 || p.recipe.Order == source.AtRandom {
			points[at].recipe.Seed = p.Seed
		}
	}
	return points
}
