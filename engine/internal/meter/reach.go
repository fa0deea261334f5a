package meter

import (
	"fmt"

	"github.com/grouprr/grouprr/internal/units"
)

// ReachError is a fit's refusal of a download budget, with the range of downloads that the algorithm has.
type ReachError struct {
	Algorithm           string
	Budget, Least, Most float64
}

func (e *ReachError) Error() string {
	return fmt.Sprintf("%s cannot meet a download budget of %s on this graph: it reaches %s to %s",
		e.Algorithm, units.Bytes(e.Budget), units.Bytes(e.Least), units.Bytes(e.Most))
}
