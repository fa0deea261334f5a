package bench

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/grouprr/grouprr/bench/internal/accuracy"
)

// Measure is a value estimated from trials, with its standard error. One trial gives an error of zero.
type Measure struct {
	Value  float64 `json:"value"`
	StdErr float64 `json:"se"`
}

// Over returns the ratio of two measures, treating their errors as independent. It is zero if either is.
func (m Measure) Over(other Measure) Measure {
	if m.Value == 0 || other.Value == 0 {
		return Measure{}
	}
	ratio := m.Value / other.Value
	return Measure{ratio, math.Abs(ratio) * math.Hypot(m.StdErr/m.Value, other.StdErr/other.Value)}
}

// Interval is a measure with its 95% confidence interval. One trial gives none, and Low and High are then zero.
type Interval struct {
	Measure
	Low  float64 `json:"low"`
	High float64 `json:"high"`
}

// Summary is the statistics of the trials of one configuration.
type Summary struct {
	Trials   int     `json:"trials"`
	Estimate Measure `json:"mean_estimate"`
	// Absolute needs the exact count, and Relative one above zero; otherwise they are nil.
	Absolute *Errors `json:"absolute_error"`
	Relative *Errors `json:"relative_error"`
	// Upload and Download are bytes per user, and nil where the wire was not measured.
	Upload   *Measure `json:"upload_bytes"`
	Download *Measure `json:"download_bytes"`

	PublishSeconds Measure `json:"publish_seconds"`
	CountSeconds   Measure `json:"count_seconds"`
	WireSeconds    Measure `json:"wire_seconds"`
	TrialSeconds   Measure `json:"trial_seconds"` // publish plus count: the protocol, without measuring it
	TrialSpread    Spread  `json:"trial_seconds_spread"`
	// PeakMemoryBytes is the least of the trials' peaks, since a trial may also hold the garbage of the one before.
	// It is zero where none was measured.
	PeakMemoryBytes int64 `json:"peak_memory_bytes,omitempty"`
}

// Spread is how far the trials' values lie apart. One trial gives a deviation of zero.
type Spread struct {
	StdDev float64 `json:"sd"`
	Min    float64 `json:"min"`
	Median float64 `json:"median"`
	Max    float64 `json:"max"`
}

// Errors is how far the estimates were from the exact count.
type Errors struct {
	RMSE    Measure `json:"rmse"`
	MeanAbs Measure `json:"mean_abs"` // the paper's error for triangles
	L2      float64 `json:"l2"`       // √Σ(estimate − exact)², the paper's error for 4-cycles; it grows with the trials
	// The error's three sources: round 1 and the server's coins, clipping, and the release's noise. Sampling
	// and Noise are root mean squares, and Bias is a mean.
	Sampling Measure `json:"sampling"`
	Bias     Measure `json:"bias"`
	Noise    Measure `json:"noise"`
	// Undivided is set where some trial does not tell the sources apart. The three are then zero.
	Undivided bool `json:"undivided,omitempty"`
	// Expected estimates the same as RMSE, from fewer trials: where a trial gives the deviation of its noise, the
	// variance stands in for the square of the noise that was drawn. Tables and plots show it.
	Expected Interval `json:"expected_rmse"`
}

// Summarize returns the statistics of trials that differ only in their number. Untimed ones count for all but the times.
func Summarize(records []Record) Summary {
	if len(records) == 0 {
		return Summary{}
	}
	t := trials(records)
	s := Summary{Trials: len(records), Estimate: t.mean(func(r *Record) float64 { return r.Estimate })}
	if timed := slices.DeleteFunc(slices.Clone(t), func(r Record) bool { return r.Untimed }); len(timed) > 0 {
		s.PublishSeconds = timed.mean(func(r *Record) float64 { return r.Seconds.Publish })
		s.CountSeconds = timed.mean(func(r *Record) float64 { return r.Seconds.Count })
		s.WireSeconds = timed.mean(func(r *Record) float64 { return r.Seconds.Wire })
		s.TrialSeconds = timed.mean(trialSeconds)
		s.TrialSpread = timed.spread(trialSeconds)
	}
	for at := range records {
		if peak := records[at].PeakMemoryBytes; peak > 0 && (s.PeakMemoryBytes == 0 || peak < s.PeakMemoryBytes) {
			s.PeakMemoryBytes = peak
		}
	}
	wired := slices.DeleteFunc(slices.Clone(t), func(r Record) bool { return r.WireSkipped })
	if len(wired) > 0 && !slices.ContainsFunc(wired, func(r Record) bool { return r.Wire == nil }) {
		s.Upload = new(wired.mean(func(r *Record) float64 { return r.UploadBytes }))
		s.Download = new(wired.mean(func(r *Record) float64 { return r.DownloadBytes }))
	}
	if exact := records[0].Truth(); exact != nil {
		s.Absolute = t.errors(*exact, 1)
		if *exact > 0 {
			s.Relative = t.errors(*exact, *exact)
		}
	}
	return s
}

type trials []Record

func trialSeconds(r *Record) float64 { return r.Seconds.Publish + r.Seconds.Count }

func (t trials) values(of func(*Record) float64) []float64 {
	values := make([]float64, len(t))
	for i := range t {
		values[i] = of(&t[i])
	}
	return values
}

func (t trials) spread(of func(*Record) float64) Spread {
	values, last := t.values(of), len(t)-1
	slices.Sort(values)
	s := Spread{Min: values[0], Median: (values[last/2] + values[(last+1)/2]) / 2, Max: values[last]}
	if last > 0 {
		s.StdDev = stat.StdDev(values, nil)
	}
	return s
}

func (t trials) mean(of func(*Record) float64) Measure {
	values := t.values(of)
	if len(t) == 1 {
		return Measure{Value: values[0]}
	}
	mean, deviation := stat.MeanStdDev(values, nil)
	return Measure{mean, stat.StdErr(deviation, float64(len(t)))}
}

// rootMeanSquare takes its standard error from that of the mean square, by the delta method.
func (t trials) rootMeanSquare(of func(*Record) float64) Measure {
	square := t.mean(func(r *Record) float64 { return of(r) * of(r) })
	if square.Value == 0 {
		return Measure{}
	}
	return Measure{math.Sqrt(square.Value), square.StdErr / (2 * math.Sqrt(square.Value))}
}

func (t trials) expected(exact, unit float64) Interval {
	draws := make([]accuracy.Draw, len(t))
	for i := range t {
		draws[i] = accuracy.NewDraw(t[i].Result, exact)
	}
	r := accuracy.Of(draws)
	if !r.Settled() {
		r.Low = 0
	}
	return Interval{Measure: Measure{r.Value / unit, r.StdErr / unit}, Low: r.Low / unit, High: r.High / unit}
}

func (t trials) errors(exact, unit float64) *Errors {
	rmse := t.rootMeanSquare(func(r *Record) float64 { return (r.Estimate - exact) / unit })
	e := &Errors{
		RMSE: rmse, L2: rmse.Value * math.Sqrt(float64(len(t))),
		MeanAbs:   t.mean(func(r *Record) float64 { return math.Abs(r.Estimate-exact) / unit }),
		Undivided: slices.ContainsFunc(t, func(r Record) bool { return r.Undivided }),
		Expected:  t.expected(exact, unit),
	}
	if !e.Undivided {
		e.Sampling = t.rootMeanSquare(func(r *Record) float64 { return (r.Count - exact) / unit })
		e.Bias = t.mean(func(r *Record) float64 { return r.ClipBias / unit })
		e.Noise = t.rootMeanSquare(func(r *Record) float64 { return r.Noise / unit })
	}
	return e
}
