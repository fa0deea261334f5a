package output

import (
	"fmt"
	"math"

	"github.com/grouprr/grouprr/bench"
	"github.com/grouprr/grouprr/engine"
	"github.com/grouprr/grouprr/internal/units"
)

// BudgetTolerance is the share by which a measured download may differ from its budget without a warning.
const BudgetTolerance = 0.1

// MissesBudget reports whether a mean download is too far from its budget. A budget of 0 is none.
func MissesBudget(download, budget float64) bool {
	return budget != 0 && math.Abs(download/budget-1) > BudgetTolerance
}

// MissedBudget is the warning for one setting that misses its budget.
func MissedBudget(name string, download float64) string {
	return fmt.Sprintf("%s downloaded %s, more than a tenth off the budget; to come nearer, set its parameters by hand",
		name, units.Bytes(download))
}

// FittedNote says what a download budget does to the guarantee.
const FittedNote = "Parameters fitted to a download budget are treated as public. They may come from trial 0's noisy " +
	"degrees, and later trials publish fresh ones, so composition proves only ε + ε0, " +
	"where ε0 is what the degrees cost."

// Fitted reports whether a private algorithm's parameters were fitted to a download budget. A program fits its own.
func Fitted(r bench.Record) bool {
	return r.DownloadBudget != 0 && !r.SelfReported && r.Guarantee != engine.NotPrivate
}
