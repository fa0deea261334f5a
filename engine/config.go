package engine

import (
	"cmp"
	"fmt"
	"math"

	"github.com/grouprr/grouprr/bitset"
	"github.com/grouprr/grouprr/engine/internal/grouprr/mech"
)

// Config describes a run. Only Epsilon is required; every other zero value takes a default.
type Config struct {
	Algorithm Algorithm // DefaultAlgorithm(Subgraph) by default
	Subgraph  Subgraph
	Epsilon   float64 // the whole privacy budget ε
	Split     Split

	// At most one of these four ways sets the communication. With none, Reduction is DefaultReduction.
	Reduction      float64 // R, the nominal factor by which the download shrinks
	GroupSize      int     // s, for GRR
	ServerRate     float64 // μc, with GroupSize, for the CSS download; 1/s by default
	ARRRate        float64 // μ, for ARR
	DownloadBudget float64 // the mean bytes per user to aim for

	Codec  bitset.Codec
	NoWire bool // do not measure the messages
	Seed   uint64

	// These change how a trial runs, never its result.
	Workers   int     // goroutines; one per CPU by default
	Rows      RowMode // chosen by cost and memory by default
	MaxMemory int64   // bytes for the whole process; what the system has by default
}

// DefaultReduction is the reduction at which the paper makes most of its comparisons.
const DefaultReduction = 1000

// Split is the shares of ε that go to the degree, the row and the count: the paper's ε0, ε1 and ε2 over ε.
// The zero value means 0.1, 0.45, 0.45, or 0, 0.5, 0.5 for ARR with the Smooth release. Under a DownloadBudget
// that becomes 0.02, 0.49, 0.49, to pay for the noisy degrees to which the rate is fitted.
type Split [3]float64

// RowMode is how published rows are held. The empty value lets the engine choose.
type RowMode string

// The modes. They give identical results.
const (
	StoredRows RowMode = "stored" // every row is built whole
	LazyRows   RowMode = "lazy"   // a bit is computed when it is read
)

// ParameterError reports a Config that is impossible, in itself or for its graph.
type ParameterError struct{ message string }

func (e *ParameterError) Error() string { return e.message }

func parameterError(format string, args ...any) error {
	return &ParameterError{fmt.Sprintf(format, args...)}
}

// leastBudget keeps a noisy degree within 32 bits, and the noise on a count finite.
const leastBudget = 1e-6

// mostWorkers is far above any machine's cores, and keeps the scratch space per worker within reason.
const mostWorkers = 4096

func (c Config) withDefaults() Config {
	c.Subgraph = cmp.Or(c.Subgraph, Triangle)
	c.Algorithm = cmp.Or(c.Algorithm, DefaultAlgorithm(c.Subgraph))
	if c.Algorithm.Mechanism == ARR && c.Algorithm.Release == Smooth {
		if c.DownloadBudget != 0 {
			c.Split = cmp.Or(c.Split, Split{0.02, 0.49, 0.49})
		}
		c.Split = cmp.Or(c.Split, Split{0, 0.5, 0.5})
	}
	c.Split = cmp.Or(c.Split, Split{0.1, 0.45, 0.45})
	if c.GroupSize == 0 && c.ServerRate == 0 && c.ARRRate == 0 && c.DownloadBudget == 0 {
		c.Reduction = cmp.Or(c.Reduction, DefaultReduction)
	}
	return c
}

// budget returns ε0, ε1 or ε2.
func (c Config) budget(step int) float64 { return c.Epsilon * c.Split[step] }

// Validate checks all that can be checked without a graph. Its errors are ParameterErrors.
func (c Config) Validate() error {
	c = c.withDefaults()
	if err := c.Subgraph.UnmarshalText([]byte(c.Subgraph)); err != nil {
		return err
	}
	if err := c.Algorithm.check(c.Subgraph); err != nil {
		return err
	}
	return cmp.Or(c.validateBudget(), c.validateCommunication(), c.validateExecution())
}

