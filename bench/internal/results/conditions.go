package results

import (
	"cmp"
	"slices"
	"strings"

	"github.com/grouprr/grouprr/bench/internal/axes"
)

// This file keeps apart the times and the memory of trials that ran under different conditions, such as another
// kernel or another machine. Their errors are pooled.

// conditions is one way in which some of a cell's trials ran.
type conditions struct {
	key   string
	first axes.Trial // the one with the lowest number
}

// ConditionsKey is equal for the trials whose times may be pooled, if they have one setting.
func ConditionsKey(t *axes.Trial) string { return axes.Key(t, axes.Conditions) }

func (c *Cell) conditionsOf(t *axes.Trial) *conditions {
	key := ConditionsKey(t)
	for _, known := range c.conditions {
		if known.key != key {
			continue
		}
		if t.Trial < known.first.Trial {
			known.first = *t
		}
		return known
	}
	added := &conditions{key, *t}
	c.conditions = append(c.conditions, added)
	return added
}

// under returns the conditions of the trials that pass a test, in the order of those trials.
func (c *Cell) under(test func(outcome) bool) (found []*conditions) {
	for _, o := range c.ordered() {
		if test(o) && !slices.Contains(found, o.under) {
			found = append(found, o.under)
		}
	}
	return found
}

// Conditions returns a trial for each set of conditions under which the cell's trials ran.
func (c *Cell) Conditions() (trials []*axes.Trial) {
	for _, found := range c.under(everyTrial) {
		trials = append(trials, &found.first)
	}
	return trials
}

func isTimed(o outcome) bool { return !o.untimed }

func (c *Cell) givesTime(o outcome) bool {
	return !o.untimed && (c.timedUnder == nil || o.under == c.timedUnder)
}

// TimedTrials returns how many trials the cell's time and memory come from.
func (c *Cell) TimedTrials() int { return c.count(c.givesTime) }

// UntimedTrials returns how many trials have no time, since they did not run alone.
func (c *Cell) UntimedTrials() int { return c.Len() - c.count(isTimed) }

// TimedWhileBusy reports whether the cell's time is too long, because other work kept a trial waiting for cores.
func (c *Cell) TimedWhileBusy() bool {
	return slices.ContainsFunc(c.ordered(), func(o outcome) bool { return o.busy && c.givesTime(o) })
}

// circumstances leaves out the conditions that a cell or its algorithm chose, so that it can be equal in all cells.
func (u *conditions) circumstances() string {
	var asked axes.Trial
	if u.first.Setting != nil {
		asked = u.first.Setting.Trial()
	}
	chosen := func(a *axes.Axis) bool { return a.Automatic || a.Value(&asked) != "" }
	return axes.Key(&u.first, slices.DeleteFunc(slices.Clone(axes.Conditions), chosen))
}

// MatchConditions has each cell take its time and memory from one set of conditions, whose first trial then stands for
// the cell. It picks the set that the most cells have, so that cells compare wherever they can.
func MatchConditions(cells []*Cell) {
	trialsUnder := map[*conditions]int{}
	cellsWith, trialsWith := map[string]int{}, map[string]int{}
	for _, c := range cells {
		for _, u := range c.under(isTimed) {
			trialsUnder[u] = c.count(func(o outcome) bool { return isTimed(o) && o.under == u })
			circumstances := u.circumstances()
			cellsWith[circumstances]++
			trialsWith[circumstances] += trialsUnder[u]
		}
	}
	commoner := func(a, b *conditions) int {
		first, second := a.circumstances(), b.circumstances()
		return cmp.Or(
			cellsWith[first]-cellsWith[second],
			trialsWith[first]-trialsWith[second],
			strings.Compare(first, second), // an arbitrary choice, but the same in every cell
			trialsUnder[a]-trialsUnder[b])
	}
	for _, c := range cells {
		if timed := c.under(isTimed); len(timed) > 0 {
			c.timedUnder = slices.MaxFunc(timed, commoner)
			c.Trial = c.timedUnder.first
			c.statistics = nil
		}
	}
}
