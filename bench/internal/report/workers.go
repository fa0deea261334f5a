package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/grouprr/grouprr/bench"
	"github.com/grouprr/grouprr/bench/internal/chart"
	"github.com/grouprr/grouprr/bench/internal/document"
	"github.com/grouprr/grouprr/bench/internal/partition"
	"github.com/grouprr/grouprr/internal/units"
)

// speedUp is rows that differ in their workers, each with the row of its algorithm that has the fewest.
type speedUp struct {
	title string
	rows  []*row
	base  map[*row]*row
}

// factor is how many times faster a row is than its base.
func (u speedUp) factor(r *row) *bench.Measure {
	if r == u.base[r] {
		return exactly(1)
	}
	return new(u.base[r].stats.TrialSeconds.Over(r.stats.TrialSeconds))
}

// efficiency is the speed-up over the rise in workers.
func (u speedUp) efficiency(r *row) *bench.Measure {
	return new(u.factor(r).Over(*exactly(float64(r.Workers) / float64(u.base[r].Workers))))
}

func percent(share float64) string { return fmt.Sprintf("%.0f%%", 100*share) }

func (s *section) planSpeedUps(rows []*row) {
	rows = where(where(rows, timeAxis.has), workersAxis.has)
	for _, facet := range s.facetsOf(timeAxis, rows, byWorkers) {
		u := speedUp{base: map[*row]*row{}}
		for _, same := range partition.By(facet, nameOf) {
			slices.SortStableFunc(same, workersAxis.compare)
			for _, r := range same {
				u.base[r] = same[0]
				if len(same) > 1 {
					u.rows = append(u.rows, r)
				}
			}
		}
		if len(u.rows) > 0 {
			u.title, _ = s.describe(u.rows, byWorkers)
			s.speedUps = append(s.speedUps, u)
		}
	}
	if len(s.speedUps) > mostOfAScaling {
		s.note("Only the first %d of %d plots of speed-up are drawn. The table has all.", mostOfAScaling, len(s.speedUps))
	}
	for _, u := range s.speedUps[:min(len(s.speedUps), mostOfAScaling)] {
		counts := distinct(u.rows, func(r *row) float64 { return float64(r.Workers) })
		slices.Sort(counts)
		over := strings.Join(distinct(u.rows, func(r *row) string { return byWorkers.words(u.base[r]) }), " or ")
		speedUp := measured("speedup", "speedup", "speed-up over "+over, plain, u.factor)
		s.planWorkers(u, speedUp, counts, func(workers float64) float64 { return workers / counts[0] })
		if s.study == nil {
			efficiency := measured("efficiency", "efficiency", "efficiency", percent, u.efficiency)
			s.planWorkers(u, efficiency, counts, func(float64) float64 { return 1 })
		}
	}
}

func (s *section) planWorkers(u speedUp, y quantity, counts []float64, ideal func(workers float64) float64) {
	y.Linear = true
	f := s.newFigure(kindOf(y, workersAxis), timeTopic, u.rows, byWorkers)
	s.addCurves(f, workersAxis, y, u.rows, []*dimension{byWorkers}, nil)
	line := chart.Series{Name: "ideal", Style: chart.Neutral, Form: chart.Guide}
	for _, workers := range counts {
		line.Points = append(line.Points, chart.At(workers, ideal(workers)))
	}
	f.Series = append(f.Series, line)
}

func speedUpTable(speedUps []speedUp) *document.Table {
	table := &document.Table{
		Header: []string{"problem", "algorithm", "workers", "time", "time sd", "speed-up", "efficiency"}, Labels: 2,
	}
	for _, u := range speedUps {
		for _, r := range u.rows {
			table.Add(u.title, r.name, fmt.Sprint(r.Workers), units.Seconds(r.stats.TrialSeconds.Value),
				TimeDeviation(r.timeStats()), Measure(*u.factor(r)), percent(u.efficiency(r).Value))
		}
	}
	return table
}
