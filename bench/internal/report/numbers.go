package report

import (
	"fmt"
	"math"
	"strings"

	"github.com/grouprr/grouprr/bench"
	"github.com/grouprr/grouprr/bench/internal/document"
	"github.com/grouprr/grouprr/internal/units"
)

// This file writes single figures, for the tables of both run and report.

// Measure writes a value with its standard error, where there is one.
func Measure(m bench.Measure) string {
	if m.StdErr == 0 {
		return units.Number(m.Value)
	}
	value := units.Number(m.Value)
	if point := strings.IndexByte(value, '.'); point >= 0 && !strings.Contains(value, "e") {
		return fmt.Sprintf("%s ± %.*f", value, len(value)-point-1, m.StdErr)
	}
	if math.Abs(m.Value) >= 1 && m.StdErr < 1e15 {
		return value + " ± " + units.Count(int64(math.Round(m.StdErr)))
	}
	return value + " ± " + units.Number(m.StdErr)
}

// Interval writes a value with its 95% interval, where there is one, as in "0.0312 (0.0281–0.0350)".
func Interval(i bench.Interval) string {
	value := units.Number(i.Value)
	if i.High == 0 {
		return value
	}
	end := units.Number
	if _, decimals, pointed := strings.Cut(value, "."); pointed && !strings.Contains(value, "e") && i.High < 10*i.Value {
		end = func(end float64) string { return fmt.Sprintf("%.*f", len(decimals), end) }
	}
	return fmt.Sprintf("%s (%s–%s)", value, end(i.Low), end(i.High))
}

// selfReportedMark follows a size that was not measured here.
const selfReportedMark = "†"

// SelfReportedKey explains the mark of Bytes.
const SelfReportedKey = selfReportedMark + " marks self-reported bytes, which a program gave and grouprr did not measure."

// Bytes writes a size that may not have been measured, or only by the program that it is about.
func Bytes(m *bench.Measure, selfReported bool) string {
	switch {
	case m == nil:
		return document.Missing
	case selfReported:
		return units.Bytes(m.Value) + selfReportedMark
	default:
		return units.Bytes(m.Value)
	}
}

// UntimedNote explains trials without a time.
const UntimedNote = "Times and memory leave out the trials that ran beside others, or were suspended, as by Ctrl-Z."

// Time writes a mean duration, where one was taken.
func Time(m bench.Measure) string {
	if m.Value <= 0 {
		return document.Missing
	}
	return units.Seconds(m.Value)
}

// TimeDeviation writes the standard deviation of a trial's time, which takes two trials.
func TimeDeviation(s bench.Summary) string {
	if s.Trials < 2 || s.TrialSeconds.Value <= 0 {
		return document.Missing
	}
	return units.Seconds(s.TrialSpread.StdDev)
}

// Memory writes the peak memory, where it was taken.
func Memory(s bench.Summary) string {
	if s.PeakMemoryBytes == 0 {
		return document.Missing
	}
	return units.Bytes(float64(s.PeakMemoryBytes))
}

// AbsoluteError writes the RMSE itself where there is no relative one, because the exact count is zero.
func AbsoluteError(s bench.Summary) string {
	if s.Absolute == nil || s.Relative != nil {
		return document.Missing
	}
	return Interval(s.Absolute.Expected)
}

// ErrorCells writes the relative RMSE, the mean relative error and the ℓ2 error.
func ErrorCells(s bench.Summary) []string {
	cells := []string{document.Missing, document.Missing, document.Missing}
	if s.Relative != nil {
		cells[0], cells[1] = Interval(s.Relative.Expected), units.Number(s.Relative.MeanAbs.Value)
	}
	if s.Absolute != nil {
		cells[2] = units.Number(s.Absolute.L2)
	}
	return cells
}