func within(value, low, high float64) bool { return value >= low && value <= high }

func (c Config) validateBudget() error {
	if !(c.Epsilon > 0) || math.IsInf(c.Epsilon, 0) {
		return parameterError("epsilon is %v; it must be a finite number above 0", c.Epsilon)
	}
	s := c.Split
	if !within(s[0], 0, 1) || !within(s[1], 0, 1) || !within(s[2], 0, 1) || math.Abs(s[0]+s[1]+s[2]-1) > 1e-9 {
		return parameterError("split is %v,%v,%v; its shares must each be from 0 to 1 and sum to 1", s[0], s[1], s[2])
	}
	entry := c.Algorithm.releaseEntry()
	needed := [3]bool{c.Algorithm.Mechanism == GRR || entry.release.Traits().Degrees, true, entry.guarantee != NotPrivate}
	for step, name := range [3]string{"degree", "row", "count"} {
		if needed[step] && c.budget(step) < leastBudget {
			return parameterError("epsilon %v with split %v,%v,%v leaves %.3g for the %s; %s needs at least %g there",
				c.Epsilon, s[0], s[1], s[2], c.budget(step), name, c.Algorithm, leastBudget)
		}
	}
	return nil
}

func (c Config) validateCommunication() error {
	var given []string
	for _, way := range []struct {
		name  string
		value float64
	}{{"reduction", c.Reduction}, {"group size", float64(c.GroupSize)}, {"arr rate", c.ARRRate}, {"download budget", c.DownloadBudget}} {
		if way.value != 0 {
			given = append(given, way.name)
		}
	}
	a := c.Algorithm
	switch {
	case len(given) > 1:
		return parameterError("%s and %s conflict: give only one of them", given[0], given[1])
	case c.ServerRate != 0 && c.GroupSize == 0:
		return parameterError("server rate needs a group size beside it")
	case c.Reduction != 0 && !within(c.Reduction, 1, 1e18):
		return parameterError("reduction is %v; it must be from 1 to 1e18", c.Reduction)
	case c.DownloadBudget != 0 && !within(c.DownloadBudget, 1, 1e18):
		return parameterError("download budget is %v bytes; it must be from 1 to 1e18", c.DownloadBudget)
	case c.GroupSize < 0:
		return parameterError("group size is %d; it must be at least 1", c.GroupSize)
	case c.GroupSize != 0 && a.Mechanism != GRR:
		return parameterError("group size does not apply to %s: give it an arr rate or a reduction", a)
	case c.ServerRate != 0 && !a.downloadEntry().coin:
		return parameterError("server rate does not apply to %s: only the css download has one", a)
	case c.ServerRate != 0 && !within(c.ServerRate, leastRate, 1):
		return parameterError("server rate is %v; it must be from %.0e to 1", c.ServerRate, leastRate)
	case c.ARRRate != 0 && a.Mechanism != ARR:
		return parameterError("arr rate does not apply to %s: give it a group size or a reduction", a)
	case !within(c.ARRRate, 0, mech.MaxRate(c.budget(1))):
		return parameterError("arr rate is %v; with a row budget of %g it must be above 0 and at most %.6f",
			c.ARRRate, c.budget(1), math.Floor(mech.MaxRate(c.budget(1))*1e6)/1e6)
	}
	return nil
}

func (c Config) validateExecution() error {
	var codec bitset.Codec
	switch err := codec.UnmarshalText([]byte(c.Codec.String())); {
	case err != nil:
		return parameterError("%v", err)
	case c.Workers < 0 || c.Workers > mostWorkers:
		return parameterError("workers is %d; it must be from 1 to %d", c.Workers, mostWorkers)
	case c.Rows != "" && c.Rows != StoredRows && c.Rows != LazyRows:
		return parameterError("rows is %q; it must be %s or %s", c.Rows, StoredRows, LazyRows)
	case c.MaxMemory < 0:
		return parameterError("max memory is %d; it cannot be negative", c.MaxMemory)
	}
	return nil
}
