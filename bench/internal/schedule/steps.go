package schedule

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/grouprr/grouprr/internal/units"
)

// This file decides what a step of a study runs, from the times of the steps before.

const (
	slowestShare = 1.0 / 10 // of the limit: an algorithm with longer trials drops out
	stepShare    = 1.0 / 50 // of the limit: what one algorithm's trials of a step should take
	leastTrials  = 2        // which give a standard error

	// From one size to the next, a time grows at least as the edges do, and at most as edges × nodes.
	leastGrowth, mostGrowth = 2, 4
)

func (s Step) nodes() int { return s.Nodes[0] }

// variesWorkers tells the step that measures the speed-up from those that make the graph grow.
func (s Step) variesWorkers() bool { return len(s.Workers) > 0 }

func (s Step) String() string {
	if s.variesWorkers() {
		return "the speed-up with workers"
	}
	return units.Count(s.nodes()) + " nodes"
}

// Step returns a study's steps by their number: the spec's graphs from small to large, and then the growing one at
// twice the size each time. There is an end only if the spec has no growing graph.
func (s Study) Step(number int) (next Step, exists bool) {
	var steps []Step
	for _, g := range s.Spec.Graphs {
		for _, nodes := range g.Nodes {
			sized := Step(g)
			sized.Nodes = []int{nodes}
			steps = append(steps, sized)
		}
	}
	slices.SortStableFunc(steps, func(a, b Step) int { return a.nodes() - b.nodes() })
	if number < len(steps) {
		return steps[number], true
	}
	growing := slices.DeleteFunc(slices.Clone(steps), Step.variesWorkers)
	if len(growing) == 0 {
		return next, false
	}
	next = growing[len(growing)-1]
	next.Nodes = []int{next.nodes() << (number + 1 - len(steps))}
	return next, true
}

// timing is the seconds that something took at one size.
type timing struct {
	nodes   int
	seconds float64
}

// forecast continues timings at doubling sizes as they last grew. Without any, it is 0.
func forecast(timings []timing, nodes int) float64 {
	if len(timings) == 0 {
		return 0
	}
	last, growth := timings[len(timings)-1], float64(mostGrowth)
	if len(timings) > 1 && timings[len(timings)-2].seconds > 0 {
		growth = min(max(last.seconds/timings[len(timings)-2].seconds, leastGrowth), mostGrowth)
	}
	return last.seconds * math.Pow(growth, math.Log2(float64(nodes)/float64(last.nodes)))
}

// History is what the finished steps took.
type History struct {
	Spent     float64 // seconds
	overheads []timing
	trials    map[string][]timing // by algorithm
	workers   int                 // of those trials
	out       map[string]bool     // the algorithms that have dropped out
}

// AllOut reports whether all of some algorithms have dropped out, as they do when memory runs short.
func (h History) AllOut(algorithms []string) bool {
	return !slices.ContainsFunc(algorithms, func(name string) bool { return !h.out[name] })
}

// Allotment is what one algorithm gets in a step.
type Allotment struct {
	algorithm string
	seconds   float64 // the forecast for one trial, with each number of workers
	trials    int
	skipped   string // why it gets none
}

// Plan gives trials to the algorithms that are still in, the fastest first, for as long as the time lasts. It returns
// nothing if no algorithm gets any.
func (s Study) Plan(h History, next Step) (allotments []Allotment) {
	limit := s.Limit.Seconds()
	for _, name := range s.Spec.Algorithms {
		if h.out[name] {
			continue
		}
		a := Allotment{algorithm: name, seconds: forecast(h.trials[name], next.nodes())}
		if next.variesWorkers() {
			slowdown := 0.0
			for _, workers := range next.Workers {
				slowdown += max(1, float64(h.workers)/float64(workers))
			}
			a.seconds *= slowdown
		}
		allotments = append(allotments, a)
	}
	slices.SortStableFunc(allotments, func(a, b Allotment) int { return cmp.Compare(a.seconds, b.seconds) })
	left := limit - h.Spent - forecast(h.overheads, next.nodes())
	for at := range allotments {
		a := &allotments[at]
		switch {
		case a.seconds > slowestShare*limit:
			a.skipped = fmt.Sprintf("a trial would take about %s, more than a tenth of the time limit",
				units.Seconds(a.seconds))
		case leastTrials*a.seconds > left:
			a.skipped = fmt.Sprintf("a trial would take about %s, and too little of the time limit is left",
				units.Seconds(a.seconds))
		default:
			a.trials = leastTrials
			left -= leastTrials * a.seconds
		}
	}
	if len(allotments) == 0 || allotments[0].trials == 0 {
		return nil
	}
	for at := range allotments {
		a := &allotments[at]
		for a.trials > 0 && a.trials < s.Spec.Trials && a.fitsOneMore(limit, left) {
			a.trials++
			left -= a.seconds
		}
	}
	return allotments
}

func (a Allotment) fitsOneMore(limit, left float64) bool {
	return float64(a.trials+1)*a.seconds <= stepShare*limit && a.seconds <= left
}
