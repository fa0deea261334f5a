package report

import (
	"cmp"
	"slices"
	"strings"

	"github.com/grouprr/grouprr/bench"
	"github.com/grouprr/grouprr/bench/internal/partition"
	"github.com/grouprr/grouprr/bench/internal/prose"
	"github.com/grouprr/grouprr/bench/internal/sweep"
	"github.com/grouprr/grouprr/internal/units"
)

// study is what a scaling study has in place of winners and the usual plots.
type study struct {
	Answer
	steps   sweep.Steps
	problem string
}

func onGrowingGraph(r *row) bool { return r.Setting.Workers == 0 }

func (s *section) planStudy() {
	along := []*dimension{bySize}
	var rows []*row
	facets := s.facetsOf(timeAxis, where(where(s.plotted, onGrowingGraph), timeAxis.has), along...)
	if len(facets) > 0 {
		rows = facets[0]
	}
	if len(facets) > 1 {
		first, _ := s.describe(rows, along...)
		s.warn("More than the size varies, so the answer about growth is only for %s.", first)
	}
	slices.SortStableFunc(rows, edgesAxis.compare)
	clips := map[int]*row{}
	for _, same := range partition.By(rows, nameOf) {
		curve := Curve{Algorithm: algorithmOf(same[0]), Name: same[0].name}
		for _, r := range same {
			curve.Points = append(curve.Points, Point{
				Nodes: r.Nodes, Edges: r.Edges, Records: r.records,
				Seconds: r.stats.TrialSeconds, Memory: r.stats.PeakMemoryBytes,
			})
			if curve.Algorithm == Clip {
				clips[r.Nodes] = r
			}
		}
		s.study.Curves = append(s.study.Curves, curve)
		s.study.Memory = cmp.Or(s.study.steps.Memory, same[0].Hardware.MemoryBytes)
		s.study.problem, _ = s.describe(rows, along...)
	}
	slowdown := measured("smooth-over-clip", "time_ratio", "time of smooth / time of clipping", plain,
		func(r *row) *bench.Measure {
			if algorithmOf(r) != Smooth || clips[r.Nodes] == nil {
				return nil
			}
			return new(r.stats.TrialSeconds.Over(clips[r.Nodes].stats.TrialSeconds))
		})
	slowdown.Linear = true
	expected := errorQuantity(errorAxis.column, errorAxis.Axis, func(r *row) *bench.Errors {
		if algorithmOf(r) != Smooth && algorithmOf(r) != Clip {
			return nil
		}
		return r.stats.Relative
	})
	for _, y := range []quantity{timeAxis, memoryAxis, slowdown, expected} {
		if facet := where(rows, y.has); len(distinct(facet, bySize.key)) > 1 {
			s.addCurves(s.newFigure(kindOf(y, edgesAxis), timeTopic, facet, along...), edgesAxis, y, facet, along, nil)
		}
	}
	s.planSpeedUps(where(s.plotted, func(r *row) bool { return !onGrowingGraph(r) }))
}

func (s *section) studyFindings() []string {
	findings := s.study.Findings()
	for _, u := range s.speedUps {
		findings = append(findings, u.finding())
	}
	for _, c := range where(s.cells, onGrowingGraph) {
		if c.status() != "" {
			findings = append(findings, c.name+" dropped out at "+units.Count(c.Nodes)+" nodes: "+c.reason()+".")
		}
	}
	if s.study.steps.Stopped != "" {
		findings = append(findings, prose.Printable(s.study.steps.Stopped))
	}
	return findings
}

func (s *study) extras() (extras []extra) {
	if s == nil {
		return nil
	}
	for _, t := range s.Tables() {
		t.Header = slices.Insert(t.Header, 0, "problem")
		t.Labels++
		for at := range t.Rows {
			t.Rows[at] = slices.Insert(t.Rows[at], 0, s.problem)
		}
		extras = append(extras, extra{t.Name, t.Heading, t.Key, t.Table})
	}
	return extras
}

// Answers returns, for a terminal, the tables and findings of the scaling studies and races in the report.
func (r *Report) Answers(width int) string {
	var parts []string
	for _, s := range r.sections {
		if s.study != nil || s.race {
			parts = append(parts, s.conclusions(width)...)
			for _, warning := range s.warnings {
				parts = append(parts, prose.Wrap("Warning: "+warning, width, ""))
			}
		}
	}
	return strings.Join(parts, "\n")
}
