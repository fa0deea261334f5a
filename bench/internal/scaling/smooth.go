package scaling

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/grouprr/grouprr/bench"
	"github.com/grouprr/grouprr/bench/internal/output"
	"github.com/grouprr/grouprr/internal/units"
)

// The algorithms whose times and errors are set side by side.
const (
	Smooth = "grr-css-smooth"
	Clip   = "grr-css-clip"
)

// ExpectedError is the relative RMSE with each trial's draw of the release's noise replaced by that noise's variance.
// The noise has mean zero, so the mean square is the same, and far fewer trials tell it. It is zero without a count.
func ExpectedError(records []bench.Record) bench.Measure {
	return relativeRoot(records, func(r bench.Record) float64 {
		return math.Hypot(r.Count+r.ClipBias-float64(*r.Exact), r.NoiseSD)
	})
}

func noise(records []bench.Record) bench.Measure {
	return relativeRoot(records, func(r bench.Record) float64 { return r.NoiseSD })
}

// relativeRoot returns a root mean square over the exact count, with its standard error by the delta method.
func relativeRoot(records []bench.Record, of func(bench.Record) float64) bench.Measure {
	var squares []float64
	for _, r := range records {
		if r.Exact == nil || *r.Exact == 0 {
			return bench.Measure{}
		}
		relative := of(r) / float64(*r.Exact)
		squares = append(squares, relative*relative)
	}
	mean, deviation := stat.MeanStdDev(squares, nil)
	root := bench.Measure{Value: math.Sqrt(mean)}
	if len(squares) > 1 && mean > 0 {
		root.StdErr = stat.StdErr(deviation, float64(len(squares))) / (2 * root.Value)
	}
	return root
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

func (a Answer) smoothTable() *output.Table {
	table := &output.Table{
		Header: []string{"nodes", "time ratio", "smooth noise", "clip noise", "smooth RMSE", "clip RMSE"},
		Labels: 1,
	}
	for _, p := range a.pairs() {
		table.Add(units.Count(p.smooth.Nodes), output.Measure(p.slowdown()),
			units.Number(noise(p.smooth.Records).Value), units.Number(noise(p.clip.Records).Value),
			output.Measure(ExpectedError(p.smooth.Records)), output.Measure(ExpectedError(p.clip.Records)))
	}
	return table
}

func (p pair) finding() string {
	text := fmt.Sprintf("At %s nodes, smooth sensitivity takes %s times as long as clipping",
		units.Count(p.smooth.Nodes), output.Measure(p.slowdown()))
	smooth, clip := ExpectedError(p.smooth.Records), ExpectedError(p.clip.Records)
	if clip.Value == 0 {
		return text + "."
	}
	return fmt.Sprintf("%s, and its RMSE is %s times the exact count where clipping's is %s.", text,
		output.Measure(smooth), output.Measure(clip))
}
