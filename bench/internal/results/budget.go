package results

import (
	"math"
	"slices"
)

// budgetTolerance is the share by which a measured download may differ from its budget, and still count as meeting it.
const budgetTolerance = 0.1

// overBudget is the factor by which a download may exceed a budget.
const overBudget = 1 + budgetTolerance

// ExceedsBudget reports whether a mean download is too far over the budget that was asked for. A budget of 0 is none.
func ExceedsBudget(download, budget float64) bool { return budget != 0 && !within(&download, budget) }

// LeavesBudget reports whether a mean download is far under its budget, as where more would not help.
func LeavesBudget(download, budget float64) bool { return download < (1-budgetTolerance)*budget }

// within reports whether a download meets a limit. One that was not measured meets only an infinite limit.
func within(download *float64, limit float64) bool {
	return math.IsInf(limit, 1) || download != nil && *download <= overBudget*limit
}

// limits returns the download limits of a problem's contests, in rising order: no download, each budget that was asked
// for, and no limit. If none was asked for, powers of ten that admit the measured downloads stand in.
func limits[E Entrant](entrants []E) []float64 {
	var budgets, powers []float64
	for _, e := range entrants {
		s := e.Standing()
		if s.Budget != 0 {
			budgets = append(budgets, s.Budget)
		}
		if s.Download != nil {
			powers = append(powers, math.Pow(10, math.Ceil(math.Log10(*s.Download/overBudget))))
		}
	}
	if len(budgets) == 0 {
		budgets = powers
	}
	budgets = append(budgets, 0, math.Inf(1))
	slices.Sort(budgets)
	return slices.Compact(budgets)
}
