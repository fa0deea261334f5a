// Package sweep forwards to the stages, until the report reads through them.
package sweep

import "github.com/grouprr/grouprr/bench/internal/runner"

// See package runner.
type (
	Cause = runner.Cause
	Steps = runner.Steps
)

// See package runner.
const (
	Unfit      = runner.Unfit
	TooLarge   = runner.TooLarge
	OverBudget = runner.OverBudget
)

// See package runner.
var (
	HasResults   = runner.HasResults
	Load         = runner.Load
	Budgets      = runner.Budgets
	Within       = runner.Within
	GraphBytes   = runner.GraphBytes
	LoadingBytes = runner.LoadingBytes
)
