package main

import (
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/grouprr/grouprr/internal/testenv"
)

func record(algorithm string, estimate, seconds float64) string {
	const format = `{"algorithm":%q,"trial":0,"estimate":%v,"seconds":{"count":%v,"total":%[3]v}}` + "\n"
	return fmt.Sprintf(format, algorithm, estimate, seconds)
}

// verdictOn compares two builds on a made-up machine. Its speed drifts, each run is off by some 5%, and the second run
// of a round finds warmer caches.
func verdictOn(random *rand.Rand, trueRatio float64) string {
	runs := 0
	timings := testenv.Must(takeTurns(10, io.Discard, func(b build) ([]byte, error) {
		seconds := (1 + 0.02*float64(runs)) * math.Exp(0.05*random.NormFloat64())
		if runs%2 == 1 {
			seconds *= 0.95
		}
		if b == after {
			seconds *= trueRatio
		}
		runs++
		return []byte(record("a", 7, seconds)), nil
	}))
	var table strings.Builder
	testenv.Must(0, writeTable(&table, "base", timings))
	_, verdict, _ := strings.Cut(strings.Split(table.String(), "\n")[3], ")  ")
	return verdict
}

// A verdict is wrong with probability 1% at most. By Chernoff's bound, 25 or more of 1,000 are wrong with probability
// below 10⁻³.
func TestEqualBuildsShowNoDifferenceAndUnequalOnesDo(t *testing.T) {
	for trueRatio, want := range map[float64]string{1: "no difference shown", 0.8: "faster", 1.25: "slower"} {
		random := rand.New(rand.NewPCG(1, 2))
		wrong := 0
		for range 1000 {
			if verdictOn(random, trueRatio) != want {
				wrong++
			}
		}
		if wrong >= 25 {
			t.Errorf("at a true ratio of %v, %d of 1,000 verdicts are not %q", trueRatio, wrong, want)
		}
	}
}

func TestEachAlgorithmGetsItsOwnRatio(t *testing.T) {
	printed := [builds]string{record("a", 7, 2) + record("b", 8, 1), record("b", 8, 3) + record("a", 7, 1)}
	timings := testenv.Must(takeTurns(2, io.Discard, func(b build) ([]byte, error) { return []byte(printed[b]), nil }))
	var table strings.Builder
	testenv.Must(0, writeTable(&table, "v1", timings))
	want := `The estimates agree.

algorithm  phase  v1      working tree  ratio (99% interval)
a          total  2.00 s  1.00 s        0.50 (0.50–0.50)  faster
a          count  2.00 s  1.00 s        0.50 (0.50–0.50)  faster
b          total  1.00 s  3.00 s        3.00 (3.00–3.00)  slower
b          count  1.00 s  3.00 s        3.00 (3.00–3.00)  slower
`
	if table.String() != want {
		t.Errorf("got\n%s\nwant\n%s", &table, want)
	}
}

func TestBuildsThatComputeDifferentThingsAreRefused(t *testing.T) {
	for changed, want := range map[string]string{
		record("a", 7.000001, 1):              "the estimates differ: trial 0 of a gives 7 in the base, but 7.000001",
		record("b", 7, 1):                     "the working tree did not run trial 0 of a",
		record("a", 7, 1) + record("b", 7, 1): "the base ran 1 trials, but the working tree 2",
		"":                                    "the working tree failed: it printed no records",
		"Usage:\n":                            "something other than records",
	} {
		printed := [builds]string{record("a", 7, 1), changed}
		_, err := takeTurns(2, io.Discard, func(b build) ([]byte, error) { return []byte(printed[b]), nil })
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v lacks %q", err, want)
		}
	}
}
