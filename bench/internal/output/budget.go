package output

import (
	"fmt"

	"github.com/grouprr/grouprr/bench"
	"github.com/grouprr/grouprr/engine"
	"github.com/grouprr/grouprr/internal/units"
)

// BudgetTolerance is the share by which a measured download may differ from its budget without a warning.
const BudgetTolerance = 0.1

// ExceedsBudget reports whether a mean download is too far over its budget. A budget of 0 is none.
func ExceedsBudget(download, budget float64) bool {
	return budget != 0 && download > (1+BudgetTolerance)*budget
}

// LeavesBudget reports whether a mean download is far under its budget, as where more would not help.
func LeavesBudget(download, budget float64) bool { return download < (1-BudgetTolerance)*budget }

// ExceededBudget is the warning for one setting that exceeds its budget.
func ExceededBudget(name string, download float64) string {
	return fmt.Sprintf("%s downloaded %s, more than a tenth over the budget; to come nearer, set its parameters by hand",
		name, units.Bytes(download))
}

// FittedNote says what a download budget does to the guarantee.
const FittedNote = "Parameters fitted to a download budget are treated as public. The fit may use " +
	"noisy degrees from before the trial, which cost ε0, usually a tenth of ε. " +
	"With that cost, composition proves only ε + ε0."

// Fitted reports whether a private algorithm's parameters were fitted to a download budget. A program fits its own.
func Fitted(r bench.Record) bool {
	return r.DownloadBudget != 0 && !r.SelfReported && r.Guarantee != engine.NotPrivate
}
