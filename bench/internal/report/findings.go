package report

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/grouprr/grouprr/bench/internal/partition"
	"github.com/grouprr/grouprr/bench/internal/prose"
	"github.com/grouprr/grouprr/bench/internal/results"
)

// How many sentences of each kind the findings have.
const (
	mostContestsFound = 7
	mostOthersFound   = 2
)

// findings returns what a reader would look for first, in sentences.
func (s *section) findings() (findings []string) {
	if s.study != nil {
		return s.studyFindings()
	}
	first := func(sentences []string, most int) []string { return sentences[:min(len(sentences), most)] }
	var winners, growths, speedUps []string
	for _, c := range s.graphsFirst() {
		larger := func(r *row) bool { return r.graph == c.rows[0].graph && r.Nodes > c.rows[0].Nodes }
		if !slices.ContainsFunc(s.contests, func(other contest) bool { return larger(other.rows[0]) }) {
			winners = append(winners, c.finding())
		}
	}
	for _, g := range s.growths {
		if sentence := g.finding(); sentence != "" {
			growths = append(growths, sentence)
		}
	}
	for _, u := range slices.Backward(s.speedUps) { // the largest size tends to come last
		speedUps = append(speedUps, u.finding())
	}
	findings = slices.Concat(first(winners, mostContestsFound), first(s.timings, mostOthersFound),
		first(growths, mostOthersFound), first(speedUps, 1))

	overview := fmt.Sprintf("Results for %s of %s on %s.", prose.Plural(len(s.rows), "cell"),
		prose.Plural(len(distinct(s.rows, nameOf)), "algorithm"),
		prose.Plural(len(distinct(s.rows, graphOf)), "graph"))
	for _, same := range partition.By(where(s.cells, func(c *row) bool { return c.status() != "" }), (*row).status) {
		overview += fmt.Sprintf(" %s: %s.", same[0].status(), prose.Plural(len(same), "cell"))
	}
	if unrun := s.unrun(); unrun > 0 {
		overview += fmt.Sprintf(" Still to run: %s.", prose.Plural(unrun, "trial"))
	}
	return append(findings, overview)
}

func (c contest) finding() string {
	last := c.rounds[len(c.rounds)-1]
	winner := last.winner()
	if winner == nil {
		return fmt.Sprintf("%s: no private algorithm does better than answering zero, whose error is 1. "+
			"The lowest error is %s, by %s.", c.title, errorText(last.ranked[0]), last.ranked[0].name)
	}
	text := fmt.Sprintf("%s: the lowest private error is %s, by %s (%s)", c.title, errorText(winner), winner.name,
		winner.guarantee())
	if bytesAxis.has(winner) {
		text += ", for " + Bytes(bytesAxis.of(winner), winner.SelfReported) + " per user"
	}
	if winner.onWordAlone() {
		text += ". Its privacy is not checked. Best checked algorithm: " + last.bestChecked()
	}
	if tied := last.tied(); len(tied) > 0 {
		text += ". Tied with it within the uncertainty: " + prose.List(distinct(tied, nameOf), 3)
	}
	cheaper := where(c.frontier, func(r *row) bool {
		return r.name != winner.name && bytesAxis.has(winner) && bytesAxis.compare(r, winner) < 0
	})
	if len(cheaper) > 0 {
		text += ". Best with fewer bytes: " + prose.List(distinct(cheaper, nameOf), 4)
	}
	return text + "."
}

// finding is empty unless some algorithm has three sizes, since two always lie on a line.
func (g growth) finding() string {
	type fitted struct {
		name string
		*results.PowerLaw
	}
	var fits []fitted
	for _, rows := range partition.By(g.rows, nameOf) {
		if law := fit(rows, timeAxis, edgesAxis); law != nil && len(rows) > 2 {
			fits = append(fits, fitted{rows[0].name, law})
		}
	}
	if len(fits) == 0 {
		return ""
	}
	slices.SortStableFunc(fits, func(a, b fitted) int { return cmp.Compare(a.Exponent.Value, b.Exponent.Value) })
	text := fmt.Sprintf("%s: time grows as the edges to the power %v for %s", g.title, exponentText(fits[0].PowerLaw), fits[0].name)
	if last := fits[len(fits)-1]; len(fits) > 1 {
		text += fmt.Sprintf(", and up to %v for %s", exponentText(last.PowerLaw), last.name)
	}
	return text + "."
}

func (u speedUp) finding() string {
	best := slices.MaxFunc(u.rows, func(a, b *row) int {
		return cmp.Or(a.Workers-b.Workers, cmp.Compare(u.factor(a).Value, u.factor(b).Value))
	})
	return fmt.Sprintf("%s: the best speed-up with %s over %d is %s, for %s.", u.title, byWorkers.words(best),
		u.base[best].Workers, Measure(*u.factor(best)), best.name)
}
