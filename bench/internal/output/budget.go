// Package output has the sentences that both a sweep and a report say.
package output

import (
	"fmt"
	"strings"

	"github.com/grouprr/grouprr/bench/internal/axes"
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

// AuditNote says in a sentence what the audit of a protocol found.
func AuditNote(name string, a axes.Audit) string {
	reason := strings.TrimSuffix(strings.Join(strings.Fields(a.Reason), " "), ".")
	switch {
	case a.Verdict == axes.Violated:
		return fmt.Sprintf("%s is violated: it failed the %s audit, so it never wins or stands on a frontier. The reason: %s.",
			name, a.Method, reason)
	case a.Verdict != axes.Passed:
		return fmt.Sprintf("%s is unchecked, since it could not be audited: %s.", name, reason)
	case a.Method == engine.ExactAudit:
		return name + " passed the exact audit, which is evidence and not a proof."
	default:
		return fmt.Sprintf("%s passed the %s audit, which finds only gross faults.", name, a.Method)
	}
}
