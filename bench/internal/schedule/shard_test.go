package schedule

import (
	"slices"
	"testing"

	"github.com/grouprr/grouprr/bench/internal/store"
	"github.com/grouprr/grouprr/internal/testenv"
)

func TestShardsAreBalancedByWorkNotByCount(t *testing.T) {
	m := manifestOf(2, 7)
	m.Cells[0].Forecast.Work, m.Cells[1].Forecast.Work = 10, 1000
	loads := make([]float64, 3)
	for to, span := range Deal(m, len(loads)) {
		loads[to] += float64(span.Len()) * m.Cells[span.Cell].Forecast.Work
	}
	if want := []float64{3000, 2040, 2030}; !slices.Equal(loads, want) {
		t.Errorf("the loads are %v, want %v", loads, want)
	}
}

func TestShardsTakeAProgramsTrialsInTurn(t *testing.T) {
	m := manifestOf(2, 3)
	m.Cells[0].Forecast.Work, m.Cells[1].Program = 1000, "mine"
	var shards []int
	for to, span := range Deal(m, 4) {
		if span.Cell == 1 {
			shards = append(shards, to)
		}
	}
	if !slices.Equal(shards, []int{0, 1, 2}) {
		t.Errorf("its trials went to the shards %v", shards)
	}
}

func TestWhatRemainsIsWhatEachShardFindsDue(t *testing.T) {
	for _, precision := range []float64{0, 0.1} {
		m, empty := manifestOf(5, 7), new(store.Folder)
		m.Spec.Precision = precision
		total := 0
		for index, remaining := range testenv.Must(Remaining(m, empty, 3)) {
			due := 0
			for _, g := range testenv.Must(Part(m, empty, Shard{index, 3})) {
				due += Count(g.Due)
			}
			if due != remaining || due == 0 {
				t.Errorf("precision %v: shard %d has %d trials due, and %d remain", precision, index, due, remaining)
			}
			total += due
		}
		if total != 35 {
			t.Errorf("precision %v: %d trials in all", precision, total)
		}
	}
}
