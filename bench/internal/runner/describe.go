package runner

import (
	"fmt"
	"strings"

	"github.com/grouprr/grouprr/bench/internal/prose"
)

// Describe says how a cell would run, or why it would not.
func (s *Sweep) Describe(cell int) string {
	j := &s.jobs[cell]
	parts := s.Spec.Variant(j.Cell.Cell)
	if j.Workers != 0 {
		parts = append(parts, prose.Plural(j.Workers, "worker"))
	}
	switch {
	case j.Skipped != "":
		parts = append(parts, "skipped: "+j.Skipped)
	case j.err != nil:
		parts = append(parts, fmt.Sprint("would fail: ", j.err))
	case j.program != nil:
		parts = append(parts, "runs "+strings.Join(j.program.Command, " "))
	case j.plan != nil:
		parts = append(parts, s.Spec.Catalog().Describe(j.plan.Values()))
	}
	return strings.TrimSuffix(strings.Join(parts, ", "), ", ")
}
