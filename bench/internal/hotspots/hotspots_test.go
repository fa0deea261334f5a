package hotspots

import (
	"bytes"
	"strings"
	"testing"

	"github.com/google/pprof/profile"

	"github.com/grouprr/grouprr/bench"
	"github.com/grouprr/grouprr/engine"
	"github.com/grouprr/grouprr/internal/testenv"
)

func TestOnlyAnAlgorithmsOwnCountingPhaseIsRanked(t *testing.T) {
	p := &profile.Profile{SampleType: []*profile.ValueType{{Type: "samples", Unit: "count"}}}
	sample := func(algorithm, phase, function string, count int64) {
		id := uint64(len(p.Sample) + 1)
		f := &profile.Function{ID: id, Name: function}
		place := &profile.Location{ID: id, Line: []profile.Line{{Function: f}}}
		p.Function = append(p.Function, f)
		p.Location = append(p.Location, place)
		p.Sample = append(p.Sample, &profile.Sample{
			Location: []*profile.Location{place}, Value: []int64{count},
			Label: map[string][]string{"algorithm": {algorithm}, "phase": {phase}},
		})
	}
	sample("slow", "count", "example.org/kernel.draw", 50)
	sample("slow", "count", "example.org/kernel.hash", 150)
	sample("slow", "publish", "example.org/kernel.publish", 900)
	sample("quick", "count", "example.org/kernel.(*sums[go.shape.[]example.org/kernel.cell]).tally", 3)
	var file bytes.Buffer
	testenv.Must(0, p.Write(&file))

	var counting Counting
	for _, name := range []string{"slow", "quick", "slow"} {
		r := bench.Record{Algorithm: engine.Named(name), Pairs: 6e6}
		r.Seconds.Publish, r.Seconds.Count = 7, 2
		counting.Add(r)
	}
	got := testenv.Must(counting.Describe(&file))
	for _, want := range []string{
		"slow: 4.00 s, 3.00 million pairs per second\n   75.0%  kernel.hash\n   25.0%  kernel.draw\n\n",
		"100.0%  kernel.(*sums).tally\n  Only 3 samples",
	} {
		if !strings.Contains(got, want) {
			t.Errorf("%q is not in\n%s", want, got)
		}
	}
}
