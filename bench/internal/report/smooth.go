package report

import (
	"cmp"
	"fmt"
	"math"

	"github.com/grouprr/grouprr/bench"
	"github.com/grouprr/grouprr/bench/internal/document"
	"github.com/grouprr/grouprr/internal/units"
)

// The algorithms whose times and errors are set side by side.
const (
	Smooth = "grr-css-smooth"
	Clip   = "grr-css-clip"
)

// relativeError is zero without a count.
func relativeError(records []bench.Record) bench.Interval {
	return cmp.Or(bench.Summarize(records).Relative, new(bench.Errors)).Expected
}

// noise returns the root mean square of the noise's deviation, over the exact count.
func noise(records []bench.Record) float64 {
	var squares float64
	for _, r := range records {
		if r.Exact == nil || *r.Exact == 0 {
			return 0
		}
		relative := r.NoiseSD / float64(*r.Exact)
		squares += relative * relative
	}
	return math.Sqrt(squares / float64(len(records)))
}

// pair is smooth and clipping at one size.
type pair struct{ smooth, clip Point }

func (a Answer) pairs() (pairs []pair) {
	curves := map[string]Curve{}
	for _, c := range a.Curves {
		curves[c.Algorithm] = c
	}
	for _, smooth := range curves[Smooth].Points {
		if clip, found := curves[Clip].at(smooth.Nodes); found {
			pairs = append(pairs, pair{smooth, clip})
		}
	}
	return pairs
}

func (p pair) slowdown() bench.Measure { return p.smooth.Seconds.Over(p.clip.Seconds) }

func (a Answer) smoothTable() *document.Table {
	table := &document.Table{
		Header: []string{"nodes", "time ratio", "smooth noise", "clip noise", "smooth RMSE", "clip RMSE"},
		Labels: 1,
	}
	for _, p := range a.pairs() {
		table.Add(units.Count(p.smooth.Nodes), Measure(p.slowdown()),
			units.Number(noise(p.smooth.Records)), units.Number(noise(p.clip.Records)),
			Interval(relativeError(p.smooth.Records)), Interval(relativeError(p.clip.Records)))
	}
	return table
}

func (p pair) finding() string {
	text := fmt.Sprintf("At %s nodes, smooth sensitivity takes %s times as long as clipping",
		units.Count(p.smooth.Nodes), Measure(p.slowdown()))
	smooth, clip := relativeError(p.smooth.Records), relativeError(p.clip.Records)
	if clip.Value == 0 {
		return text + "."
	}
	return fmt.Sprintf("%s, and its RMSE is %s times the exact count where clipping's is %s.", text,
		Interval(smooth), Interval(clip))
}
