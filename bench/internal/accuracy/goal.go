package accuracy

import (
	"fmt"
	"math"
)

// Goal is to run trials until the error's standard error is a share of the error.
type Goal struct {
	Precision   float64
	Least, Most int // trials
}

// DefaultMost is the most trials where the user sets no limit.
const DefaultMost = 10_000

// leastToJudge is the fewest trials whose standard error may end a run.
const leastToJudge = 5

// CheckPrecision refuses what is no share.
func CheckPrecision(precision float64) error {
	if !(precision > 0 && precision < 1) {
		return fmt.Errorf("precision is %v; it must be a share between 0 and 1, such as 0.05", precision)
	}
	return nil
}

// Met reports whether an error is as precise as the goal asks.
func (g Goal) Met(r RMSE) bool { return r.Settled() && r.StdErr <= g.Precision*r.Value }

// Wanted returns how many trials there should be, given the first ones in order. It is at most their number once the
// run is over. The error is looked at only at counts that follow from earlier looks, so the outcome does not depend on
// where a run was interrupted, or on any trials beyond the last look.
func (g Goal) Wanted(draws []Draw) int {
	count := min(max(g.Least, leastToJudge), g.Most)
	for count <= len(draws) && count < g.Most {
		r := Of(draws[:count])
		if g.Met(r) {
			break
		}
		// A standard error falls with the root of the trials. The bounds keep the looks few, and a bad guess cheap.
		shortfall := r.StdErr / r.Value / g.Precision
		growth := min(max(shortfall*shortfall, 1.1), 3)
		count = min(int(math.Ceil(growth*float64(count))), g.Most)
	}
	return count
}
