package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/grouprr/grouprr/engine"
)

// build is one of the two programs.
type build int

const (
	before build = iota
	after
	builds // their number
)

func (b build) String() string { return [builds]string{"the base", "the working tree"}[b] }

// trial is the part of a record that every release writes.
type trial struct {
	Algorithm string
	Trial     int
	Estimate  float64
	Seconds   engine.Seconds
}

// timing is one algorithm's mean seconds for a trial, in each round of each build.
type timing struct {
	algorithm string
	rounds    [builds][]engine.Seconds
}

// takeTurns runs both builds in every round, so that a machine whose speed drifts treats them alike. They take turns at
// going first, and a round 0 that warms the caches is not counted.
func takeTurns(rounds int, progress io.Writer, run func(build) ([]byte, error)) ([]timing, error) {
	var timings []timing
	for round := range rounds + 1 {
		order := []build{before, after}
		if round%2 == 1 {
			slices.Reverse(order)
		}
		var trials [builds][]trial
		for _, b := range order {
			printed, err := run(b)
			if err == nil {
				trials[b], err = readTrials(printed)
			}
			if err != nil {
				return nil, fmt.Errorf("%s failed: %w", b, err)
			}
		}
		if err := agree(trials[before], trials[after]); err != nil {
			return nil, err
		}
		if round > 0 {
			timings = addRound(timings, trials)
			_, _ = fmt.Fprintf(progress, "round %d of %d\n", round, rounds)
		}
	}
	return timings, nil
}

func readTrials(printed []byte) (trials []trial, err error) {
	for line := range bytes.Lines(printed) {
		var t trial
		if err := json.Unmarshal(line, &t); err != nil {
			return nil, fmt.Errorf("it printed something other than records: %w", err)
		}
		trials = append(trials, t)
	}
	if len(trials) == 0 {
		return nil, errors.New("it printed no records")
	}
	return trials, nil
}

// agree refuses builds that computed different things, since their times would not compare.
func agree(base, changed []trial) error {
	const rounding = 1e-9
	if len(base) != len(changed) {
		return fmt.Errorf("%s ran %d trials, but %s %d", before, len(base), after, len(changed))
	}
	for _, want := range base {
		at := slices.IndexFunc(changed, func(t trial) bool { return t.Algorithm == want.Algorithm && t.Trial == want.Trial })
		if at < 0 {
			return fmt.Errorf("%s did not run trial %d of %s", after, want.Trial, want.Algorithm)
		}
		if got := changed[at].Estimate; math.Abs(got-want.Estimate) > rounding*math.Abs(want.Estimate) {
			return fmt.Errorf("the estimates differ: trial %d of %s gives %v in %s, but %v in %s",
				want.Trial, want.Algorithm, want.Estimate, before, got, after)
		}
	}
	return nil
}

func addRound(timings []timing, trials [builds][]trial) []timing {
	for _, t := range trials[before] {
		if !slices.ContainsFunc(timings, func(known timing) bool { return known.algorithm == t.Algorithm }) {
			timings = append(timings, timing{algorithm: t.Algorithm})
		}
	}
	for at := range timings {
		one := &timings[at]
		for b := range builds {
			one.rounds[b] = append(one.rounds[b], meanSeconds(trials[b], one.algorithm))
		}
	}
	return timings
}

func meanSeconds(trials []trial, algorithm string) (mean engine.Seconds) {
	own := slices.DeleteFunc(slices.Clone(trials), func(t trial) bool { return t.Algorithm != algorithm })
	share := 1 / float64(len(own))
	for _, t := range own {
		mean.Publish += share * t.Seconds.Publish
		mean.Count += share * t.Seconds.Count
		mean.Wire += share * t.Seconds.Wire
		mean.Total += share * t.Seconds.Total
	}
	return mean
}
