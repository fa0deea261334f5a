package report

import (
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/grouprr/grouprr/bench/internal/axes"
	"github.com/grouprr/grouprr/bench/internal/document"
	"github.com/grouprr/grouprr/bench/internal/results"
)

func TestAStudyOnABusyMachineSaysSoAndExtrapolatesNoTime(t *testing.T) {
	var cells [][]axes.Trial
	for _, nodes := range []int{100, 200, 400} {
		busy := func(t *axes.Trial) { t.Busy = nodes == 200 && t.Trial == 3 }
		cells = append(cells, swept(invent("idle", 0.1, 10, grown(nodes))),
			swept(invent("busy", 0.1, 10, grown(nodes)), busy))
	}
	in := reportOnTrials(cells...).in
	in.Sets[0].Study = &results.Study{Memory: 1e9}
	s := present(in, Options{}).Sections[0]
	contains(t, strings.Join(s.Warnings, " "), "the machine was busy while busy ran")
	at := slices.IndexFunc(s.Conclusions, func(table *document.Table) bool { return table.Name == "growth" })
	hasTime := map[string]bool{}
	for _, cells := range s.Conclusions[at].Rows {
		hasTime[cells[1]] = cells[len(cells)-1] != document.Missing
	}
	if !maps.Equal(hasTime, map[string]bool{"idle": true, "busy": false}) {
		t.Errorf("which algorithms have a time on the largest graph: %v", hasTime)
	}
}
